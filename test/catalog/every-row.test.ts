import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { fields, folderWith, readJson, simplePackage } from '../support/files.ts';
import { pageOf, textsOf } from '../support/pages.ts';
import { buildIn, check } from '../support/product.ts';

const table = (name, csv, ...columns) => ({
  [`${name}/datapackage.json`]: {
    name,
    resources: [{ name: 't', path: 't.csv', schema: { fields: fields(...columns) } }],
  },
  [`${name}/t.csv`]: csv,
});

test('a dataset with the columns of a catalog stays a dataset, and what is read as a catalog says so', async () => {
  const files = {
    ...table('large', `url,owner\n${'https://github.com/a/b,me\n'.repeat(200_000)}`, 'url', 'owner'),
    ...table('sites', 'url\nhttps://example.org/\nhttps://example.org/a.html\n', 'url'),
    ...table('list', 'url\ninner\n', 'url'),
    ...simplePackage('list/inner', { name: 'inner' }),
    ...simplePackage('null', { dataPackages: null }),
    'none.json': { dataPackages: [] },
  };
  const read = async (kind) => {
    const rows = ['large', 'sites', `list,${kind}`, 'null', 'none.json'];
    const { packages, warnings } = await check(
      join(folderWith({ ...files, 'catalog.csv': `url,kind\n${rows.join('\n')}\n` }), 'catalog.csv'),
    );
    return { slugs: packages.map(({ slug }) => slug), said: warnings.join('\n') };
  };
  const guessed = await read('');
  assert.deepEqual(guessed.slugs, ['large', 'sites', 'inner', 'null']);
  assert.match(
    guessed.said,
    /"list" was read as a catalog of 1 package.*put "data" in its row's "kind".*"none\.json" is a catalog that lists nothing/s,
  );
  assert.deepEqual((await read('Data')).slugs, ['large', 'sites', 'list', 'null']);
});

const RICH = {
  name: 'rich',
  title: 'Rich',
  id: 'doi:10.1234/a',
  version: '1.0.0',
  description: '[a](data.csv)',
  image: 'logo.png',
  keywords: ['a'],
  licenses: [{ name: 'CC0-1.0' }],
  sources: [{ title: 's', path: 'https://example.org/' }],
  contributors: [{ title: 'c', email: 'c@example.org', roles: ['author'] }],
  dataDependencies: { other: '1' },
  dataPackages: null,
  namespaces: { dc: 'http://purl.org/dc/terms/' },
  bbox: [0, 0, 1, 1],
  views: [{ name: 'v', specType: 'simple', spec: { type: 'line', group: 'id', series: ['id'] } }],
  resources: [
    {
      name: 'data',
      path: 'data.csv',
      format: 'csv',
      encoding: 'utf-8',
      bytes: 9,
      dialect: { delimiter: ',', headerRows: [1] },
      schema: {
        fields: [{ name: 'id', type: 'integer', unit: 'kg', constraints: { enum: [1], minimum: 0 }, categories: [1] }],
        primaryKey: ['id'],
        missingValues: [''],
        foreignKeys: [{ fields: ['id'], reference: { package: 'other', resource: 'data', fields: ['id'] } }],
      },
    },
    { name: 'inline', data: [['a'], [1]] },
    { name: 'borrowed', require: { package: 'other', resource: 'data' } },
  ],
};
const ODD = [
  null,
  true,
  0,
  -1,
  1e308,
  '',
  ' ',
  '../x',
  '%E9',
  '\ud800',
  '\0',
  'https://[',
  'file:///',
  [],
  [null],
  [[]],
  {},
  { toString: 1 },
  { valueOf: 1, toJSON: 1 },
  [{ toString: 1 }],
  { data: { toString: 1 } },
  { length: 1 },
  'x'.repeat(5000),
];
const ROWS = [
  'file:///x/caf%E9',
  'file://host/x',
  'file:///%2f',
  'http://',
  'https://[',
  '~/no-such-folder',
  'x'.repeat(5000),
  '%',
  'git@',
  'mailto:a',
  '\\\\a\\b',
  './logo.png',
  'C:\\x',
  'ftp://a/b',
  'url',
];

const placesIn = (value, path = []) =>
  typeof value === 'object' && value
    ? Object.entries(value).flatMap(([key, item]) => [[...path, key], ...placesIn(item, [...path, key])])
    : [];

test('however descriptors and rows are mutated, each row ends as a page or a note, and the build goes on', async () => {
  const mutation = fc.array(fc.tuple(fc.constantFrom(...placesIn(RICH)), fc.constantFrom(...ODD)), {
    minLength: 1,
    maxLength: 3,
  });
  const mutants = [
    [[['resources', '0', 'path'], { toString: 1 }]],
    ...(await fc.sample(mutation, { seed: 11, numRuns: 250 })),
  ].map((changes, at) => {
    const descriptor = structuredClone({ ...RICH, name: `m${at}` });
    for (const [path, value] of changes.toSorted(([a], [b]) => b.length - a.length))
      path.slice(0, -1).reduce((above, key) => above[key], descriptor)[path.at(-1)] = structuredClone(value);
    return descriptor;
  });
  const rows = [...mutants.map((_, at) => `m${at}.json`), ...ROWS, 'other'];
  const folder = folderWith({
    ...Object.fromEntries(mutants.map((descriptor, at) => [`m${at}.json`, descriptor])),
    ...simplePackage('other', { version: '1.0.0' }),
    'data.csv': 'id\n1\n2\n3\n',
    'logo.png': '\x89PNG\0',
    'catalog.csv': `url\n${rows.join('\n')}\n`,
  });
  const { site, stderr } = await buildIn(folder, ['--site', 'https://example.org/']);
  const { packages } = readJson(site, 'report.json');
  assert.deepEqual(
    packages.filter(({ page }) => !existsSync(join(site, page))),
    [],
  );
  const isTold = (row) => packages.some(({ source }) => source.startsWith(row)) || stderr.includes(`"${row}"`);
  assert.deepEqual(
    rows.filter((row) => /^m\d/.test(row) && !isTold(row)),
    [],
  );
  const afterMutants = packages.length - packages.findLastIndex(({ source }) => /^m\d/.test(source)) - 1;
  const notes = stderr.match(/catalog\.csv, line \d+/g).length;
  assert.deepEqual([afterMutants + notes, packages.at(-1).status], [rows.length - mutants.length, 'valid']);
});

test('of two rows without versions or dates, neither is called newer, and both are listed', async () => {
  const files = { ...simplePackage('old', { name: 'same' }), ...simplePackage('new', { name: 'same' }) };
  const { site } = await buildIn(folderWith({ ...files, 'catalog.csv': 'url,owner\nold,me\nnew,me\n' }));
  const notices = ['same', 'same-2'].flatMap((slug) => textsOf(pageOf(site, `packages/${slug}/`), '.notice, #changes'));
  assert.deepEqual([notices, textsOf(pageOf(site, 'packages/'), 'main h2').length], [[], 2]);
});
