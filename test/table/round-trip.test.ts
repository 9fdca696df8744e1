import assert from 'node:assert/strict';
import { test } from 'node:test';
import { utils, write } from '@e965/xlsx';
import * as fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import Papa from 'papaparse';
import { stringify } from 'yaml';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { cellReader } from '../../src/table/cast.ts';
import { loadReader } from '../../src/table/formats/load.ts';
import { readRows } from '../../src/table/rows.ts';

const DAY = 86_400_000;
const iso = (time) => new Date(time).toISOString();
const serial = (time) => time / DAY + 25_569;

/** For each type: its logical values, and how text, a sheet and Parquet hold one. */
const TYPES = {
  string: {
    values: fc.stringMatching(/^[a-zé€Ж"<&,;0][a-zé€Ж"<&,; 0]{0,8}[a-z0]$/),
    cell: (v) => ({ t: 's', v }),
    stored: 'STRING',
  },
  integer: {
    values: fc.integer({ min: -1e14, max: 1e14 }),
    cell: (v) => ({ t: 'n', v }),
    stored: 'INT64',
    parquet: BigInt,
  },
  number: {
    values: fc
      .tuple(fc.integer({ min: -1e14, max: 1e14 }), fc.integer({ min: -20, max: 3 }))
      .map(([digits, power]) => Number(`${digits}e${power}`)),
    cell: (v) => ({ t: 'n', v }),
    stored: 'DOUBLE',
  },
  boolean: { values: fc.boolean(), cell: (v) => ({ t: 'b', v }), stored: 'BOOLEAN' },
  date: {
    values: fc.integer({ min: -25_000, max: 60_000 }).map((day) => day * DAY),
    text: (time) => iso(time).slice(0, 10),
    cell: (time) => ({ t: 'n', v: serial(time), z: 'dd/mm/yyyy' }),
    stored: 'TIMESTAMP',
    parquet: (time) => new Date(time),
  },
  datetime: {
    values: fc.integer({ min: -2e12, max: 5e12 }),
    text: iso,
    cell: (time) => ({ t: 'n', v: serial(time), z: 'yyyy-mm-dd hh:mm:ss.000' }),
    stored: 'TIMESTAMP',
    parquet: (time) => new Date(time),
  },
};
const NAMES = Object.keys(TYPES);

const each = (row, convert) => row.map((value, at) => (value === null ? null : convert(TYPES[NAMES[at]], value)));
const asText = (row) => each(row, ({ text }, value) => text?.(value) ?? value);
const asObject = (row) => Object.fromEntries(asText(row).map((value, at) => [NAMES[at], value]));

function workbook(bookType) {
  return (rows) => {
    // This writer makes a date of an ods cell only if it is given one.
    const cellOf = ({ cell, text }, value) =>
      bookType === 'ods' && text ? { t: 'd', v: new Date(value) } : cell(value);
    const sheet = utils.aoa_to_sheet([NAMES, ...rows.map((row) => each(row, cellOf))]);
    return write(utils.book_new(sheet, 'Data'), { type: 'buffer', bookType, bookSST: true });
  };
}

const WRITERS = {
  csv: (rows) => Papa.unparse([NAMES, ...rows.map(asText)]),
  json: (rows) => JSON.stringify(rows.map(asObject), null, 1),
  jsonl: (rows) => rows.map((row) => JSON.stringify(asObject(row))).join('\n'),
  yaml: (rows) => stringify(rows.map(asObject)),
  xlsx: workbook('xlsx'),
  xls: workbook('biff8'),
  ods: workbook('ods'),
  parquet: (rows) =>
    parquetWriteBuffer({
      rowGroupSize: 3,
      columnData: NAMES.map((name, at) => ({
        name,
        type: TYPES[name].stored,
        data: rows.map((row) => each(row, ({ parquet }, value) => (parquet ? parquet(value) : value))[at]),
      })),
    }),
};

const tables = fc.array(
  fc.tuple(...NAMES.map((name, at) => (at === 0 ? TYPES[name].values : fc.option(TYPES[name].values)))),
  { minLength: 1 },
);

for (const [format, writeRows] of Object.entries(WRITERS)) {
  test(`typed values written as ${format} are read back the same`, async () => {
    const plan = { format, encoding: 'utf-8', dialect: {} };
    const readers = NAMES.map((type) => cellReader({ name: type, type }, plan));
    const property = fc.asyncProperty(tables, async (rows) => {
      const bytes = Buffer.from(writeRows(rows));
      const batches = await Array.fromAsync(readRows([() => [bytes]], plan, await loadReader(format), DEFAULT_LIMITS));
      assert.deepEqual(
        batches.flatMap((batch) => batch.rows).map((cells) => readers.map((read, at) => read(cells[at]))),
        rows,
      );
    });
    await fc.assert(property, { seed: 4, numRuns: 100 });
  });
}
