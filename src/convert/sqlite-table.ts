import { sqlName } from '../base/markup.ts';
import { type CleanCell, cleanText } from './clean-cell.ts';
import type { CleanColumn, CleanTable } from './clean-table.ts';
import type { TableReference } from './layout.ts';

export type Bound = null | string | number | bigint;

/** What SQLite offers in Node and in a browser alike. */
export interface SqliteDatabase {
  exec(sql: string): void;
  prepare(sql: string): { run(values: Bound[]): void; free(): void };
}

type Affinity = 'INTEGER' | 'REAL' | 'NUMERIC' | 'TEXT';

/** SQLite keeps names that start with "sqlite_" for itself. */
export function tableName(name: string): string {
  return name.replace(/^(?=sqlite_)/i, '_');
}

/** A numeric column would round an integer of more than 64 bits, so such a column is text. */
export function affinityOf({ type, hasLargeIntegers, hasHugeIntegers }: CleanColumn): Affinity {
  if (hasHugeIntegers) return 'TEXT';
  if (type === 'number') return hasLargeIntegers ? 'NUMERIC' : 'REAL';
  return type === 'integer' || type === 'year' || type === 'boolean' ? 'INTEGER' : 'TEXT';
}

function bound(cell: CleanCell, affinity: Affinity | undefined): Bound {
  if (cell === null) return null;
  if (affinity === 'TEXT' || typeof cell === 'object') return cleanText(cell);
  return typeof cell === 'boolean' ? Number(cell) : cell;
}

/** The name in the database of the table that a key refers to; nothing if it is not there. */
export type NameOf = (reference: TableReference) => string | undefined;

function createStatement({ layout, columns }: CleanTable, name: string, nameOf: NameOf, withKeys: boolean): string {
  const columnOf = (label: string): CleanColumn | undefined =>
    columns[layout.fields.findIndex((field) => field.name === label)];
  const listed = (key: string[]): string => key.map((label) => sqlName(columnOf(label)?.name ?? label)).join(', ');
  const required = new Set([...layout.required, ...layout.primaryKey].map(columnOf));
  const lines = columns.map(
    (column) =>
      `${sqlName(column.name)} ${affinityOf(column)}${required.has(column) && !column.hasMissing ? ' NOT NULL' : ''}`,
  );
  if (withKeys && layout.primaryKey.length > 0) lines.push(`PRIMARY KEY (${listed(layout.primaryKey)})`);
  if (withKeys) lines.push(...layout.uniqueKeys.map((key) => `UNIQUE (${listed(key)})`));
  for (const reference of layout.references) {
    const other = nameOf(reference);
    if (other === undefined) continue;
    const otherColumns = reference.otherColumns.map(sqlName).join(', ');
    lines.push(`FOREIGN KEY (${listed(reference.columns)}) REFERENCES ${sqlName(other)} (${otherColumns})`);
  }
  return `CREATE TABLE ${sqlName(name)} (\n  ${lines.join(',\n  ')}\n)`;
}

async function fill(database: SqliteDatabase, table: CleanTable, name: string, create: string): Promise<void> {
  const affinities = table.columns.map(affinityOf);
  database.exec('BEGIN');
  try {
    database.exec(create);
    const insert = database.prepare(`INSERT INTO ${sqlName(name)} VALUES (${affinities.map(() => '?').join(',')})`);
    try {
      for await (const { rows } of table.batches())
        for (const row of rows) insert.run(row.map((cell, at) => bound(cell, affinities[at])));
    } finally {
      insert.free();
    }
  } catch (error) {
    database.exec('ROLLBACK');
    throw error;
  }
  database.exec('COMMIT');
}

/** Adds a table with all its rows. Where they break its keys, the keys give way, and this gives false. */
export async function addTable(
  database: SqliteDatabase,
  table: CleanTable,
  name: string,
  nameOf: NameOf,
): Promise<boolean> {
  const { layout, columns } = table;
  // SQLite would make up a number for an empty integer key.
  const hasEmptyKey = layout.fields.some(
    (field, at) => layout.primaryKey.includes(field.name) && columns[at]?.hasMissing,
  );
  if (!hasEmptyKey) {
    try {
      await fill(database, table, name, createStatement(table, name, nameOf, true));
      return true;
    } catch (error) {
      if (!/constraint failed/.test(String(error))) throw error;
    }
  }
  await fill(database, table, name, createStatement(table, name, nameOf, false));
  return false;
}
