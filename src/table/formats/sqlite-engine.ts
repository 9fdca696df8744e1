import type { SqlJsStatic, Statement } from 'sql.js';

let loading: Promise<SqlJsStatic> | undefined;

/** SQLite as WebAssembly. This build holds its own binary, so it runs in Node and in a page from disk alike. */
export function loadSqlite(): Promise<SqlJsStatic> {
  loading ??= import('sql.js/dist/sql-wasm-inline.js').then(({ default: start }) => start());
  return loading;
}

export type SqlValue = bigint | number | string | Uint8Array | null;

/** The statement's current row. An integer is a bigint only where a number would not hold it. */
export function exactRow(statement: Statement): SqlValue[] {
  // The library's types lack the second argument.
  const row: SqlValue[] = Reflect.apply(statement.get, statement, [null, { useBigInt: true }]);
  return row.map((value) => (typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value));
}
