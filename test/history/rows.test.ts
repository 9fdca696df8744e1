import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { compareRows } from '../../src/history/compare-rows.ts';
import { missedDay } from '../../src/history/frequency.ts';
import { Recorder } from '../../src/history/recorder.ts';
import { Cache } from '../../src/source/cache.ts';
import { fields, folderWith } from '../support/files.ts';

const cache = new Cache({ folder: folderWith() }).open();
let made = 0;
async function compared(columns, rows, primaryKey, before) {
  const text = [columns.map(({ name }) => name), ...rows].map((row) => `${row.join()}\n`).join('');
  const file = join(folderWith({ 't.csv': text }), 't.csv');
  const digests = String(++made);
  const plan = { format: 'csv', encoding: 'utf-8', dialect: {} };
  const table = {
    parts: [{ file, bytes: text.length }],
    plan,
    rows: rows.length,
    fields: columns,
    primaryKey,
    digests,
    before,
  };
  const { content, counts } = await compareRows(table, cache, DEFAULT_LIMITS);
  return { counts, rows: rows.length, columns, content, digests };
}
const COLUMNS = fields('id:integer', 'v:integer');

test('by key, the counts are those of comparing the rows themselves, also after a column came or went', async () => {
  const table = fc.dictionary(fc.nat(12).map(String), fc.nat(2));
  const property = fc.asyncProperty(table, table, fc.boolean(), fc.boolean(), async (old, now, hadMore, hasMore) => {
    const of = (rows, more, before) =>
      compared(
        more ? [...COLUMNS, ...fields(before ? 'new' : 'gone')] : COLUMNS,
        Object.entries(rows).map((row) => (more ? [...row, 'x'] : row)),
        ['id'],
        before,
      );
    const { counts } = await of(now, hasMore, await of(old, hadMore));
    const ids = Object.keys(now);
    assert.deepEqual(counts, {
      rowsAdded: ids.filter((id) => !(id in old)).length,
      rowsRemoved: Object.keys(old).filter((id) => !(id in now)).length,
      rowsChanged: ids.filter((id) => id in old && old[id] !== now[id]).length,
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('without a key repeated rows count each, swapped cells show, and a new type is no change of the rows', async () => {
  const before = await compared(
    COLUMNS,
    [
      [1, 5],
      [1, 5],
      [2, '06'],
    ],
    [],
  );
  assert.deepEqual(
    (
      await compared(
        COLUMNS,
        [
          [1, 5],
          [2, 6],
        ],
        [],
        before,
      )
    ).counts,
    { rowsAdded: 0, rowsRemoved: 1, rowsChanged: 0 },
  );
  assert.equal(
    (
      await compared(
        COLUMNS,
        [
          [1, 5],
          [1, 6],
          [2, 5],
        ],
        [],
        before,
      )
    ).counts.rowsAdded,
    2,
  );
  assert.equal(
    (
      await compared(
        fields('id:integer', 'v'),
        [
          [1, 5],
          [1, 5],
          [2, '06'],
          [3, 'n/a'],
        ],
        [],
        before,
      )
    ).counts.rowsAdded,
    1,
  );
});

test('a package is overdue by its own words, with some grace', () => {
  const due = (frequency, today) => missedDay({ frequency }, '2026-01-01', today);
  assert.deepEqual(
    [
      due('monthly', '2026-02-03'),
      due('monthly', '2026-02-10'),
      due('R/P1W', '2026-02-01'),
      due('irregular', '2030-01-01'),
      due('http://x/frequency/ANNUAL', '2027-06-01'),
      due('R/P0.5M', '2026-02-01'),
    ],
    [undefined, '2026-02-01', '2026-01-08', undefined, '2027-01-02', '2026-01-17'],
  );
});

test('the history keeps the newest 100 changes of a package', () => {
  const changes = Array.from({ length: 100 }, (_, at) => ({
    date: '2026-01-01',
    revision: 100 - at,
    kind: 'data',
    package: 'a',
  }));
  const packages = [{ slug: 'a', rows: ['0'], since: '2026-01-01', resources: [] }];
  const kept = new Recorder(
    { historyVersion: 1, since: '2026-01-01', revision: 100, changes, packages },
    [],
    {},
  ).finish([]).changes;
  assert.deepEqual([kept.length, kept[0].kind, kept.at(-1).revision], [100, 'package-removed', 2]);
});
