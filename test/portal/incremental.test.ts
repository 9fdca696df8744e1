import assert from 'node:assert/strict';
import { cpSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { differences, fields, folderWith, ROOT, read, readJson, simplePackage, write } from '../support/files.ts';
import { PORTAL } from '../support/portal.ts';
import { buildIn, cli, start, succeed } from '../support/product.ts';
import { serve } from '../support/server.ts';

const referring = {
  name: 'data',
  path: 'data.csv',
  schema: {
    fields: fields('id:integer', 'label'),
    foreignKeys: [{ fields: ['id'], reference: { package: 'codes', resource: 'data', fields: ['id'] } }],
  },
};
const folder = folderWith({
  ...simplePackage('codes'),
  ...simplePackage('user', { resources: [referring] }),
  ...simplePackage('other', { resources: [{ name: 'data', path: 'data.csv', schema: 'schema.json' }] }),
  'other/schema.json': { fields: fields('id:integer', 'label') },
  ...simplePackage('still'),
  'catalog.csv': 'url\ncodes\nuser\nother\nstill\n',
});
const site = join(folder, 'dist');
const inodeOf = (path) => statSync(join(site, path)).ino;
const statuses = () => readJson(site, 'report.json').packages.map(({ status }) => status);
await buildIn(folder);

/** Rebuilds, compares with a cold build, and says if the pages of the untouched package were kept. */
async function rebuild(args = []) {
  const before = inodeOf('packages/still/data/index.html');
  const cold = folderWith();
  await Promise.all([
    buildIn(folder, args),
    buildIn(folder, [...args, '--out', join(cold, 'dist'), '--cache', join(cold, 'cache')]),
  ]);
  assert.deepEqual(differences(site, join(cold, 'dist')), []);
  return before === inodeOf('packages/still/data/index.html');
}

test('a rebuild with nothing changed leaves the site as it is', async () => {
  const home = inodeOf('index.html');
  await buildIn(folder);
  assert.equal(inodeOf('index.html'), home);
});

test('a rebuild equals a cold build after a change to data, also in a referenced package', async () => {
  write(folder, { 'codes/data.csv': 'id,label\n1,one\n3,two\n' });
  assert.deepEqual([await rebuild(), statuses()], [true, ['valid', 'invalid', 'valid', 'valid']]);
});

test('and after a change to a schema', async () => {
  write(folder, { 'other/schema.json': { fields: fields('id:integer', 'label:date') } });
  assert.deepEqual([await rebuild(), statuses()[2]], [true, 'invalid']);
});

test('and after a row is removed', async () => {
  write(folder, { 'catalog.csv': 'url\nuser\nother\nstill\n' });
  assert.deepEqual([await rebuild(), statuses()], [true, ['incomplete', 'invalid', 'valid']]);
});

test('and after someone has edited or removed files of the site', async () => {
  write(site, { 'packages/other/index.html': 'edited' });
  rmSync(join(site, 'assets/site.js'));
  assert.equal(await rebuild(), true);
});

test('and after a change to an option', async () => {
  assert.equal(await rebuild(['--title', 'Renamed']), false);
});

test('another version of the product reuses nothing that the last one worked out', async () => {
  const product = folderWith({ 'package.json': { ...readJson(ROOT, 'package.json'), version: '99.0.0' } });
  for (const name of ['bin', 'src']) cpSync(join(ROOT, name), join(product, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(product, 'node_modules'));
  write(product, {
    'src/table/scan.ts': read(ROOT, 'src/table/scan.ts').replace('PREVIEW_ROWS = 50', 'PREVIEW_ROWS = 1'),
  });
  const build = (...args) =>
    succeed(
      start(
        process.execPath,
        [join(product, 'bin/datashelf.js'), 'build', '--offline', '--title', 'Renamed', ...args],
        folder,
      ).ended,
    );
  await Promise.all([build(), build('--out', 'cold', '--cache', 'cold-cache')]);
  assert.deepEqual(differences(site, join(folder, 'cold')), []);
  assert.match(read(site, 'packages/still/data/index.html'), /The first 1 of 2 rows/);
});

test('the same input gives the same bytes, in any folder, time zone or locale', async () => {
  const build = (TZ, LC_ALL) =>
    buildIn(folderWith(PORTAL), ['--portable', '--site', 'https://example.org/'], {
      TZ,
      LC_ALL,
      LANG: LC_ALL,
      SOURCE_DATE_EPOCH: '1700000000',
    });
  const [one, other] = await Promise.all([
    build('Pacific/Kiritimati', 'tr_TR.UTF-8'),
    build('America/St_Johns', 'ar_EG.UTF-8'),
  ]);
  assert.deepEqual(differences(one.site, other.site), []);
});

test('shards, merged by copying and built offline, give the site of a single build', async () => {
  const server = await serve(
    {},
    {
      folder: write(folder, {
        'gappy/datapackage.json': { name: 'gappy', image: 'logo.svg', resources: [{ name: 'gone', path: 'gone.csv' }] },
        'gappy/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
      }),
    },
  );
  const work = folderWith({
    'catalog.csv': `url\n${['codes', 'user', 'other', 'gappy', 'lost'].map((name) => `${server.url}${name}/\n`).join('')}`,
  });
  const online = ['--only-hosts', '127.0.0.1'];
  const shares = [];
  for (const shard of [1, 2]) {
    const { stdout } = await cli(work, [
      'validate',
      '--json',
      '--shard',
      `${shard}/2`,
      '--cache',
      `cache-${shard}`,
      ...online,
    ]);
    shares.push(JSON.parse(stdout).packages.map(({ slug }) => slug));
    cpSync(join(work, `cache-${shard}`), join(work, 'merged'), { recursive: true });
  }
  assert.deepEqual(shares, [
    ['codes', 'other', 'lost'],
    ['user', 'gappy'],
  ]);
  const single = await buildIn(work, [...online, '--mirror']);
  await server.close();
  assert.deepEqual(
    differences(single.site, (await buildIn(work, ['--cache', 'merged', '--out', 'sharded', '--mirror'])).site),
    [],
  );
});
