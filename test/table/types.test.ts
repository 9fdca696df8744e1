import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { casterFor } from '../../src/table/cast.ts';
import { dayStart } from '../../src/table/types/calendar.ts';
import { parseNumber } from '../../src/table/types/numbers.ts';

const at = Date.parse;

/** A field, the cells that it reads with their values, and the cells that it refuses. */
const CASES = [
  [
    { type: 'integer' },
    { '007': 7, '-12': -12, '+3': 3, '9007199254740993': 9007199254740993n },
    ['1.0', '1e3', ' 1', '-', '１'],
  ],
  [{ type: 'integer', groupChar: '.' }, { '2.500': 2500 }, ['2,500']],
  [
    { type: 'number' },
    { '.5': 0.5, '5.': 5, '-1E-2': -0.01, '-inf': -Infinity, NaN: Number.NaN },
    ['Infinity', '0x10', '1_0', '1,5', '.', '-.', '1.2.3'],
  ],
  [{ type: 'number', decimalChar: ',', groupChar: ' ' }, { '1 200,5': 1200.5 }, ['1.5']],
  [{ type: 'number', bareNumber: false }, { '€12.50': 12.5, '40%': 40, '$-3': -3, '-$3': -3, 'Rs.5': 5 }, ['USD']],
  [{ type: 'boolean' }, { True: true, 0: false }, ['yes', 'tRUE']],
  [{ type: 'boolean', trueValues: ['ja'] }, { ja: true, false: false }, ['true']],
  [
    { type: 'date' },
    { '2000-02-29': at('2000-02-29'), '0099-01-01': at('0099-01-01') },
    ['1900-02-29', '2020-1-01', '2020-13-01', '2020-01-01T00:00:00'],
  ],
  [
    { type: 'date', format: '%d %b %y' },
    { '3 FEB 69': at('1969-02-03'), '03 feb 68': at('2068-02-03') },
    ['30 Feb 20', '3 Feb 2020'],
  ],
  [{ type: 'date', format: '%Y-%j' }, { '2020-366': at('2020-12-31') }, ['2021-366']],
  [
    { type: 'date', format: 'any' },
    { '2021/3/4': at('2021-03-04'), 'March 4, 2021': at('2021-03-04') },
    ['soon', '2021-02-30'],
  ],
  [{ type: 'time' }, { '01:02:03': 3_723_000 }, ['1:02:03', '24:00:00', '01:02']],
  [{ type: 'time', format: '%I:%M %p' }, { '12:30 am': 1_800_000, '1:00 PM': 46_800_000 }, ['13:00 PM']],
  [
    { type: 'datetime' },
    {
      '2020-01-01T01:00:00+01:00': at('2020-01-01T00:00:00Z'),
      '2020-01-01T00:00:00.25': at('2020-01-01T00:00:00.250Z'),
    },
    ['2020-01-01 00:00:00', '2020-01-01T00:00', '2020-01-01T00:00:00+0100'],
  ],
  [
    { type: 'datetime', format: '%d.%m.%Y %H:%M%z' },
    { '1.2.2020 05:30+0530': at('2020-02-01T00:00:00Z') },
    ['1.2.2020 05:30'],
  ],
  [{ type: 'year' }, { '0800': 800, '-0044': -44, 12345: 12345 }, ['800', '2020.0']],
  [{ type: 'yearmonth' }, { '2020-12': at('2020-12-01') }, ['2020-00', '2020-1']],
  [{ type: 'duration' }, { PT90M: 5400, '-P1DT0.5S': -86_400.5 }, ['P', 'PT', 'P1DT', 'P1W', 'P1.5D', 'P1M1Y']],
  [{ type: 'geopoint' }, { '8.5, 47': [8.5, 47] }, ['8.5', '1,2,3', 'a,b']],
  [
    { type: 'geopoint', format: 'object' },
    { '{"lat":2,"lon":1}': [1, 2] },
    ['{"lon":1,"lat":2,"z":0}', '{"lon":"1","lat":2}'],
  ],
  [
    { type: 'geojson' },
    { '{"type":"Feature","geometry":null,"properties":{}}': { type: 'Feature', geometry: null, properties: {} } },
    ['{"type":"Point"}', '{"type":"constructor"}'],
  ],
  [{ type: 'list', delimiter: ';', item: { name: '', type: 'integer' } }, { '1;02': [1, 2] }, ['1;x', '1;;2']],
  [
    { type: 'array', item: { name: '', type: 'date' } },
    { '["2020-01-01",null]': ['2020-01-01', null] },
    ['["x"]', '{}', "['a']"],
  ],
  [{ type: 'string', format: 'email' }, { 'a@b.org': 'a@b.org' }, ['a@b', 'a b@c.org']],
  [{ type: 'string', format: 'binary' }, { 'aGk=': 'aGk=' }, ['aGk', '!!!!']],
];

for (const [field, good, bad] of CASES) {
  test(`a field ${JSON.stringify(field)} reads its own spellings and no others`, () => {
    const cast = casterFor({ name: 'x', ...field });
    for (const [cell, value] of Object.entries(good)) assert.deepEqual(cast(cell), value, cell);
    for (const cell of bad) assert.equal(cast(cell), undefined, cell);
  });
}

test('a JSON value stands only if it is of the type', () => {
  const cast = (type, cell) => casterFor({ name: 'x', type })(cell);
  assert.deepEqual(
    [cast('integer', 3), cast('integer', 3.5), cast('string', 3), cast('boolean', 1), cast('number', true)],
    [3, undefined, undefined, undefined, undefined],
  );
});

test('the fast path for numbers agrees with Number', async () => {
  await fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,12}(\.\d{0,9})?$/), (text) => Object.is(parseNumber(text), Number(text))),
    { seed: 1, numRuns: 3000 },
  );
});

test('the calendar agrees with Date', async () => {
  const days = fc.integer({ min: -700_000, max: 2_900_000 }).map((day) => new Date(day * 86_400_000));
  await fc.assert(
    fc.property(
      days,
      (day) => dayStart(day.getUTCFullYear(), day.getUTCMonth() + 1, day.getUTCDate()) === day.getTime(),
    ),
    { seed: 1, numRuns: 3000 },
  );
});
