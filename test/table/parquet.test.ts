import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fields, fixture } from '../support/files.ts';
import { parquet } from '../support/formats.ts';
import { brief, scan } from '../support/product.ts';

const file = (name, schema) => scan(fixture(`parquet/${name}.parquet`), { format: 'parquet', schema });

const VALUES = {
  'small:number': '0.70',
  'wide:number': '-1234567890123456789012.345',
  'whole:integer': '12345678901234567891',
  'narrow:number': '0.3',
  'even:number': '2',
  'u64:integer': '18446744073709551615',
  'u32:integer': '4294967295',
  'i8:integer': '-128',
  'ancient:date': '1850-06-01',
  'clock:time': '09:30:00.000001',
  'micro:datetime': '1969-12-31T23:59:59.999999',
  'nanos:datetime': '2024-03-05T09:30:00.123456789',
  'utc:datetime': '2024-03-05T00:00:00Z',
  'span:duration': 'P1Y2M3DT1H30M',
  'bytes:string': 'AP8=',
  'id:string': '00000000-0000-4000-8000-00000000000a',
  'items:array': '[1,null,9007199254740993]',
  'record:object': '{"n":1,"on":"2024-03-05","x":0.1}',
  'pairs:object': '{"a":[1.5]}',
  'words:string': '1.234',
};

for (const name of ['types-duckdb', 'types-duckdb-v2']) {
  test(`${name} keeps each logical type exact, and a row of nulls is a row`, async () => {
    const rows = [Object.values(VALUES), Object.values(VALUES).map(() => '')];
    const inferred = await file(name);
    const types = inferred.table.columns.map(({ inferred: field }) => `${field.name}:${field.type}`);
    assert.deepEqual([inferred.findings, types, inferred.cells], [[], Object.keys(VALUES), rows]);
    const declared = await file(name, { fields: fields(...Object.keys(VALUES)) });
    assert.deepEqual([declared.findings, declared.cells], [[], rows]);
  });
}

test('constraints see the exact value, and no rule for text applies to it', async () => {
  const subset = (...list) => file('types-duckdb', { fields: list, fieldsMatch: 'subset' });
  const fitting = await subset(
    { name: 'small', type: 'number', groupChar: '.', decimalChar: ',', constraints: { maximum: 0.7, minimum: 0.7 } },
    { name: 'narrow', type: 'number', constraints: { enum: [0.3] } },
    { name: 'items', type: 'array', constraints: { jsonSchema: { items: { type: ['integer', 'null'] } } } },
    { name: 'bytes', type: 'string', format: 'binary' },
  );
  assert.deepEqual(fitting.findings, []);
  assert.deepEqual(brief(await subset({ name: 'small', type: 'integer', groupChar: '.' })), ['type-error 1 small']);
});

test('values that differ by a nanosecond, or in the 21st digit, are different keys', async () => {
  const schema = { fields: fields('t:datetime', 'd:number'), uniqueKeys: [['t'], ['d']] };
  const result = await file('close-duckdb', schema);
  assert.deepEqual([result.findings, result.table.columns.map(({ stats }) => stats.distinct)], [[], [3, 3]]);
  const csv =
    't,d\n2024-03-05T09:30:00.000000001,100000000000000000001\n2024-03-05T10:30:00.0000000010+01:00,100000000000000000001.0\n';
  assert.deepEqual(brief(await scan(csv, { schema })), ['unique-error 3 t', 'unique-error 3 d']);
});

test('a file that is cut off is an error', async () => {
  const bytes = parquet({ a: [1, 2, 3] });
  assert.deepEqual(brief(await scan(bytes.subarray(0, -9), { format: 'parquet' })), ['source-error']);
});
