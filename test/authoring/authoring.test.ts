import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { add, init, remove } from '../../src/index.ts';
import { fields, folderWith, read, readJson, simplePackage, write } from '../support/files.ts';
import { PORTAL } from '../support/portal.ts';
import { cli, succeed } from '../support/product.ts';
import { serve } from '../support/server.ts';

const optionsIn = (cwd, more) => ({ cwd, onlyHosts: '127.0.0.1', cache: folderWith(), ...more });

test('init infers encoding, dialect, types and hashes, from globs and URLs', async () => {
  const server = await serve({ 'far.tsv': 'a\tb\n1\t2\n' });
  const cwd = folderWith({
    'data/Prices 2020.csv': iconv.encode('Prices of note\ncode;été;day\n007;1,5;2020-01-01\n', 'latin1'),
    'data/skip.txt': '',
  });
  const { report } = await init(['data/*.csv', `${server.url}far.tsv`], optionsIn(cwd, { name: 'prices' }));
  const {
    $schema,
    resources: [{ hash, bytes, ...local }, remote],
  } = readJson(cwd, 'datapackage.json');
  assert.deepEqual(local, {
    name: 'prices-2020',
    title: 'Prices 2020',
    description: 'Prices of note',
    path: 'data/Prices 2020.csv',
    type: 'table',
    format: 'csv',
    mediatype: 'text/csv',
    encoding: 'windows-1252',
    dialect: { delimiter: ';', headerRows: [2] },
    schema: { fields: fields('code', { name: 'été', type: 'number', decimalChar: ',' }, 'day:date') },
  });
  assert.match(`${$schema} ${hash} ${bytes} ${remote.path}`, /2\.0\/datapackage\.json sha256:\w{64} 47 http.*far\.tsv/);
  assert.deepEqual(report.packages[0].findings, []);
});

test('init describes a file of every format so that it validates', async () => {
  const cwd = join(
    folderWith(Object.fromEntries(Object.entries(PORTAL).filter(([path]) => /^formats\/towns/.test(path)))),
    'formats',
  );
  const [{ findings, resources }] = (await init('*', optionsIn(cwd))).report.packages;
  assert.deepEqual([findings, resources.filter(({ rows }) => rows === 3).length], [[], 6]);
});

test('on an existing descriptor init adds, and keeps what people wrote, comments too', async () => {
  const cwd = folderWith({
    'a.csv': 'id,extra\n1,x\n',
    'b.csv': 'n\n1\n',
    'datapackage.yaml':
      '# Ours\nname: mine\nresources:\n  - name: first # the main one\n    path: a.csv\n    bytes: 1\n    schema:\n      fields:\n        - {name: id, type: string, description: A code}\n',
  });
  const { added, updated, report } = await init([], optionsIn(cwd));
  assert.deepEqual(
    [added, updated, report.packages[0].findings, report.packages[0].resources[0].fields],
    [['b.csv'], ['a.csv'], [], ['id', 'extra']],
  );
  const text = read(cwd, 'datapackage.yaml');
  assert.match(text, /^# Ours\nname: mine\n.*first # the main one.*type: string.*A code/s);
  await init([], optionsIn(cwd));
  assert.equal(read(cwd, 'datapackage.yaml'), text);
});

test('init names what is wrong with a file, and still describes the others', async () => {
  const cwd = folderWith({ 'good.csv': 'a\n1\n', 'empty.csv': '', 'ragged.csv': 'a,b\n1,2\n1,2,3\n4,5\n' });
  const { code, stdout, stderr } = await cli(cwd, ['init', '--offline']);
  assert.match(stderr + stdout, /empty\.csv was left out\. The file is empty.*\[extra-cell\] ragged, row 3/s);
  assert.deepEqual(
    [code, readJson(cwd, 'datapackage.json').resources.map(({ name }) => name)],
    [1, ['good', 'ragged']],
  );
});

for (const [encoding, addBOM] of [
  ['utf-8', true],
  ['utf-16le', true],
  ['windows-1252', false],
]) {
  test(`add and remove keep every other byte of a catalog in ${encoding}`, async () => {
    const before = 'Our catalog;;\r\nOwner;Note;URL\r\n"Zürich; Stadt";"two\r\nlines";a\r\n\r\n';
    const encode = (text) => iconv.encode(text, encoding, { addBOM });
    const cwd = folderWith({
      ...simplePackage('a'),
      ...simplePackage('new', { name: 'fresh' }),
      'catalog.csv': encode(before),
    });
    const bytes = () => readFileSync(join(cwd, 'catalog.csv'));
    await add('./new/', optionsIn(cwd, { owner: 'Genève; Ville' }));
    assert.deepEqual(bytes(), encode(`${before}"Genève; Ville";;new\r\n`));
    assert.equal((await add('new/datapackage.json', optionsIn(cwd))).added, false);
    await remove('fresh', optionsIn(cwd));
    assert.deepEqual(bytes(), encode(before));
    await remove('a', optionsIn(cwd));
    assert.deepEqual(bytes(), encode('Our catalog;;\r\nOwner;Note;URL\r\n\r\n'));
  });
}

test('add refuses an invalid package unless forced, and gives a new column a header', async () => {
  const cwd = folderWith({ ...simplePackage('bad', {}, 'id,label\nx,y\n'), 'catalog.csv': 'url\nother' });
  assert.deepEqual([(await cli(cwd, ['add', 'bad', '--offline'])).code, read(cwd, 'catalog.csv')], [1, 'url\nother']);
  await add('bad', optionsIn(cwd, { force: true, keywords: 'a,b' }));
  assert.equal(read(cwd, 'catalog.csv'), 'url,keywords\nother\nbad,"a, b"\n');
});

test('remove takes out one version, and never guesses which', async () => {
  const cwd = folderWith({
    ...simplePackage('one', { name: 'p', version: '1.0.0' }),
    ...simplePackage('two', { name: 'p', version: '2.0.0' }),
  });
  write(cwd, { 'catalog.csv': 'url\none\ntwo\n' });
  await assert.rejects(remove('p', optionsIn(cwd)), /p@2\.0\.0 \(two\), p@1\.0\.0 \(one\)/);
  await remove('p@1', optionsIn(cwd));
  assert.equal(read(cwd, 'catalog.csv'), 'url\ntwo\n');
});

test('init writes the spellings that it inferred, tells of a doubt, and its package is valid', async () => {
  const folder = folderWith({ 'a.csv': 'n;fee;day\n5.602;1,50 €;01/02/2024\nk.A.;2,75 €;03/04/2024\n' });
  const { stderr } = await succeed(cli(folder, ['init']));
  assert.deepEqual(readJson(folder, 'datapackage.json').resources[0].schema.fields, [
    { name: 'n', type: 'integer', groupChar: '.', missingValues: ['', 'k.A.'] },
    { name: 'fee', type: 'number', decimalChar: ',', bareNumber: false, unit: '€' },
    { name: 'day', type: 'string' },
  ]);
  assert.match(stderr, /a\.csv: Two readings fit "day"/);
  await succeed(cli(folder, ['validate', '.', '--offline']));
});
