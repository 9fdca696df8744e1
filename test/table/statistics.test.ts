import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { NumberSet } from '../../src/table/keys.ts';
import { HistogramBuilder } from '../../src/table/stats/histogram.ts';
import { fields } from '../support/files.ts';
import { scan } from '../support/product.ts';

test('a column has its missing count, range, mean and commonest values', async () => {
  const { table } = await scan('n,d,s\n1,2020-01-01,a\n2,2020-01-03,a\n,,b\nx,,\n6,,a\n', {
    schema: { fields: fields('n:integer', 'd:date', 's') },
  });
  const [n, d, s] = table.columns.map(({ stats }) => stats);
  assert.deepEqual(n, {
    missing: 1,
    bad: 1,
    distinct: 3,
    estimated: false,
    range: { min: '1', max: '6', mean: '3', histogram: { start: 1, width: 1, counts: [1, 1, 0, 0, 0, 1] } },
  });
  assert.deepEqual([d.missing, d.range.min, d.range.mean], [3, '2020-01-01', '2020-01-02']);
  assert.deepEqual(s.top, [
    { value: 'a', count: 3 },
    { value: 'b', count: 1 },
  ]);
});

test('many distinct values are estimated and marked so, and a common one is still found', async () => {
  const rows = Array.from({ length: 60_000 }, (_, at) => `${at},${at > 30_000 && at % 3 === 0 ? 'often' : `v${at}`}\n`);
  const [n, s] = (await scan(`n,s\n${rows.join('')}`)).table.columns.map(({ stats }) => stats);
  assert.deepEqual([n.estimated, s.estimated, s.top[0].value], [true, true, 'often']);
  assert.ok(
    Math.abs(n.distinct / 60_000 - 1) < 0.03 && Math.abs(s.distinct / 50_002 - 1) < 0.03,
    `${n.distinct}, ${s.distinct}`,
  );
});

test("a histogram's bars hold exact counts, however the range grows", () => {
  const values = Array.from({ length: 20_000 }, (_, at) => (at % 2 ? -1 : 3) * at * at);
  const builder = new HistogramBuilder(true);
  for (const value of values) builder.add(value);
  const { start, width, counts } = builder.finish();
  assert.deepEqual(
    counts,
    counts.map((_, bar) => values.filter((value) => Math.floor((value - start) / width) === bar).length),
  );
});

test('a histogram counts every value, at any magnitude', async () => {
  const doubles = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
  const property = fc.property(doubles, fc.constantFrom(0, 5000), (values, repeats) => {
    const builder = new HistogramBuilder(false);
    for (const value of [...Array(repeats).fill(values[0]), ...values]) builder.add(value);
    const { counts } = builder.finish();
    return counts.length <= 20 && counts.reduce((sum, count) => sum + count) === values.length + repeats;
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('the set of numbers agrees with Set', async () => {
  const property = fc.property(
    fc.array(fc.oneof(fc.double(), fc.integer({ min: -300, max: 300 })), { maxLength: 2000, size: 'max' }),
    (values) => {
      const [ours, theirs] = [new NumberSet(), new Set()];
      return (
        values.every((value) => ours.add(value) === theirs.size < theirs.add(value).size) &&
        values.every((value) => ours.has(value))
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

const histogramOf = async (type, cells) =>
  (await scan(`v\n${cells.join('\n')}\n`, { schema: { fields: fields(`v:${type}`) } })).table.columns[0].stats.range
    .histogram;

test('dates fall into whole days, months or years', async () => {
  const days = (first, count) =>
    Array.from({ length: count }, (_, at) => new Date(Date.parse(first) + at * 86_400_000).toISOString().slice(0, 10));
  const months = await histogramOf('date', days('2024-01-01', 366));
  assert.deepEqual([months.scale, months.counts], ['month', [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]]);
  const years = await histogramOf('date', ['1969-12-31', '1970-01-01', '1970-12-31', '1999-06-01']);
  assert.deepEqual([years.scale, years.starts[1], years.counts.slice(0, 3)], ['year', 0, [1, 2, 0]]);
  assert.deepEqual((await histogramOf('date', days('2024-02-28', 3))).counts, [1, 1, 1]);
});

test('a very skewed column gets bars that grow as 1, 2, 5, 10', async () => {
  assert.deepEqual(await histogramOf('integer', [0, 1, 1, 2, 4, 5, 9, 10, 20, 1000]), {
    scale: 'log',
    starts: [0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000],
    counts: [1, 2, 2, 2, 1, 1, 0, 0, 0, 0, 1],
  });
});
