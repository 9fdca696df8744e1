import assert from 'node:assert/strict';
import { chmodSync, cpSync, existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { differences, filesIn, folderWith, ROOT, read, readJson, simplePackage, write } from '../support/files.ts';
import { brokenLinks, pageOf, textsOf } from '../support/pages.ts';
import { buildIn, start, succeed } from '../support/product.ts';

const DATA = {
  ...simplePackage('a', { description: 'Some **bold** text.' }, 'id,label\n1,one\n'),
  'a/datapackage.json': {
    name: 'a',
    description: '**Bold**',
    resources: [
      { name: 'data', path: 'data.csv' },
      { name: 'places', data: [{ lat: 1, lon: 2 }] },
    ],
  },
  'catalog.csv': 'url\na\n',
};
// Offline: everything comes from the npm cache that `npm ci` filled.
const attempt = (cwd, [command, ...args], env) =>
  start(command, args, cwd, { npm_config_offline: 'true', ASTRO_TELEMETRY_DISABLED: '1', ...env }).ended;
const run = (...args) => succeed(attempt(...args));

const repository = folderWith();
for (const name of [
  'bin',
  'src',
  'scripts',
  'content',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'README.md',
  'LICENSE',
  '.gitignore',
])
  cpSync(join(ROOT, name), join(repository, name), { recursive: true });
for (const args of [
  ['init'],
  ['add', '.'],
  ['-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '-m', 'All'],
])
  await run(repository, ['git', ...args]);
const tarball = join(
  repository,
  (await run(ROOT, ['npm', 'pack', '--silent', '--pack-destination', repository])).stdout.trim().split('\n').at(-1),
);

async function installed(spec) {
  // Our lock file keeps npm to the versions that its cache holds.
  const lock = readJson(ROOT, 'package-lock.json');
  const { dependencies } = lock.packages[''];
  const folder = folderWith({
    ...DATA,
    'package.json': { type: 'module', dependencies },
    'package-lock.json': { ...lock, packages: { ...lock.packages, '': { dependencies } } },
  });
  await run(folder, ['npm', 'install', '--allow-git=all', spec]);
  return folder;
}

const expected = (await buildIn(folderWith(DATA))).site;
const fromTarball = await installed(tarball);

for (const [kind, install] of Object.entries({
  'a tarball': async () => fromTarball,
  'a git URL': () => installed(`git+${pathToFileURL(repository)}`),
})) {
  test(`installed from ${kind}, npx datashelf builds the same pages and leaves only the site and the cache`, async () => {
    const folder = await install();
    const [before, modules] = [readdirSync(folder), readdirSync(join(folder, 'node_modules'))];
    await run(folder, ['npx', 'datashelf', 'build', '--offline']);
    assert.deepEqual(
      [readdirSync(folder).filter((name) => !before.includes(name)), readdirSync(join(folder, 'node_modules'))],
      [['.datashelf-cache', 'dist'], modules],
    );
    assert.deepEqual(
      // The minifier picks other names in compiled code, and the marker holds the scripts' checksums.
      differences(join(folder, 'dist'), expected).filter((file) => !/^(?:assets\/.*\.js|\.datashelf)$/.test(file)),
      [],
    );
    assert.deepEqual(
      readdirSync(join(folder, 'node_modules/datashelf'))
        .filter((name) => name !== 'node_modules')
        .sort(),
      ['LICENSE', 'README.md', 'bin', 'lib', 'package.json'],
    );
  });
}

test('on an old Node the command says so, and runs again on the one that npm gives', async () => {
  const tools = folderWith({ npm: `#!/bin/sh\necho '${process.execPath}'\n` });
  chmodSync(join(tools, 'npm'), 0o755);
  const old = ['--import', 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"20.0.0"})'];
  const { stdout, stderr } = await run(
    fromTarball,
    [process.execPath, ...old, 'node_modules/datashelf/bin/datashelf.js', 'validate', '--offline'],
    { PATH: tools + delimiter + process.env.PATH },
  );
  assert.match(stderr + stdout, /needs Node 22.*this is 20\.0\.0.*1 valid/s);
});

test('on an old Node with no newer one at hand, --offline does not claim to run on one', async () => {
  const tools = folderWith({ npm: '#!/bin/sh\nexit 1\n' });
  chmodSync(join(tools, 'npm'), 0o755);
  const old = ['--import', 'data:text/javascript,Object.defineProperty(process.versions,"node",{value:"22.23.3"})'];
  const command = [process.execPath, ...old, 'node_modules/datashelf/bin/datashelf.js', 'validate', '--offline'];
  const { code, stderr } = await attempt(fromTarball, command, { PATH: tools + delimiter + process.env.PATH });
  assert.deepEqual([code, stderr.includes('Running on')], [2, false]);
  assert.match(stderr, /needs Node 22\.23\.4 or later/);
});

const config = (options) =>
  `import datashelf from 'datashelf';\nexport default { site: 'https://example.org', base: '/mine', integrations: [datashelf(${options})] };`;

test("the integration adds the portal to someone's own site, under a prefix", async () => {
  write(fromTarball, {
    'astro.config.mjs': config("{ prefix: 'data', title: 'Our data', offline: true, out: 'own' }"),
    'src/pages/index.astro': '<h1>Mine</h1>',
    'src/pages/blog/[post].astro':
      "---\nexport const getStaticPaths = () => [{ params: { post: 'one' } }];\n---\n<p>Post</p>",
  });
  await run(fromTarball, ['npx', 'astro', 'build']);
  const site = join(fromTarball, 'own');
  assert.deepEqual(
    [textsOf(pageOf(site, ''), 'h1'), textsOf(pageOf(site, 'data/'), 'h1'), brokenLinks(join(site, 'data'))],
    [['Mine'], ['Our data'], []],
  );
  assert.deepEqual(
    filesIn(site).filter((file) => !file.startsWith('data/')),
    ['blog/one/index.html', 'index.html'],
  );
  assert.match(read(site, 'data/sitemap.xml'), /<loc>https:\/\/example\.org\/mine\/data\/packages\/a\/<\/loc>/);
  assert.ok(existsSync(join(site, 'data/pagefind/pagefind.js')));
});

test('a wrong option is a clear error, and a type error too', async () => {
  write(fromTarball, { 'astro.config.mjs': config('{ mirorr: true }') });
  const { code, stdout, stderr } = await attempt(fromTarball, ['npx', 'astro', 'build']);
  assert.notEqual(code, 0);
  assert.match(stdout + stderr, /The datashelf option "mirorr" is not known\. Did you mean "mirror"\?/);
  write(fromTarball, {
    'use.ts':
      "import datashelf, { validate } from 'datashelf';\ndatashelf({ prefix: 'a' });\ndatashelf({ mirror: 'yes' });\n(await validate('a')).packages[0].status satisfies number;\n",
  });
  const checked = await attempt(fromTarball, [
    process.execPath,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'use.ts',
  ]);
  assert.deepEqual(checked.stdout.match(/^\S+\(\d+/gm), ['use.ts(3', 'use.ts(4']);
});
