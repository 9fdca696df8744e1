import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { plainReason } from '../../src/portal/astro/start-process.ts';
import { hostWarnings } from '../../src/portal/host-limits.ts';
import { differences, folderWith, read, readJson, simplePackage, write } from '../support/files.ts';
import { brokenLinks, pageOf, previewOf, textsOf } from '../support/pages.ts';
import { BIN, buildIn, cli, start } from '../support/product.ts';
import { redirectTo, serve, status } from '../support/server.ts';

const LOCAL = { ...simplePackage('a'), ...simplePackage('b'), 'catalog.csv': 'url\na\nb\n' };

/** What a server does on a bad day, and what the finding must say of it. */
const FAULTS = {
  stall: [() => {}, /timed out waiting for an answer/],
  drip: [
    (request, response) => {
      const timer = setInterval(() => response.write('1,x\n'), 50);
      request.socket.on('close', () => clearInterval(timer));
    },
    /--max-download-time/,
  ],
  reset: [(request) => request.socket.resetAndDestroy(), /reset the connection/],
  truncate: [
    (_request, response) =>
      response.writeHead(200, { 'content-length': 99 }).write('id,label\n9,cut\n', () => response.socket.end()),
    /cut off/,
  ],
  loop: [(request, response) => redirectTo(request.url)(request, response), /redirects in a loop/],
  limit: [status(429, { 'retry-after': '3600' }), /HTTP 429/],
  crash: [status(500), /HTTP 500/],
  html: ['<!doctype html><html><body>Back soon</body></html>', /HTML page/],
  gone: [status(404), /HTTP 404/],
};

test('on a bad day no package is lost, each shows its dated last good copy, and each fault is reported as what it is', async () => {
  const cases = Object.keys(FAULTS).flatMap((fault) => [
    [`${fault}-data`, 'data.csv', fault],
    [`${fault}-descriptor`, 'datapackage.json', fault],
  ]);
  const good = Object.assign({}, ...[...cases.map(([name]) => name), 'garbled'].map((name) => simplePackage(name)));
  const server = await serve({ ...good });
  const folder = folderWith({
    'catalog.csv': `url\n${[...cases.map(([name]) => name), 'garbled'].map((name) => `${server.url}${name}/\n`).join('')}`,
  });
  const args = ['--only-hosts', '127.0.0.1', '--max-idle-time', '1.5', '--max-download-time', '8', '--retries', '1'];
  const packages = () => readJson(folder, 'dist/report.json').packages;
  await buildIn(folder, args, { SOURCE_DATE_EPOCH: '1700000000' });

  for (const [name, file, fault] of cases) server.routes[`${name}/${file}`] = FAULTS[fault][0];
  server.routes['garbled/datapackage.json'] = '{"name": "garbled", "resou';
  const expected = [...cases.map(([, , fault]) => FAULTS[fault][1]), /no longer parses.*line 1/];
  // Twice, since the first bad day must not spoil the copies for the second.
  for (const _ of [1, 2]) {
    const { site, stderr } = await buildIn(folder, args);
    assert.equal(stderr.match(/last good copy/g).length, expected.length);
    packages().forEach(({ slug, status: verdict, findings, resources }, at) => {
      assert.deepEqual([verdict, findings.map(({ code }) => code)], ['incomplete', ['stale-copy']], slug);
      assert.match(findings[0].message, expected[at]);
      const page = pageOf(site, resources[0].page);
      assert.deepEqual(previewOf(page), [
        ['1', 'one'],
        ['2', 'two'],
      ]);
      assert.match(textsOf(page, '.notice')[0], /from 2023-11-14/);
    });
  }

  const cold = JSON.parse((await cli(folder, ['validate', '--json', '--cache', 'empty', ...args])).stdout).packages;
  assert.deepEqual(
    cold.filter((each) => each.status === 'valid' || each.resources[0]?.rows !== undefined),
    [],
  );
  Object.assign(server.routes, good);
  await buildIn(folder, args);
  assert.deepEqual(new Set(packages().map((each) => each.status)), new Set(['valid']));
});

test('a local descriptor that no longer parses is an error, and its last good copy is shown', async () => {
  const folder = folderWith(LOCAL);
  await buildIn(folder);
  write(folder, { 'a/datapackage.json': '{oops' });
  const [{ status: verdict, findings, resources }] = readJson((await buildIn(folder)).site, 'report.json').packages;
  assert.deepEqual(
    [verdict, findings.map(({ code }) => code), resources[0].rows],
    ['invalid', ['descriptor-error', 'stale-copy'], 2],
  );
});

test('killed at any moment, a build leaves a whole site, and the next one succeeds and clears up', async () => {
  const folder = folderWith(LOCAL);
  const { site } = await buildIn(folder);
  for (const delay of [300, 700, 1100, 1500, 1900, 2400]) {
    const { child, ended } = start(process.execPath, [BIN, 'build', '--offline', '--title', `Try ${delay}`], folder);
    await sleep(delay);
    child.kill('SIGKILL');
    await ended;
    assert.deepEqual([brokenLinks(site), readJson(site, 'report.json').packages.length], [[], 2]);
  }
  await buildIn(folder);
  assert.deepEqual(readdirSync(folder).sort(), ['.datashelf-cache', 'a', 'b', 'catalog.csv', 'dist']);
});

test('killed between the two renames, the last site is put back even by a build that fails', async () => {
  const folder = folderWith(LOCAL);
  const { site } = await buildIn(folder);
  renameSync(
    site,
    join(write(folder, { '.dist.datashelf-99999999-x/site/half': '' }), '.dist.datashelf-99999999-x/old-0'),
  );
  assert.equal((await cli(folder, ['build', 'nowhere.csv'])).code, 2);
  assert.ok(existsSync(join(site, 'packages/a/index.html')));
});

test('when writing fails, as on a full disk, the last site is intact and the next build succeeds', async () => {
  const folder = folderWith(LOCAL);
  const { site } = await buildIn(folder);
  cpSync(site, join(folder, 'before'), { recursive: true });
  write(folder, { 'a/data.csv': 'id,label\n5,five\n' });
  for (const blocks of [1, 12]) {
    const { code, stderr } = await start(
      'sh',
      ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, BIN, 'build', '--offline'],
      folder,
      { NODE_DISABLE_COMPILE_CACHE: '1' },
    ).ended;
    assert.deepEqual([code, differences(site, join(folder, 'before'))], [2, []]);
    assert.match(stderr, /^error: .*EFBIG[^\n]*\n$/m);
  }
  await buildIn(folder);
  assert.deepEqual(previewOf(pageOf(site, 'packages/a/data/')), [['5', 'five']]);
});

test('builds at once, into one folder and from one cache, all succeed', async () => {
  const server = await serve(simplePackage('c'));
  const folder = folderWith({ ...LOCAL, 'catalog.csv': `url\na\nb\n${server.url}c/\n` });
  const online = ['--only-hosts', '127.0.0.1'];
  await Promise.all([buildIn(folder, online), buildIn(folder, online), buildIn(folder, online)]);
  assert.deepEqual(differences(join(folder, 'dist'), (await buildIn(folder, ['--out', 'after'])).site), []);
});

test('a folder that a build did not make is never replaced, and what people add to a site stays', async () => {
  const folder = folderWith({ ...LOCAL, 'mine/notes.txt': 'keep' });
  for (const out of ['mine', '.', 'catalog.csv'])
    assert.match((await cli(folder, ['build', '--offline', '--out', out])).stderr, /left alone/);
  write((await buildIn(folder)).site, { CNAME: 'data.example.org', '.git/HEAD': 'x' });
  await buildIn(folder, ['--title', 'New']);
  assert.deepEqual(
    [read(folder, 'mine/notes.txt'), read(folder, 'dist/CNAME'), read(folder, 'dist/.git/HEAD')],
    ['keep', 'data.example.org', 'x'],
  );
});

test('a file past the mirror limit keeps its link, an oversize table its preview, and the summary says so', async () => {
  const rows = (count) => `id,label\n${'1,one\n'.repeat(count)}`;
  const server = await serve({
    ...simplePackage('small'),
    ...simplePackage('large', {}, rows(100)),
    ...simplePackage('huge', {}, rows(10_000)),
  });
  const folder = folderWith({
    'catalog.csv': `url\n${['small', 'large', 'huge'].map((name) => `${server.url}${name}/\n`).join('')}`,
  });
  const { site, stdout } = await buildIn(folder, [
    '--only-hosts',
    '127.0.0.1',
    '--mirror',
    '--max-mirror-size',
    '100',
    '--max-file-size',
    '2kB',
  ]);
  assert.deepEqual(
    ['small', 'large'].map((name) => readJson(site, 'packages', name, 'datapackage.json').resources[0].path),
    ['_files/data.csv', `${server.url}large/data.csv`],
  );
  assert.match(stdout, /2 files past --max-mirror-size kept the remote link/);
  assert.deepEqual(
    [readJson(site, 'report.json').packages[2].status, previewOf(pageOf(site, 'packages/huge/data/')).length],
    ['incomplete', 50],
  );
});

test("a site past a host's limits gets a warning that says what to do", () => {
  assert.deepEqual(hostWarnings([['a', 25 * 2 ** 20]]), []);
  const [size, count, file] = hostWarnings([['packages/a/_files/big.csv', 2e9, 0], ...Array(20_000).fill(['a', 1, 0])]);
  assert.match(
    `${size}\n${count}\n${file}`,
    /GitHub Pages takes 1 GB\. Keep large.*\n.*20,001 files.*another host.*\n.*big\.csv/,
  );
});

test("and it does not blame the owner's data for the size of our own files", () => {
  const warnings = hostWarnings([['registry.json', 3e7], ...Array(100).fill(['packages/a/index.html', 2e7])]).join(
    '\n',
  );
  assert.match(warnings, /pages and indexes alone are 2.03 GB.*\n.*own lists.*registry\.json \(30 MB\)/);
  assert.doesNotMatch(warnings, /Keep large data/);
});

test("a crash of Astro's bundler is told without its backtrace, and a full disk as that", () => {
  const crash = (cause) => `Build failed.\nCaused by:\n    ${cause}\n\nStack backtrace:\n   0: <unknown>`;
  assert.match(
    plainReason(crash('No space left on device (os error 28)')),
    /^the disk is full\. Free some space[^\n]*$/,
  );
  assert.equal(plainReason(crash('Permission denied')), 'Build failed.\nCaused by:\n    Permission denied');
});
