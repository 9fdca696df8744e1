import type { Value } from '../cast.ts';
import { detached } from '../cell-text.ts';

const MOST_ROWS = 100_000;
/** Characters of text and geometry. */
const MOST_WEIGHT = 20_000_000;

/** Keeps some columns of a table for drawing. Past its size it keeps every second row, then every fourth, and so on. */
export class Sample {
  /** One row in `stride` is kept. */
  stride = 1;
  readonly #columns: number[];
  #kept: (Value | null)[][];
  #seen = 0;
  #weight = 0;

  constructor(columns: number[]) {
    this.#columns = [...new Set(columns)];
    this.#kept = this.#columns.map(() => []);
  }

  /** A cell that could not be cast is kept as written: a view may still make sense of it. */
  see(values: readonly (Value | null | undefined)[], cells: unknown[]): void {
    if (this.#columns.length === 0 || this.#seen++ % this.stride !== 0) return;
    this.#columns.forEach((column, at) => {
      const cell = cells[column];
      const value = values[column] === undefined ? ((cell ?? null) as Value | null) : (values[column] as Value | null);
      if (typeof cell === 'string' && typeof value !== 'number') this.#weight += cell.length;
      this.#kept[at]?.push(typeof value === 'string' ? detached(value) : value);
    });
    if ((this.#kept[0]?.length ?? 0) > MOST_ROWS || this.#weight > MOST_WEIGHT) {
      this.#kept = this.#kept.map((values) => values.filter((_, at) => at % 2 === 0));
      this.stride *= 2;
      this.#weight /= 2;
    }
  }

  column(position: number): (Value | null)[] {
    return this.#kept[this.#columns.indexOf(position)] ?? [];
  }
}
