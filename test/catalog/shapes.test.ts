import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { withPlainDates } from '../../src/catalog/dates.ts';
import { fields, folderWith, simplePackage, zip } from '../support/files.ts';
import { check } from '../support/product.ts';
import { redirectTo, serve } from '../support/server.ts';

const PACKAGES = { ...simplePackage('a'), ...simplePackage('b') };
const summary = ({ packages }) => packages.map(({ slug, status }) => `${slug} ${status}`);
const checkCatalog = (name, content, more = {}) =>
  check(join(folderWith({ ...PACKAGES, ...more, [name]: content }), name));
const inline = (name) => ({ name, resources: [{ name: 'data', path: `${name}/data.csv` }] });

for (const [how, content] of Object.entries({
  'with a byte order mark and CRLF': '\uFEFFurl,owner\r\na,x\r\nb,y\r\n',
  'in UTF-16 with tabs': iconv.encode('owner\turl\nx\ta\ny\tb\n', 'utf-16le', { addBOM: true }),
  'with semicolons, capitals, spaces and blank rows': ' Owner ; URL \n;\n x ; a \n\n y ; b/datapackage.json\n;\n',
  'with a title and a sep= line': 'sep=;\nOur packages, 2026;\n\nurl;owner\na;x\nb;y',
  'without a header': 'a\nb\n',
  'with bare carriage returns and backslashes': 'url\ra\\datapackage.json\r.\\b\r',
  'with comments': 'url\n# gone\na\nb\n',
})) {
  test(`a catalog saved ${how} lists its packages`, async () => {
    assert.deepEqual(summary(await checkCatalog('catalog.csv', content)), ['a valid', 'b valid']);
  });
}

for (const [shape, name, content, more] of [
  ['a list of URLs', 'list.txt', '\na/\nb/datapackage.json\n'],
  ['an array of descriptors', 'catalog.json', [inline('a'), inline('b')]],
  ['an object of descriptors', 'catalog.json', { one: inline('a'), two: inline('b') }],
  ['a versioned object', 'catalog.json', { dataPackageCatalogVersion: '1', dataPackages: [inline('a'), inline('b')] }],
  [
    'a dpm index',
    'index.json',
    { version: 1, datasets: { a: { 1: { bundles: [{ url: 'a' }] } }, b: { 1: { metadata: inline('b') } } } },
  ],
  [
    'a package of packages',
    'datapackage.json',
    { profile: 'data-package-catalog', resources: [{ path: 'a/datapackage.json', format: 'json' }, inline('b')] },
  ],
  [
    'a package whose table is the catalog',
    'datapackage.json',
    { name: 'registry', resources: [{ path: 'rows.csv', schema: { fields: fields('url', 'owner') } }] },
    { 'rows.csv': 'url,owner\na,x\nb,y\n' },
  ],
]) {
  test(`${shape} is a catalog`, async () => {
    assert.deepEqual(summary(await checkCatalog(name, content, more)), ['a valid', 'b valid']);
  });
}

test('an ordinary table with a url column is not a catalog', async () => {
  const descriptor = {
    name: 'sites',
    resources: [{ name: 'sites', path: 'sites.csv', schema: { fields: fields('name', 'url') } }],
  };
  assert.deepEqual(summary(await checkCatalog('datapackage.json', descriptor, { 'sites.csv': 'name,url\nx,a\n' })), [
    'sites valid',
  ]);
});

test('a folder is searched for descriptors of each kind, and JSON wins over YAML', async () => {
  const yaml = (name) => `name: ${name}\nresources:\n  - {name: d, data: [[a], [1]]}\n`;
  const folder = folderWith({
    ...simplePackage('a'),
    'a/datapackage.yaml': yaml('loser'),
    'deep/b/datapackage.yml': yaml('b'),
    'c/package.json': { name: 'c', resources: [{ name: 'd', data: [] }] },
    'code/package.json': { name: 'code' },
    'node_modules/x/datapackage.json': {},
  });
  assert.deepEqual(summary(await check(folder)), ['a valid', 'c valid', 'b valid']);
});

test('catalogs may list one another; a cycle ends, and repeats and odd columns get a note', async () => {
  const result = await checkCatalog('catalog.csv', 'url,ownr\na\nmore/list.csv\na/datapackage.json\n', {
    'more/list.csv': 'url\n../b\n../catalog.csv\n',
  });
  assert.deepEqual(summary(result), ['a valid', 'b valid']);
  assert.match(
    result.warnings.join('\n'),
    /"ownr" is ignored\. Did you mean "owner"\?.*list\.csv, line 3.*catalog\.csv, line 4: "a\/datapackage.json" is listed already/s,
  );
});

test('a bad row costs only itself', async () => {
  const result = await checkCatalog('catalog.csv', 'url\ngone/\nhttp://[oops\nftp://x/y\nbroken\na\n', {
    'broken/datapackage.json': '{"name": oops}',
  });
  assert.deepEqual(
    result.packages.map(({ status }) => status),
    ['unavailable', 'unavailable', 'unavailable', 'unavailable', 'valid'],
  );
});

for (const [content, message] of [
  ['', /is empty/],
  ['link,name\na,x\n', /no "url" column/],
  ['url\na\n"b\n', /line 3: a quote/],
  ['<!doctype html><p>', /HTML page/],
]) {
  test(`an unusable catalog is refused: ${message}`, async () => {
    await assert.rejects(checkCatalog('catalog.csv', content), { name: 'UsageError', message });
  });
}

test('url_optional is the second place to look, and base is where paths start', async () => {
  const result = await checkCatalog('catalog.csv', 'url,url_optional,base\ngone/,a,\nmeta/b.json,,b\n', {
    'meta/b.json': PACKAGES['b/datapackage.json'],
  });
  assert.deepEqual(summary(result), ['a valid', 'b valid']);
});

test('a zipped package is read, from disk or from a server', async () => {
  const archive = await zip({ '__MACOSX/a/._datapackage.json': 'x', ...simplePackage('a') });
  const server = await serve({ 'a.zip': archive });
  for (const source of [join(folderWith({ 'a.zip': archive }), 'a.zip'), `${server.url}a.zip`])
    assert.equal((await check(source)).packages[0].resources[0].rows, 2);
  assert.equal(server.requests.length, 1);
});

test('a remote catalog finds folders, and paths start where a redirect ends', async () => {
  const server = await serve({
    'catalog.csv': 'url\nold/datapackage.json\ny\n',
    'old/datapackage.json': redirectTo('/new/datapackage.json'),
    'new/datapackage.json': { name: 'moved', resources: [{ name: 'd', path: 'd.csv', schema: 's.json' }] },
    'new/s.json': { fields: fields('n:integer') },
    'new/d.csv': 'n\n1\n',
    'y/datapackage.yaml': 'resources: [{name: d, data: [[a], [1]]}]',
  });
  assert.deepEqual(summary(await check(`${server.url}catalog.csv`)), ['moved valid', 'y valid']);
});

test('slugs are safe, distinct and readable, and the earlier row keeps its own', async () => {
  const names = [
    'GDP',
    'gdp',
    'core/gdp',
    'doi/10.5281/zenodo.1',
    '人口 統計',
    'Größe',
    'index.html',
    '../..',
    'CON',
    '_files',
    'gdp-2',
  ];
  const files = Object.assign({}, ...names.map((_, at) => simplePackage(`p${at}`)));
  const { packages } = await checkCatalog(
    'catalog.csv',
    `url,name\n${names.map((name, at) => `p${at},${name}`).join('\n')}`,
    files,
  );
  assert.deepEqual(
    packages.map(({ slug }) => slug),
    [
      'gdp',
      'gdp-2',
      'core-gdp',
      'doi-10-5281-zenodo-1',
      '人口-統計',
      'grosse',
      'index-html',
      'package',
      'con-package',
      'files',
      'gdp-2-2',
    ],
  );
});

test('dates are read as a spreadsheet saved them, and one in doubt is left out with a note', () => {
  const read = (...texts) => {
    const notes = [];
    const rows = texts.map((text, at) => ({ url: 'a', last_updated: text, line: at + 2 }));
    return [withPlainDates(rows, 'catalog.csv', notes).map((row) => row.last_updated), notes.join()];
  };
  assert.deepEqual(read('15/01/2024', '01/02/2024', '2024-03-01'), [['2024-01-15', '2024-02-01', '2024-03-01'], '']);
  assert.deepEqual(read('1/15/2024', '1/2/2024'), [['2024-01-15', '2024-01-02'], '']);
  assert.deepEqual(read('01.02.2024', '3 Mar 2024'), [['2024-02-01', '2024-03-03'], '']);
  const [days, note] = read('01/02/2024', '45306', '05/05/2024');
  assert.deepEqual(days, [undefined, undefined, '2024-05-05']);
  assert.match(note, /line 2: the date "01\/02\/2024" is unclear, and was left out with 1 more/);
});

test('a damaged letter in a catalog or a descriptor is reported with its line', async () => {
  const damaged = (before, after) => Buffer.concat([Buffer.from(before), Buffer.of(0xeb), Buffer.from(after)]);
  const { warnings, packages } = await checkCatalog('catalog.csv', damaged('url,owner\nc,Café Zo', ' é\n'), {
    'c/datapackage.json': damaged('{"resources": [{"name": "r", "data": []}],\n"title": "Café Zo', ' é"}'),
  });
  assert.match(warnings.join(), /catalog\.csv, line 2: some bytes are not valid text/);
  assert.match(JSON.stringify(packages[0].findings), /datapackage\.json, line 2: some bytes are not valid text/);
});
