import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Table } from '../../src/site/browser/explorer/table.ts';

const PLAN = { format: 'csv', encoding: 'utf-8', dialect: {} };
function selected(field, cells, filter, sort) {
  const table = new Table(
    [{ name: 'v', ...field }],
    PLAN,
    cells.map((cell) => [cell]),
    [],
  );
  return Array.from(table.select({ text: '', filters: [filter], sort }), (row) => cells[row]);
}

test('a year, a month or a day in a filter means all of it', () => {
  const days = ['31.12.2019', '15.01.2020', '31.12.2021', '01.01.2022'];
  const among = (filter) => selected({ type: 'date', format: '%d.%m.%Y' }, days, filter);
  assert.deepEqual(
    [among('2020..2021'), among('>2021'), among('..2020-01'), among('2020-01')],
    [days.slice(1, 3), days.slice(3), days.slice(0, 2), [days[1]]],
  );
  assert.deepEqual(selected({ type: 'datetime' }, ['2025-03-30T23:59:59', '2025-03-31T00:00:00'], '<=2025-03-30'), [
    '2025-03-30T23:59:59',
  ]);
});

test('long integers compare and sort by all their digits, and "==" minds case and spaces', () => {
  const ids = ['9007199254740993', '9007199254740992'];
  assert.deepEqual(selected({ type: 'integer' }, ids, '>9007199254740992'), [ids[0]]);
  assert.deepEqual(selected({ type: 'integer' }, ids, '', { column: 0, descending: false }), ids.toReversed());
  assert.deepEqual(selected({ type: 'string' }, ['a', 'A', ' a'], '==a'), ['a']);
});
