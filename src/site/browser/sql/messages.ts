import type { CleanCell } from '../../../convert/clean-cell.ts';
import type { CleanColumn } from '../../../convert/clean-table.ts';
import type { TableLayout } from '../../../convert/layout.ts';
import type { SqlValue } from '../../../table/formats/sqlite-engine.ts';

export interface QueryResult {
  columns: string[];
  rows: SqlValue[][];
  /** There were more rows than a page can hold. */
  isCut: boolean;
}

/** What the page may ask of the worker. A table comes in pieces, so that sending it never holds up the page. */
export interface Calls {
  receive(rows: CleanCell[][]): Promise<void>;
  /** Makes a table of the rows received. `names` has the name of each table that its keys refer to, in the keys' order. */
  add(name: string, layout: TableLayout, columns: CleanColumn[], names: (string | undefined)[]): Promise<boolean>;
  query(sql: string): Promise<QueryResult>;
  file(): Promise<Uint8Array>;
}

export type Request = { [Name in keyof Calls]: { name: Name; args: Parameters<Calls[Name]> } }[keyof Calls];
export type Reply = { value: unknown } | { error: string };
