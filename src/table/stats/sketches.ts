import { detached } from '../cell-text.ts';

const REGISTER_BITS = 14;
const REGISTERS = 1 << REGISTER_BITS;
const SLOTS = 4096;

/** HyperLogLog: estimates how many distinct hashes it saw, to about 1%, in 16 kB. */
export class DistinctSketch {
  readonly #registers = new Uint8Array(REGISTERS);

  add(hash: number): void {
    const register = hash >>> (32 - REGISTER_BITS);
    const rank = Math.clz32((hash << REGISTER_BITS) | (1 << (REGISTER_BITS - 1))) + 1;
    if (rank > (this.#registers[register] as number)) this.#registers[register] = rank;
  }

  get estimate(): number {
    const sum = this.#registers.reduce((total, rank) => total + 2 ** -rank, 0);
    const empty = this.#registers.filter((rank) => rank === 0).length;
    const raw = ((0.7213 / (1 + 1.079 / REGISTERS)) * REGISTERS * REGISTERS) / sum;
    return Math.round(raw < 3 * REGISTERS && empty > 0 ? REGISTERS * Math.log(REGISTERS / empty) : raw);
  }
}

/** Finds frequent values by a majority vote in each of a few thousand slots. Its counts are lower bounds. */
export class FrequentSketch {
  readonly #hashes = new Int32Array(SLOTS);
  readonly #leads = new Float64Array(SLOTS);
  readonly #counts = new Float64Array(SLOTS);
  readonly #values = new Array<string | undefined>(SLOTS).fill(undefined);

  add(value: string, hash: number, times = 1): void {
    const slot = hash & (SLOTS - 1);
    const lead = this.#leads[slot] as number;
    if (this.#hashes[slot] === hash) {
      this.#leads[slot] = lead + times;
      (this.#counts[slot] as number) += times;
      this.#values[slot] ??= detached(value);
    } else if (lead >= times) this.#leads[slot] = lead - times;
    else {
      this.#hashes[slot] = hash;
      this.#leads[slot] = times - lead;
      this.#counts[slot] = times;
      // Most values never come again, so one is copied only when it does.
      this.#values[slot] = times > 1 ? value : undefined;
    }
  }

  get counts(): [string, number][] {
    return this.#values.flatMap((value, slot): [string, number][] =>
      value === undefined ? [] : [[value, this.#counts[slot] as number]],
    );
  }
}
