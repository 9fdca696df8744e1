import { clip } from '../base/text.ts';
import type { FieldType } from '../model/schema.ts';
import { cellText } from '../table/cell-text.ts';
import { type CleanCell, cleanerFor, cleanType } from './clean-cell.ts';
import { distinctNames, type TableLayout } from './layout.ts';

const LARGEST_INT64 = 2n ** 63n - 1n;

export interface CleanRows {
  rows: CleanCell[][];
  /** Each row's place in the source. */
  numbers: number[];
}

/** The cells of one column that were left empty. Without `column`, they lie past the last one. */
export interface Misfits {
  column?: string;
  count: number;
  first: { row: number; text: string };
}

/** What a column's values ask of the type that stores them. */
export interface CleanColumn {
  name: string;
  type: FieldType;
  hasMissing: boolean;
  /** Integers that a double does not hold, and those that 64 bits do not. */
  hasLargeIntegers: boolean;
  hasHugeIntegers: boolean;
  hasLongDecimals: boolean;
  hasZone: boolean;
  lacksZone: boolean;
  hasNanoseconds: boolean;
}

/** Cleans a table's rows as they go by, and notes what its columns hold and what did not fit them. */
export class RowCleaner {
  readonly columns: CleanColumn[];
  readonly #readers: { column: CleanColumn; clean: (cell: unknown) => CleanCell | undefined }[];
  readonly #misfits = new Map<string | undefined, Misfits>();

  readonly #keepsMisfits: boolean;

  /** With `keepsMisfits`, a cell that does not fit stays as text. Otherwise it is left empty. */
  constructor({ fields, plan }: Pick<TableLayout, 'fields' | 'plan'>, keepsMisfits = false) {
    this.#keepsMisfits = keepsMisfits;
    const names = distinctNames(fields);
    this.#readers = fields.map((field, at) => ({
      clean: cleanerFor(field, plan),
      column: {
        name: names[at] ?? '',
        type: cleanType(field),
        hasMissing: false,
        hasLargeIntegers: false,
        hasHugeIntegers: false,
        hasLongDecimals: false,
        hasZone: false,
        lacksZone: false,
        hasNanoseconds: false,
      },
    }));
    this.columns = this.#readers.map(({ column }) => column);
  }

  get misfits(): Misfits[] {
    return [...this.#misfits.values()];
  }

  clean(cells: unknown[], row: number): CleanCell[] {
    for (let at = this.#readers.length; at < cells.length; at++)
      if (cellText(cells[at]) !== '') this.#count(undefined, row, cells[at]);
    return this.#readers.map(({ column, clean }, at) => {
      const cell = clean(cells[at]);
      if (cell === undefined) this.#count(column.name, row, cells[at]);
      observe(column, cell ?? null);
      return cell === undefined && this.#keepsMisfits ? cellText(cells[at]) : (cell ?? null);
    });
  }

  #count(column: string | undefined, row: number, cell: unknown): void {
    const known = this.#misfits.get(column);
    if (known) known.count++;
    else this.#misfits.set(column, { column, count: 1, first: { row, text: clip(cellText(cell), 60) } });
  }
}

function observe(column: CleanColumn, cell: CleanCell): void {
  if (cell === null) column.hasMissing = true;
  else if (typeof cell === 'bigint') observeInteger(column, cell);
  else if (typeof cell === 'string' && column.type === 'datetime') {
    column.hasZone ||= cell.endsWith('Z');
    column.lacksZone ||= !cell.endsWith('Z');
    column.hasNanoseconds ||= /\.\d{9}/.test(cell);
  } else if (typeof cell === 'object' && column.type === 'number') {
    if (cell.json.includes('.')) column.hasLongDecimals = true;
    else observeInteger(column, BigInt(cell.json));
  }
}

function observeInteger(column: CleanColumn, value: bigint): void {
  column.hasLargeIntegers = true;
  column.hasHugeIntegers ||= value > LARGEST_INT64 || value < -LARGEST_INT64 - 1n;
}

/** A table that has been read once, so that what its columns hold is known. */
export interface CleanTable {
  layout: TableLayout;
  columns: CleanColumn[];
  batches(): AsyncIterable<CleanRows> | Iterable<CleanRows>;
}
