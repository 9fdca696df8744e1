import { fileWriter, ParquetWriter } from 'hyparquet-writer';
import { quote } from '../base/text.ts';
import { type CleanCell, cleanText } from '../convert/clean-cell.ts';
import type { CleanColumn } from '../convert/clean-table.ts';
import type { FieldType } from '../model/schema.ts';
import { DAY } from '../table/types/calendar.ts';
import { type ExportTable, pathOf, type WriteTables } from './format.ts';

/** A row group is held in memory while it is written. */
const CELLS_IN_A_GROUP = 1_000_000;

type SchemaElement = ParquetWriter['schema'][number];

interface Storage {
  element: Omit<SchemaElement, 'name'>;
  store(cell: NonNullable<CleanCell>): unknown;
}

const TEXT: Storage = { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, store: cleanText };
const INTEGER: Storage = { element: { type: 'INT64' }, store: (cell) => BigInt(cleanText(cell)) };

/** Nanoseconds since 1970, of clean ISO text. */
function nanosOf(iso: string): bigint {
  const [whole = '', fraction = ''] = iso.replace(/Z$/, '').split('.');
  return BigInt(Date.parse(`${whole}Z`)) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}

const STORAGE: Partial<Record<FieldType, (column: CleanColumn) => Storage>> = {
  integer: () => INTEGER,
  year: () => INTEGER,
  // A double would round its large integers.
  number: ({ hasLargeIntegers }) =>
    hasLargeIntegers
      ? TEXT
      : { element: { type: 'DOUBLE' }, store: (cell) => (typeof cell === 'object' ? Number(cell.json) : cell) },
  boolean: () => ({ element: { type: 'BOOLEAN' }, store: (cell) => cell }),
  date: () => ({
    element: { type: 'INT32', converted_type: 'DATE' },
    store: (cell) => Date.parse(cleanText(cell)) / DAY,
  }),
  time: () => ({
    element: { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit: 'MICROS' } },
    store: (cell) => nanosOf(`1970-01-01T${cleanText(cell)}`) / 1000n,
  }),
  datetime: ({ hasZone, hasNanoseconds }) => ({
    element: {
      type: 'INT64',
      logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: hasZone, unit: hasNanoseconds ? 'NANOS' : 'MICROS' },
    },
    store: (cell) => nanosOf(cleanText(cell)) / (hasNanoseconds ? 1n : 1000n),
  }),
};

function storageOf(column: CleanColumn, notes: string[]): Storage {
  const storage = column.hasHugeIntegers ? TEXT : (STORAGE[column.type]?.(column) ?? TEXT);
  if (storage === TEXT && /^(?:integer|number)$/.test(column.type))
    notes.push(`${quote(column.name)} has integers that its type in Parquet would round, so it is stored as text.`);
  else if (column.hasLongDecimals)
    notes.push(`${quote(column.name)} has decimals of more than 17 digits, which are rounded.`);
  if (column.hasZone && column.lacksZone)
    notes.push(`In ${quote(column.name)} some times have a zone. Those without one count as UTC.`);
  return storage;
}

async function writeTable(table: ExportTable, file: string): Promise<void> {
  const columns = table.columns.map((column) => ({ name: column.name, ...storageOf(column, table.notes) }));
  const schema: SchemaElement[] = [
    { name: 'root', num_children: columns.length },
    ...columns.map(({ name, element }): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...element })),
  ];
  const writer = new ParquetWriter({ writer: fileWriter(file), schema });
  let group: CleanCell[][] = [];
  const flush = async (): Promise<void> => {
    const columnData = columns.map(({ name, store }, at) => ({
      name,
      data: group.map(({ [at]: cell = null }) => (cell === null ? null : store(cell))),
    }));
    await writer.write({ columnData, rowGroupSize: group.length });
    group = [];
  };
  for await (const { rows } of table.batches())
    for (const row of rows) if (group.push(row) * columns.length >= CELLS_IN_A_GROUP) await flush();
  if (group.length > 0) await flush();
  await writer.finish();
}

export const writeTables: WriteTables = async (tables, { out, output }) => {
  for (const table of tables) await writeTable(table, output.draftOf(pathOf(table, tables, out, '.parquet')));
};
