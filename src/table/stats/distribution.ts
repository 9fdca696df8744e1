import type { FieldType } from '../../model/schema.ts';
import type { Histogram } from '../../model/table.ts';
import { DAY } from '../types/calendar.ts';
import { HistogramBuilder, MOST_BARS } from './histogram.ts';

/** With this share of the values in one bar, the others are a flat line. */
const SKEWED = 0.8;
/** Sizes are told apart from 1e-30 to 1e30, three to each power of ten. */
const POWERS = 30;
const SIZES = POWERS * 2 * 3;
const THIRDS = [1, 2, 5];
const [LOG_OF_2, LOG_OF_5] = [Math.log10(2), Math.log10(5)];

/** One for all calls, since making a date costs more than setting one. */
const scratch = new Date(0);

function monthOf(day: number): number {
  scratch.setTime(day * DAY);
  return scratch.getUTCFullYear() * 12 + scratch.getUTCMonth();
}

const monthStart = (month: number): number =>
  new Date(0).setUTCFullYear(Math.floor(month / 12), month - Math.floor(month / 12) * 12);

/** The narrowest first. */
const CALENDAR = [
  { scale: 'day', steps: [1, 2, 7], unitOf: (day: number) => day + 3, startOf: (unit: number) => (unit - 3) * DAY },
  { scale: 'month', steps: [1, 3, 6], unitOf: monthOf, startOf: monthStart },
  {
    scale: 'year',
    steps: [1, 10, 100, 1000, 10_000].flatMap((power) => THIRDS.map((third) => third * power)),
    unitOf: (day: number) => Math.floor(monthOf(day) / 12),
    startOf: (year: number) => monthStart(year * 12),
  },
] as const;

/** Counts a column's finite values, and chooses the bars that show them best. */
export class Distribution {
  readonly #type: FieldType;
  readonly #even: HistogramBuilder;
  readonly #days: Map<number, { count: number }> | undefined;
  /** By size: negative values, then zero, then positive ones. */
  readonly #sizes: Uint32Array | undefined;

  constructor(type: FieldType) {
    this.#type = type;
    this.#even = new HistogramBuilder(type !== 'number');
    if (type === 'date' || type === 'datetime' || type === 'yearmonth') this.#days = new Map();
    if (type === 'number' || type === 'integer') this.#sizes = new Uint32Array(SIZES * 2 + 1);
  }

  get min(): number {
    return this.#even.min;
  }

  get max(): number {
    return this.#even.max;
  }

  add(value: number): void {
    this.#even.add(value);
    if (this.#sizes) {
      const at = SIZES + (value === 0 ? 0 : Math.sign(value) * (sizeOf(Math.abs(value)) + 1));
      this.#sizes[at] = (this.#sizes[at] ?? 0) + 1;
    } else if (this.#days) {
      const day = Math.floor(value / DAY);
      const tally = this.#days.get(day);
      if (tally) tally.count++;
      else this.#days.set(day, { count: 1 });
    }
  }

  finish(): Histogram {
    // The hours of one or two days are better told apart.
    const isBrief = this.#type === 'datetime' && this.max - this.min < 2 * DAY;
    const byCalendar = this.#days && !isBrief ? this.#byCalendar(this.#days) : undefined;
    if (byCalendar) return byCalendar;
    const even = this.#even.finish();
    const bySize = this.#sizes && tallestShare(even) >= SKEWED ? histogramOfSizes(this.#sizes) : undefined;
    const isBetter = bySize && tallestShare(bySize) < tallestShare(even) && filled(bySize) >= 4;
    return isBetter ? bySize : even;
  }

  #byCalendar(days: Map<number, { count: number }>): Histogram | undefined {
    for (const { scale, steps, unitOf, startOf } of CALENDAR.slice(this.#type === 'yearmonth' ? 1 : 0)) {
      for (const step of steps) {
        const barOf = (day: number): number => Math.floor(unitOf(day) / step);
        const first = barOf(Math.floor(this.min / DAY));
        const length = barOf(Math.floor(this.max / DAY)) - first + 1;
        if (!(length <= MOST_BARS + 11 * Number(step === 1))) continue;
        const counts = new Array<number>(length).fill(0);
        for (const [day, { count }] of days) {
          const bar = barOf(day) - first;
          counts[bar] = (counts[bar] ?? 0) + count;
        }
        return { scale, starts: counts.map((_, at) => startOf((first + at) * step)), counts };
      }
    }
    return undefined;
  }
}

export function tallestShare({ counts }: Histogram): number {
  return Math.max(...counts) / counts.reduce((sum, count) => sum + count, 0);
}

const filled = ({ counts }: Histogram): number => counts.filter(Boolean).length;

function sizeOf(value: number): number {
  const log = Math.log10(value) + 1e-12;
  const power = Math.floor(log);
  const third = Number(log - power >= LOG_OF_2) + Number(log - power >= LOG_OF_5);
  return Math.min(Math.max((power + POWERS) * 3 + third, 0), SIZES - 1);
}

/** Each start is the bar's end that is nearer to zero. */
function histogramOfSizes(sizes: Uint32Array): Histogram {
  const barsOf = (sign: number, step: number): { start: number; count: number }[] => {
    const counts = Array.from({ length: SIZES / step }, (_, bar) => {
      let count = 0;
      for (let size = bar * step; size < (bar + 1) * step; size++) count += sizes[SIZES + sign * (size + 1)] ?? 0;
      const start = sign * Number(`${THIRDS[(bar * step) % 3]}e${Math.floor((bar * step) / 3) - POWERS}`);
      return { start, count };
    });
    const first = counts.findIndex(({ count }) => count > 0);
    return first < 0 ? [] : counts.slice(first, counts.findLastIndex(({ count }) => count > 0) + 1);
  };
  const zero = sizes[SIZES] ? [{ start: 0, count: sizes[SIZES] }] : [];
  const barsAt = (step: number): { start: number; count: number }[] => [
    ...barsOf(-1, step).reverse(),
    ...zero,
    ...barsOf(1, step),
  ];
  const bars = barsAt([1, 3, 6, 9].find((step) => barsAt(step).length <= MOST_BARS) ?? 30);
  return { scale: 'log', starts: bars.map(({ start }) => start), counts: bars.map(({ count }) => count) };
}
