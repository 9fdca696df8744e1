import assert from 'node:assert/strict';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  differences,
  filesIn,
  folderWith,
  ROOT,
  read,
  releasedFolder,
  simplePackage,
  write,
} from '../support/files.ts';
import { buildIn, cli, start, succeed } from '../support/product.ts';

const SOURCES = { ...simplePackage('a'), ...simplePackage('b'), 'catalog.csv': 'url\na\nb\n' };
const MINE = {
  'about/report.pdf': 'report',
  'assets/mine.pdf': 'mine',
  'assets/mine.js': 'script',
  'pagefind/notes.txt': 'notes',
  'packages/a/deep/er/notes.txt': 'deep',
  'packages/b/data/extra.csv': 'in a package that goes',
  'packages/source/datapackage.json': '{"name": "source"}',
  'packages/source/index.html': '<h1>Mine</h1>',
};
const CHANGE = { 'content/about.md': '# About', 'catalog.csv': 'url\na\n' };
const contents = (site) => Object.fromEntries(Object.keys(MINE).map((path) => [path, read(site, path)]));

async function built() {
  const folder = folderWith(SOURCES);
  await buildIn(folder);
  return folder;
}

const AGES = {
  'a site': built,
  'a site whose cache is gone': async () => {
    const folder = await built();
    rmSync(join(folder, '.datashelf-cache'), { recursive: true });
    return folder;
  },
  'a site of the last release': releasedFolder,
};

for (const [kind, make] of Object.entries(AGES)) {
  test(`in ${kind}, the owner's files stay at any depth, ours are cleared, and the folder keeps its mode`, async () => {
    const folder = await make();
    const site = join(folder, 'dist');
    write(site, MINE);
    mkdirSync(join(site, 'assets/empty'));
    symlinkSync('../../a', join(site, 'assets/link'));
    chmodSync(site, 0o750);
    write(folder, CHANGE);
    const [{ stderr }, cold] = await Promise.all([
      buildIn(folder),
      buildIn(folder, ['--out', 'cold', '--cache', 'other']),
    ]);
    assert.deepEqual(contents(site), MINE);
    assert.deepEqual(
      [readlinkSync(join(site, 'assets/link')), existsSync(join(site, 'assets/empty'))],
      ['../../a', true],
    );
    rmSync(join(site, 'assets/link'));
    assert.deepEqual(differences(site, cold.site), Object.keys(MINE).sort());
    assert.equal(statSync(site).mode & 0o777, 0o750);
    assert.doesNotMatch(stderr, /differed/);
  });
}

test("a file of the owner's where a page must go stops the build, and is named", async () => {
  const folder = folderWith(SOURCES);
  const { site } = await buildIn(folder);
  write(site, { 'about/index.html': 'my own', 'packages/c': 'a file' });
  write(folder, { ...simplePackage('c'), 'content/about.md': '# About', 'catalog.csv': 'url\na\nc\n' });
  const { code, stderr } = await cli(folder, ['build', '--offline']);
  assert.deepEqual([code, read(site, 'about/index.html'), existsSync(join(site, 'packages/b'))], [2, 'my own', true]);
  assert.match(stderr, /"about\/index\.html", "packages\/c" in .*did not write/);
});

test('a page that the owner edited is kept beside the site, and their robots.txt stands', async () => {
  const folder = folderWith(SOURCES);
  const { site } = await buildIn(folder);
  write(site, { 'index.html': 'my home page', 'robots.txt': 'Disallow: /' });
  assert.match((await buildIn(folder)).stderr, /1 file in the site differed.*dist\.kept: "index\.html"/);
  await buildIn(folder, ['--title', 'Again']);
  assert.deepEqual([read(folder, 'dist.kept/index.html'), read(site, 'robots.txt')], ['my home page', 'Disallow: /']);
  assert.match(read(site, 'index.html'), /Again/);
  assert.ok(filesIn(site).includes('.nojekyll'));
});

test("killed after the swap, a build leaves the owner's files for the next to put back", async () => {
  const folder = folderWith(SOURCES);
  const { site } = await buildIn(folder);
  write(site, MINE);
  await buildIn(folder, ['--out', 'next']);
  mkdirSync(join(folder, '.dist.datashelf-99999999-x'));
  renameSync(site, join(folder, '.dist.datashelf-99999999-x/old-0'));
  renameSync(join(folder, 'next'), site);
  await buildIn(folder);
  assert.deepEqual(contents(site), MINE);
});

test("under Astro too, only what a build wrote is cleared, and the site's own files are not replaced", async () => {
  const folder = folderWith({
    ...SOURCES,
    'package.json': { type: 'module' },
    'astro.config.mjs': `import datashelf from ${JSON.stringify(join(ROOT, 'src/index.ts'))};\nexport default { integrations: [datashelf({ offline: true })] };`,
    'public/catalog.json': 'my catalog',
    'src/pages/old.astro': '<h1>Old</h1>',
  });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const astro = () =>
    start(process.execPath, [join(ROOT, 'node_modules/.bin/astro'), 'build'], folder, { ASTRO_TELEMETRY_DISABLED: '1' })
      .ended;
  const { stdout, stderr } = await succeed(astro());
  const site = write(join(folder, 'dist'), MINE);
  assert.match(stdout + stderr, /lacks its "catalog\.json"/);
  rmSync(join(write(folder, CHANGE), 'src/pages/old.astro'));
  await succeed(astro());
  assert.deepEqual([contents(site), read(site, 'catalog.json')], [MINE, 'my catalog']);
  assert.deepEqual(
    filesIn(site).filter((path) => /^(?:old|packages\/b)\//.test(path)),
    ['packages/b/data/extra.csv'],
  );

  rmSync(join(folder, 'node_modules'));
  write(folder, { 'node_modules/astro/package.json': { name: 'astro', version: '6.4.0' } });
  const { datashelf } = await import('../../src/index.ts');
  await assert.rejects(
    datashelf().hooks['astro:config:setup']({ config: { root: new URL(`file://${folder}/`) } }),
    /needs Astro 7, and this site has 6\.4\.0/,
  );
});

test("in a site of the last release, an edited file and a copy of a package's pages are the owner's", async () => {
  const folder = releasedFolder();
  const site = write(join(folder, 'dist'), { 'assets/site.css': 'my colours' });
  cpSync(join(site, 'packages/b'), join(site, 'packages/b-2025'), { recursive: true });
  const archived = filesIn(join(site, 'packages/b-2025'));
  await buildIn(folder);
  assert.deepEqual(
    [filesIn(join(site, 'packages/b-2025')), read(folder, 'dist.kept/assets/site.css')],
    [archived, 'my colours'],
  );
});
