import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { packTar } from 'modern-tar';
import { changesBetween } from '../../src/ingest/version-changes.ts';
import { fields, folderWith, simplePackage, zip } from '../support/files.ts';
import { brief, check, checkFiles, codesOf, errorsOf } from '../support/product.ts';
import { serve } from '../support/server.ts';

const CSV = 'id\n1\n2\n';
const schema = { fields: fields('id:integer') };
const checkResources = (resources, files, options) =>
  checkFiles(
    { 'datapackage.json': { resources: resources.map((more, at) => ({ name: `r${at}`, ...more })) }, ...files },
    options,
  );
const rowsOf = ({ resources }) => resources.map(({ rows }) => rows);

test('a member of an archive is read in each spelling, and the archive is fetched once', async () => {
  const server = await serve({ 'a.zip': await zip({ 'dir/x.csv': CSV, 'other.txt': 'x' }) });
  const url = `${server.url}a.zip`;
  const result = await checkResources([
    ...[`${url}#dir/x.csv`, `${url}#path=dir/x.csv`, `jar:${url}!/dir/x.csv`].map((path) => ({ path, schema })),
    { path: url, format: 'zip', resources: [{ name: 'inner', path: 'dir/x.csv', schema }] },
  ]);
  assert.deepEqual([result.findings, rowsOf(result), server.requests.length], [[], [2, 2, 2, undefined, 2], 1]);
});

test('gzip, a zip of one file, tar.gz and parts are read; bytes and hash are of what is stored', async () => {
  const stored = gzipSync(CSV);
  const result = await checkResources(
    [
      { path: 'a.csv.gz', bytes: stored.length, hash: `SHA1:${hash('sha1', stored).toUpperCase()}` },
      { path: 'a.zip' },
      { path: 'a.tar.gz#x.csv' },
      { path: ['1.csv', '2.csv', '3.csv'] },
    ].map((more) => ({ ...more, schema })),
    {
      'a.csv.gz': stored,
      'a.zip': await zip({ 'x.csv': CSV }),
      'a.tar.gz': gzipSync(
        await packTar([
          { header: { name: 'y.txt', size: 1 }, body: 'y' },
          { header: { name: './x.csv', size: CSV.length }, body: CSV },
        ]),
      ),
      '1.csv': 'id\n1',
      '2.csv': 'id\n2\n',
      '3.csv': '3\n',
    },
  );
  assert.deepEqual([result.findings, rowsOf(result)], [[], [2, 2, 2, 3]]);
});

test('a wrong size, a wrong hash, a cut-off archive and a missing member are errors', async () => {
  const result = await checkResources(
    [{ path: 'a.txt', bytes: 1, hash: '0'.repeat(32) }, { path: 'cut.csv.gz' }, { path: 'a.zip#gone.csv' }],
    { 'a.txt': CSV, 'cut.csv.gz': gzipSync(CSV).subarray(0, -9), 'a.zip': await zip({ 'x.csv': CSV }) },
  );
  assert.deepEqual(
    [brief(result), rowsOf(result)],
    [
      ['byte-count', 'hash-count', 'source-error', 'source-error'],
      [undefined, undefined, undefined],
    ],
  );
});

test('the cache is read only when the source is gone', async () => {
  const result = await checkResources(
    [
      { path: 'gone.csv', _cache: 'copy.csv', schema },
      { path: 'bad.csv', cache: 'copy.csv', schema },
      { path: 'gone.csv', cache: 'gone-too.csv' },
    ],
    { 'copy.csv': CSV, 'bad.csv': 'id\nx\n' },
  );
  assert.deepEqual(
    result.findings.map(({ code, resource }) => `${resource} ${code}`),
    ['r0 cache-used', 'r1 type-error', 'r2 source-error'],
  );
});

test('what could not be checked is never called valid', async () => {
  for (const resource of [
    { path: 'https://example.org/a.csv' },
    { path: 'ftp://example.org/a.csv' },
    { path: 'a.sav', schema },
    { path: 'a.sav' },
    { path: 'a.csv', schema: 'https://example.org/s.json' },
  ]) {
    assert.equal(
      (await checkResources([resource], { 'a.sav': 'x', 'a.csv': CSV }, { offline: true })).status,
      'incomplete',
    );
  }
});

test('a file that is not declared a table is never an error for its content', async () => {
  const result = await checkResources([{ path: 'broken.json' }, { path: 'rows.json' }, { path: 'settings.yaml' }], {
    'broken.json': '{oops',
    'rows.json': [{ a: 1 }],
    'settings.yaml': 'a: 1',
  });
  assert.deepEqual([result.findings, rowsOf(result)], [[], [undefined, 1, undefined]]);
});

const keyed = (name, data, ...foreignKeys) => ({
  name,
  data,
  schema: { fields: fields(...data[0].map((label) => `${label}:integer`)), foreignKeys },
});
const key = (own, resource, theirs, more) => ({ fields: own, reference: { resource, fields: theirs, ...more } });

test('a key into the same table, and tables that refer to each other, are valid when the values resolve', async () => {
  const result = await checkResources([
    keyed(
      'a',
      [
        ['id', 'parent', 'b'],
        [1, 2, '07'],
        [2, null, 7],
      ],
      key(['parent'], undefined, ['id']),
      key(['b'], 'b', ['id']),
    ),
    keyed(
      'b',
      [
        ['id', 'a'],
        [7, 1],
      ],
      key(['a'], 'a', ['id']),
    ),
  ]);
  assert.deepEqual(result.findings, []);
});

test('a bad cell elsewhere in the referenced table is one error, and a broken key names itself and its value', async () => {
  const result = await checkResources([
    keyed(
      'a',
      [
        ['x', 'y'],
        [1, 2],
        [2, 1],
      ],
      key(['x', 'y'], 'b', ['p', 'q']),
    ),
    keyed('b', [
      ['p', 'q', 'other'],
      [1, 2, 'bad'],
    ]),
  ]);
  assert.deepEqual(brief(result), ['foreign-key 3', 'type-error 2 other']);
  assert.match(errorsOf(result)[0].message, /"x", "y" has the value 2, 1, which is not in "p", "q" of "b"/);
});

test('a key whose table cannot be read is not checked, and so gives no false errors', async () => {
  assert.deepEqual(
    codesOf(
      await checkResources([
        keyed('a', [['x'], [1]], key(['x'], 'b', ['id'])),
        { name: 'b', path: 'gone.csv', schema },
      ]),
    ),
    ['not-checked', 'source-error'],
  );
});

test('keys reach into another package by name, by path and by URL, and a resource may be borrowed', async () => {
  const server = await serve(simplePackage('far'));
  const references = ['codes', '../codes/datapackage.json', `${server.url}far/datapackage.json`];
  const resources = references.map((name, at) =>
    keyed(`r${at}`, [['x'], [1], [3]], key(['x'], 'data', ['id'], { package: name })),
  );
  const folder = folderWith({
    ...simplePackage('codes', { version: '1.4.0' }),
    'user/datapackage.json': {
      name: 'user',
      dataDependencies: { codes: '1.0', lost: '' },
      resources: [...resources, { name: 'loan', require: { datapackage: 'codes', resource: 'data' } }],
    },
    'catalog.csv': 'url\nuser\ncodes\n',
  });
  const [user] = (await check(join(folder, 'catalog.csv'))).packages;
  assert.deepEqual(
    [codesOf(user), user.resources[3]],
    [
      ['dependency-missing', 'foreign-key', 'foreign-key', 'foreign-key'],
      { name: 'loan', rows: 2, fields: ['id', 'label'] },
    ],
  );
});

test('resources that require each other get an error, not a loop', async () => {
  const borrower = (name, other) => ({
    [`${name}/datapackage.json`]: { name, resources: [{ name: 'r', require: { datapackage: other, resource: 'r' } }] },
  });
  const { packages } = await check(folderWith({ ...borrower('a', 'b'), ...borrower('b', 'a') }));
  for (const each of packages) assert.match(errorsOf(each)[0].message, /circle/);
});

test('one id under two names is a warning, and both packages stay', async () => {
  const { packages } = await check(
    folderWith({ ...simplePackage('a', { id: 'x' }), ...simplePackage('b', { id: 'x' }) }),
  );
  assert.deepEqual(packages.map(codesOf), [['duplicate-id'], ['duplicate-id']]);
});

test('changes between versions say what breaks consumers', () => {
  const resource = (name, ...list) => ({ name, schema: { fields: fields(...list) } });
  const bounded = (name, minimum) => ({ name, type: 'number', constraints: { minimum } });
  const changes = changesBetween(
    [resource('t', 'a', 'b', bounded('c', 1), bounded('d', 1)), resource('old', 'a')],
    [resource('t', 'a:integer', bounded('c', 0), bounded('d', 2), 'e'), resource('new', 'a')],
  );
  assert.deepEqual(
    changes.map(({ kind, field = '', breaking }) => `${kind} ${field} ${breaking}`),
    [
      'resource-removed  true',
      'field-removed b true',
      'field-retyped a true',
      'constraint-loosened c false',
      'constraint-tightened d true',
      'field-added e true',
      'resource-added  false',
    ],
  );
});
