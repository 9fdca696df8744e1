import { cellText, detached } from '../../table/cell-text.ts';
import { Exact } from '../../table/types/exact.ts';
import type { Value } from '../../table/value.ts';

const MOST_ROWS = 100_000;
const MOST_CELLS = 2_000_000;
/** Roughly bytes, of text and geometry. */
const MOST_WEIGHT = 40_000_000;

/** Keeps some columns of a table for drawing. Past its size it keeps every second row, then every fourth, and so on. */
export class Sample {
  /** One row in `stride` is kept. */
  stride = 1;
  /** What `noteOf` made of each row that is kept. */
  notes: string[][] = [];
  readonly #columns: number[];
  #kept: (Value | null)[][];
  #seen = 0;
  #weight = 0;

  constructor(columns: number[]) {
    this.#columns = [...new Set(columns)];
    this.#kept = this.#columns.map(() => []);
  }

  /** A cell that could not be cast is kept as written: a view may still make sense of it. */
  see(values: readonly (Value | null | undefined)[], cells: unknown[], noteOf?: (cells: unknown[]) => string[]): void {
    if (this.#columns.length === 0 || this.#seen++ % this.stride !== 0) return;
    if (noteOf) this.notes.push(noteOf(cells));
    this.#columns.forEach((column, at) => {
      const cell = cells[column];
      let value = values[column];
      if (value instanceof Exact) value = Number(value);
      if (value === undefined) value = cell === undefined ? null : cellText(cell);
      if (typeof value === 'object') this.#weight += weightOf(value);
      if (typeof value === 'string') this.#weight += value.length;
      this.#kept[at]?.push(typeof value === 'string' ? detached(value) : value);
    });
    if (
      (this.#kept[0]?.length ?? 0) > Math.min(MOST_ROWS, MOST_CELLS / this.#columns.length) ||
      this.#weight > MOST_WEIGHT
    ) {
      this.#kept = this.#kept.map((values) => values.filter((_, at) => at % 2 === 0));
      this.notes = this.notes.filter((_, at) => at % 2 === 0);
      this.stride *= 2;
      this.#weight /= 2;
    }
  }

  column(position: number): (Value | null)[] {
    return this.#kept[this.#columns.indexOf(position)] ?? [];
  }
}

function weightOf(value: object | null): number {
  if (value === null) return 0;
  const parts: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return parts.reduce<number>((sum, part) => sum + (typeof part === 'object' ? weightOf(part) : 8), 50);
}
