import assert from 'node:assert/strict';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import { exportData } from '../../src/index.ts';
import { fields, filesIn, folderWith, read, simplePackage, write } from '../support/files.ts';
import { check, cli } from '../support/product.ts';

const SHOP = {
  'datapackage.json': {
    name: 'shop',
    resources: [
      {
        name: 'Sales 2024',
        path: 'sales.csv',
        dialect: { delimiter: ';' },
        schema: {
          missingValues: ['', 'k.A.'],
          primaryKey: ['id'],
          foreignKeys: [{ fields: ['town'], reference: { resource: 'towns', fields: ['code'] } }],
          fields: fields(
            'id:integer',
            'town',
            { name: 'day', type: 'date', format: '%d.%m.%Y' },
            { name: 'sum', type: 'number', decimalChar: ',', groupChar: '.' },
            { name: 'paid', type: 'boolean', trueValues: ['ja'], falseValues: ['nein'] },
            'at:datetime',
            'huge:integer',
            'more:object',
          ),
        },
      },
      { name: 'towns', path: 'towns.csv', schema: { fields: fields('code', 'name'), primaryKey: ['code'] } },
      { name: 'letter', path: 'letter.pdf' },
    ],
  },
  'sales.csv':
    'id;town;day;sum;paid;at;huge;more\n' +
    '9007199254740993;007;31.12.2024;1.234,5;ja;2024-01-01T00:30:00.123456+02:00;123456789012345678901234;"{""n"":\n9007199254740993}"\n' +
    '2;008;k.A.;viel;nein;2024-06-01T12:00:00Z;1;\n',
  'towns.csv': 'code,name\n007,=1+1\n008,Köln\n',
  'letter.pdf': '%PDF-1.4\n',
};
const shop = folderWith(SHOP);
const cache = join(folderWith(), 'cache');
const run = (source, to, out, more) => exportData(source, { to, out, offline: true, cache, ...more });
const rowsIn = (file, sql) => {
  const statement = new DatabaseSync(file, { readOnly: true }).prepare(sql);
  statement.setReadBigInts(true);
  return statement.all().map(Object.values);
};

test('SQLite gets typed values, keys and exact integers, and a cell that does not fit is told', async () => {
  const out = join(folderWith(), 'shop.db');
  const { tables } = await run(shop, 'sqlite', out);
  assert.deepEqual(rowsIn(out, 'SELECT * FROM "Sales 2024" ORDER BY id DESC'), [
    [
      9007199254740993n,
      '007',
      '2024-12-31',
      1234.5,
      1n,
      '2023-12-31T22:30:00.123456Z',
      '123456789012345678901234',
      '{"n":9007199254740993}',
    ],
    [2n, '008', null, null, 0n, '2024-06-01T12:00:00Z', '1', null],
  ]);
  assert.deepEqual(rowsIn(out, `SELECT name FROM pragma_table_info('towns') WHERE pk`), [['code']]);
  assert.deepEqual(rowsIn(out, `SELECT "table", "from", "to" FROM pragma_foreign_key_list('Sales 2024')`), [
    ['towns', 'town', 'code'],
  ]);
  assert.deepEqual(
    tables.map(({ resource, rows, misfits }) => [resource, rows, misfits]),
    [
      ['Sales 2024', 2, 1],
      ['towns', 2, 0],
    ],
  );
  assert.match(tables[0].notes[0], /1 cell of "sum" left empty.*"viel", in row 3/);
});

test('rows that break a key are all kept, and none gets a made-up key', async () => {
  const schema = { fields: fields('id:integer', 'label'), primaryKey: ['id'] };
  const resources = [{ name: 'data', path: 'data.csv', schema }];
  const source = folderWith({
    ...simplePackage('a', { resources }, 'id,label\n1,x\n1,y\n'),
    ...simplePackage('b', { resources }, 'id,label\n,x\n'),
  });
  const out = join(folderWith(), 'all.db');
  const { tables } = await run(source, 'sqlite', out);
  assert.deepEqual(rowsIn(out, 'SELECT * FROM "a/data" UNION ALL SELECT * FROM "b/data"'), [
    [1n, 'x'],
    [1n, 'y'],
    [null, 'x'],
  ]);
  assert.ok(tables.every(({ notes }) => /break its primary/.test(notes.join())));
});

test('clean CSV is a valid package whose text stays text, and JSON Lines keep every digit', async () => {
  const out = folderWith();
  await run(shop, 'csv', out);
  assert.equal(read(out, 'towns.csv'), "code,name\r\n007,'=1+1\r\n008,Köln\r\n");
  assert.match(
    read(out, 'sales-2024.csv'),
    /^9007199254740993,007,2024-12-31,1234\.5,true,2023-12-31T22:30:00\.123456Z,/m,
  );
  assert.equal((await check(out)).packages[0].status, 'valid');
  await run(shop, 'csv', out, { verbatim: true });
  assert.match(read(out, 'towns.csv'), /^007,=1\+1/m);
  await run(shop, 'jsonl', out);
  assert.equal(
    read(out, 'sales-2024.jsonl').split('\n')[0],
    '{"id":9007199254740993,"town":"007","day":"2024-12-31","sum":1234.5,"paid":true,"at":"2023-12-31T22:30:00.123456Z","huge":123456789012345678901234,"more":{"n":9007199254740993}}',
  );
});

test('Parquet reads back the same in DuckDB, over several row groups', async () => {
  const many = Array.from(
    { length: 260_000 },
    (_, at) => `${at},1969-12-31T23:59:59.000000001,0${at % 10}:00:00,1500-03-01\n`,
  );
  const schema = { fields: fields('n:integer', 'at:datetime', 'clock:time', 'day:date') };
  const source = folderWith({
    ...SHOP,
    'datapackage.json': {
      name: 'shop',
      resources: [...SHOP['datapackage.json'].resources, { name: 'many', path: 'many.csv', schema }],
    },
    'many.csv': `n,at,clock,day\n${many.join('')}`,
  });
  const out = folderWith();
  await run(source, 'parquet', out);
  const settings = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
  const duck = await (await DuckDBInstance.create(':memory:', settings)).connect();
  const ask = async (sql) => (await duck.runAndReadAll(sql)).getRowsJson();
  assert.deepEqual(
    await ask(`SELECT id, town, day, sum, paid, epoch_us("at"), huge, more FROM '${out}/sales-2024.parquet'`),
    [
      [
        '9007199254740993',
        '007',
        '2024-12-31',
        1234.5,
        true,
        '1704061800123456',
        '123456789012345678901234',
        '{"n":9007199254740993}',
      ],
      ['2', '008', null, null, false, '1717243200000000', '1', null],
    ],
  );
  assert.deepEqual(
    await ask(`SELECT count(*), sum(n), epoch_ns(max("at")), max(clock), max(day) FROM '${out}/many.parquet'`),
    [['260000', String((260_000 * 259_999) / 2), '-999999999', '09:00:00', '1500-03-01']],
  );
});

test('an export replaces only its own files, and never a source', async () => {
  const cwd = folderWith({ ...simplePackage('p'), 'out/data.jsonl': 'mine' });
  const exported = (...args) => cli(cwd, ['export', 'p', '--offline', ...args]);
  const refused = await exported('--to', 'jsonl', '--out', 'out');
  assert.deepEqual([refused.code, read(cwd, 'out/data.jsonl'), filesIn(join(cwd, 'out'))], [2, 'mine', ['data.jsonl']]);
  assert.equal((await exported('--to', 'jsonl', '--out', 'out', '--force')).code, 0);
  write(cwd, { 'p/data.csv': 'id,label\n3,three\n' });
  assert.equal((await exported('--to', 'jsonl', '--out', 'out')).code, 0);
  assert.equal(read(cwd, 'out/data.jsonl'), '{"id":3,"label":"three"}\n');
  assert.match((await exported('--to', 'csv', '--out', 'p', '--force')).stderr, /one of the files that are exported/);
  assert.match((await exported('--to', 'parqet', '--out', 'x')).stderr, /Did you mean "parquet"/);
});

test('a table that cannot be read fails the command, and costs the others nothing', async () => {
  const cwd = folderWith({ ...simplePackage('a'), 'b/datapackage.json': simplePackage('b')['b/datapackage.json'] });
  const { code, stderr } = await cli(cwd, ['export', '.', '--offline', '--to', 'jsonl', '--out', 'out']);
  assert.deepEqual([code, filesIn(join(cwd, 'out'))], [1, ['a/data.jsonl']]);
  assert.match(stderr, /b\/data was not exported.*does not exist/);
});
