import assert from 'node:assert/strict';
import { rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderStamp } from '../../src/source/folder-stamp.ts';
import { differences, fields, filesIn, folderWith, readJson, simplePackage, write } from '../support/files.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const NAMES = ['target', 'twin', 'named', 'edited', 'renamed', 'still'];
const LATER = Date.now() + 3_600_000;
const server = await serve({ 'far.csv': 'id\n1\n' });
const ONLINE = ['--only-hosts', '127.0.0.1'];
const catalogOf = (...rows) => `url\n${[...rows, 'far', 'inline'].join('\n')}\n`;
const folder = folderWith({
  ...Object.assign({}, ...NAMES.map((name) => simplePackage(name, { version: '1.0.0', id: `id-${name}` }))),
  'far/datapackage.json': { name: 'far', resources: [{ name: 'far', path: `${server.url}far.csv` }] },
  'inline/datapackage.json': { name: 'inline', resources: [{ name: 'rows', data: [{ id: 1 }] }] },
  'catalog.csv': catalogOf(...NAMES),
});
const cache = join(folder, '.datashelf-cache/v1');
const reportOf = (slug) => readJson(folder, 'dist/report.json').packages.find((each) => each.slug === slug);
const lastGoodCopies = () => filesIn(join(cache, 'descriptors')).length;
// A file that has only just been written is never taken to be unchanged.
await sleep(2600);
await buildIn(folder, ONLINE);

async function assertRebuildIsCold() {
  const cold = folderWith();
  const [{ site }] = await Promise.all([
    buildIn(folder, ONLINE),
    buildIn(folder, [...ONLINE, '--out', join(cold, 'dist'), '--cache', join(cold, 'cache')]),
  ]);
  assert.deepEqual(differences(site, join(cold, 'dist')), []);
}

test('an unchanged package is not opened, unless some of it is on another host', async () => {
  // Opening a descriptor stores its last good copy.
  rmSync(join(cache, 'descriptors'), { recursive: true });
  server.routes['far.csv'] = 'id\n1\n2\n';
  await assertRebuildIsCold();
  assert.deepEqual([lastGoodCopies(), reportOf('far').resources[0].rows], [1, 2]);
});

test('a cache that has lost what such a package needs costs only time', async () => {
  for (const shelf of ['files', 'resources', 'packages']) {
    for (const path of [join(cache, shelf), join(folder, 'dist')]) rmSync(path, { recursive: true });
    await assertRebuildIsCold();
  }
});

test('an edit is seen although the file keeps its size and its time', async () => {
  const file = join(folder, 'edited/data.csv');
  const { atime, mtime, size } = statSync(file);
  write(folder, { 'edited/data.csv': 'id,label\nx,one\n2,two\n' });
  utimesSync(file, atime, mtime);
  assert.equal(statSync(file).size, size);
  await assertRebuildIsCold();
  assert.equal(reportOf('edited').status, 'invalid');
});

test('it is read after all when another package comes to bear on it', async () => {
  const foreignKeys = [{ fields: ['id'], reference: { package: 'target', resource: 'data', fields: ['id'] } }];
  write(folder, {
    ...simplePackage('user', {
      resources: [{ name: 'data', path: 'data.csv', schema: { fields: fields('id:integer', 'label'), foreignKeys } }],
    }),
    ...simplePackage('twin-2', { name: 'twin', version: '2.0.0' }),
    ...simplePackage('same-id', { id: 'id-named' }),
    // It takes the slug of the row after it.
    ...simplePackage('edited', { name: 'renamed' }),
    'catalog.csv': `${catalogOf(...NAMES)}user\ntwin-2\nsame-id\n`,
  });
  await assertRebuildIsCold();
  assert.deepEqual([reportOf('user').status, reportOf('named').findings[0].code], ['valid', 'duplicate-id']);
  // And again once nothing does any more.
  write(folder, { 'catalog.csv': catalogOf(...NAMES) });
  await assertRebuildIsCold();
});

test('a folder has no stamp while a file in it is new, or if it holds a link', () => {
  const own = folderWith({ 'a/b.csv': '1' });
  const stamp = folderStamp(own, LATER);
  assert.deepEqual([folderStamp(own), typeof stamp], [undefined, 'string']);
  write(own, { 'a/README.md': '' });
  assert.notEqual(folderStamp(own, LATER), stamp);
  symlinkSync('b.csv', join(own, 'a/link.csv'));
  assert.equal(folderStamp(own, LATER), undefined);
});
