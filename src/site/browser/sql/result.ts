import type { FieldType } from '../../../model/schema.ts';
import type { SqlValue } from '../../../table/formats/sqlite-engine.ts';
import { parseDate, parseDatetime, parseYearmonth } from '../../../table/types/iso.ts';
import { Table } from '../explorer/table.ts';
import type { QueryResult } from './messages.ts';

const isText =
  (parse: (text: string) => unknown) =>
  (value: SqlValue): boolean =>
    typeof value === 'string' && parse(value) !== undefined;

/** The narrowest first. */
const TYPES: [FieldType, fits: (value: SqlValue, name: string) => boolean][] = [
  ['year', (value, name) => /^year$/i.test(name) && /^\d{4}$/.test(String(value))],
  ['integer', (value) => typeof value === 'bigint' || Number.isSafeInteger(value)],
  ['number', (value) => typeof value === 'number' || typeof value === 'bigint'],
  ['date', isText(parseDate)],
  ['datetime', isText(parseDatetime)],
  ['yearmonth', isText(parseYearmonth)],
  ['string', (value) => typeof value === 'string'],
];

const hex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** A result as a table to show. SQLite gives its columns no types, so their values decide. */
export function tableOf({ columns, rows }: QueryResult): Table {
  const cells = rows.map((row) => row.map((value) => (value instanceof Uint8Array ? hex(value) : value)));
  const fields = columns.map((name, at) => {
    const values = cells.map((row) => row[at] ?? null).filter((value) => value !== null);
    const type =
      values.length > 0 ? TYPES.find(([, fits]) => values.every((value) => fits(value, name)))?.[0] : undefined;
    return { name, type: type ?? 'any', missingValues: [] };
  });
  return new Table(
    fields,
    { format: 'json', encoding: 'utf-8', dialect: {} },
    cells,
    cells.map((_, at) => at + 1),
  );
}
