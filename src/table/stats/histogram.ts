import type { Histogram } from '../../model/table.ts';

const BUFFERED = 4096;
const FINE_BINS = 4096;
export const MOST_BARS = 20;

/**
 * Counts finite values into bins without knowing their range beforehand. Fine bins are a power of ten wide and merge
 * tenfold as the range grows, so the final bars, at round edges, have exact counts.
 */
export class HistogramBuilder {
  min = Number.POSITIVE_INFINITY;
  max = Number.NEGATIVE_INFINITY;
  /** The smallest width worth a bar, as a power of ten. */
  readonly #finest: number;
  #buffer: number[] | undefined = [];
  #bins = new Float64Array(0);
  #power = 0;
  #scale = 1;
  /** The fine bin, counted from zero, at which `#bins` starts. */
  #first = 0;

  constructor(wholeNumbers: boolean) {
    this.#finest = wholeNumbers ? 0 : -300;
  }

  add(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (this.#buffer) {
      if (this.#buffer.push(value) === BUFFERED) this.#flush(FINE_BINS);
      return;
    }
    const bin = this.#binOf(value) - this.#first;
    if (!(bin >= 0 && bin < this.#bins.length)) this.#refit();
    (this.#bins[this.#binOf(value) - this.#first] as number)++;
  }

  finish(): Histogram {
    if (this.#buffer) this.#flush(MOST_BARS * 20);
    const [low, high] = [this.#binOf(this.min), this.#binOf(this.max)];
    const barsAt = (step: number): number => Math.floor(high / step) - Math.floor(low / step) + 1;
    const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((size) => barsAt(size) <= MOST_BARS) ?? 1000;
    const first = Math.floor(low / step);
    const counts = new Array<number>(barsAt(step)).fill(0);
    this.#bins.forEach((count, at) => {
      // A value a hair below an edge may have been counted on the other side of it while the bins were finer.
      if (count > 0)
        (counts[Math.floor(Math.min(Math.max(at + this.#first, low), high) / step) - first] as number) += count;
    });
    return { start: Number(`${first * step}e${this.#power}`), width: Number(`${step}e${this.#power}`), counts };
  }

  /** The nudge keeps 0.3 out of the bin below it. */
  #binOf(value: number): number {
    return Math.floor(value * this.#scale + 1e-7);
  }

  #flush(size: number): void {
    const values = this.#buffer ?? [];
    this.#buffer = undefined;
    // Bin numbers must stay exact integers, however narrow the range is beside its values.
    const magnitude = Math.max(Math.abs(this.min), Math.abs(this.max));
    this.#power = Math.max(
      this.#finest,
      Math.ceil(Math.log10(Math.max(this.max / size - this.min / size, magnitude / 1e12))),
    );
    this.#refit(size);
    for (const value of values) (this.#bins[this.#binOf(value) - this.#first] as number)++;
  }

  /** Widens and centres the bins to hold all values so far. */
  #refit(size = FINE_BINS): void {
    const [bins, first, power] = [this.#bins, this.#first, this.#power];
    for (; ; this.#power++) {
      this.#scale = Number(`1e${-this.#power}`);
      if (this.#binOf(this.max) - this.#binOf(this.min) < size * 0.9) break;
    }
    this.#first = Math.floor((this.#binOf(this.min) + this.#binOf(this.max) - size) / 2);
    this.#bins = new Float64Array(size);
    const merged = 10 ** Math.min(this.#power - power, 300);
    bins.forEach((count, bin) => {
      if (count > 0) (this.#bins[Math.floor((first + bin) / merged) - this.#first] as number) += count;
    });
  }
}
