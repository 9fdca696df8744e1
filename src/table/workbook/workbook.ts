import { messageOf, ReadError } from '../../base/errors.ts';
import type { Limits } from '../../base/limits.ts';
import type { Open } from '../formats/reader.ts';

/** Stands for a formula whose result the file does not hold. */
export const NO_RESULT: unique symbol = Symbol.for('datashelf.noResult');

/** Rows count from 1, as people see them, and columns from 0. The ends are included. */
export interface Merge {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

/** A row that has something in it. */
export interface SheetRow {
  number: number;
  /** Its filled cells, from the left. */
  cells: { column: number; value: unknown; isError?: boolean }[];
  isHidden: boolean;
}

/** What has to be known of a sheet before its first row is read. */
export interface SheetLayout {
  merges: Merge[];
  /** The first and last of each run of hidden columns. */
  hiddenColumns: [number, number][];
}

export interface Sheet {
  name: string;
  isHidden: boolean;
  layout(): Promise<SheetLayout>;
  /** In order, some at a time. */
  rows(): AsyncIterable<SheetRow[]> | Iterable<SheetRow[]>;
}

/** Each workbook format has one. All else about sheets is the same for all of them. */
export type OpenWorkbook = (open: Open, limits: Limits) => Promise<Sheet[]>;

/** The letters of a column: A for 0, AA for 26. */
export function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

/** `Data!C7`, as a spreadsheet's "go to" box takes it. */
export function cellName(sheet: string, column: number, row: number): string {
  const name = /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(sheet) ? sheet : `'${sheet.replaceAll("'", "''")}'`;
  return `${name}!${columnLetters(column)}${row}`;
}

/** Whatever went wrong inside a workbook, as a finding. */
export function asWorkbookFault(error: unknown): ReadError {
  if (error instanceof ReadError) return error;
  return new ReadError(
    'failed',
    `The workbook cannot be read (${messageOf(error)}). It may be cut off, damaged or locked with a password: open it in a spreadsheet, and save it again.`,
  );
}
