import { hash } from 'node:crypto';
import { quote } from '../base/text.ts';
import { type CleanCell, cleanText, jsonOf, jsonRowWriter } from '../convert/clean-cell.ts';
import type { CleanColumn } from '../convert/clean-table.ts';
import type { FieldType } from '../model/schema.ts';
import type { ExportTable } from './format.ts';

const BATCH = { items: 2000, characters: 4_000_000 };
const LONGEST_ID = 512;
const TEXT = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } };
/** Kept in the document but not indexed, since its shape may differ from row to row. */
const UNINDEXED = { type: 'object', enabled: false };

const MAPPINGS: Record<FieldType, object> = {
  string: TEXT,
  any: TEXT,
  integer: { type: 'long' },
  year: { type: 'integer' },
  number: { type: 'double' },
  boolean: { type: 'boolean' },
  date: { type: 'date', format: 'strict_date' },
  datetime: { type: 'date', format: 'strict_date_optional_time' },
  yearmonth: { type: 'date', format: 'strict_year_month' },
  time: { type: 'keyword' },
  duration: { type: 'keyword' },
  list: { type: 'keyword' },
  object: UNINDEXED,
  array: UNINDEXED,
  geopoint: { type: 'geo_point' },
  geojson: { type: 'geo_shape', ignore_malformed: true },
};

/** To Elasticsearch a dot means nesting, and names such as `_id` are its own. */
function fieldNames(columns: CleanColumn[]): string[] {
  const taken = new Set(columns.map(({ name }) => name));
  return columns.map(({ name }) => {
    let safe = name.replaceAll('.', '_').replace(/^_/, 'field_');
    while (safe !== name && taken.has(safe)) safe += '_';
    taken.add(safe);
    return safe;
  });
}

/** The body that creates a table's index. */
export function mappingOf({ columns, notes }: ExportTable): string {
  const names = fieldNames(columns);
  const properties = columns.map((column, at) => {
    if (names[at] !== column.name) notes.push(`The column ${quote(column.name)} is the field ${quote(names[at])}.`);
    return [names[at], column.hasHugeIntegers ? { type: 'keyword' } : MAPPINGS[column.type]];
  });
  const settings = columns.length > 400 ? { 'index.mapping.total_fields.limit': columns.length * 2 + 200 } : undefined;
  return JSON.stringify({ settings, mappings: { properties: Object.fromEntries(properties) } }, null, 2);
}

export interface BulkItem {
  /** Its place in the source. */
  row: number;
  /** The action and the document, each ending in a line break. */
  lines: string;
}

function idOf(key: CleanCell[]): string | undefined {
  if (key.length === 0 || key.includes(null)) return undefined;
  const id = key.length === 1 ? cleanText(key[0] ?? null) : `[${key.map(jsonOf).join(',')}]`;
  return id !== '' && Buffer.byteLength(id) <= LONGEST_ID ? id : hash('sha256', id);
}

/** A table's rows as requests of the bulk API. With `create`, a repeated key fails, where `index` would overwrite a row. */
export async function* bulkBatches(table: ExportTable): AsyncGenerator<BulkItem[]> {
  const { layout, columns } = table;
  const json = jsonRowWriter(fieldNames(columns));
  const key = layout.primaryKey.map((label) => layout.fields.findIndex(({ name }) => name === label));
  let infinite = 0;
  const indexable = (cell: CleanCell, at: number): CleanCell => {
    if (typeof cell === 'number' && !Number.isFinite(cell)) {
      infinite++;
      return null;
    }
    const isText = columns[at]?.type === 'any' || columns[at]?.hasHugeIntegers;
    return isText && cell !== null ? cleanText(cell) : cell;
  };
  let batch: BulkItem[] = [];
  let characters = 0;
  for await (const { rows, numbers } of table.batches()) {
    for (const [at, row] of rows.entries()) {
      const action = JSON.stringify({ create: { _id: idOf(key.map((column) => row[column] ?? null)) } });
      const lines = `${action}\n${json(row.map(indexable))}\n`;
      characters += lines.length;
      if (batch.push({ row: numbers[at] ?? 0, lines }) < BATCH.items && characters < BATCH.characters) continue;
      yield batch;
      batch = [];
      characters = 0;
    }
  }
  if (batch.length > 0) yield batch;
  if (infinite > 0) table.notes.push(`Elasticsearch has no NaN or infinity, so ${infinite} such cells are left empty.`);
}
