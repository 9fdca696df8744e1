import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { isPrivateAddress } from '../../src/source/address.ts';
import { pathProblem } from '../../src/source/paths.ts';
import { tokensFrom } from '../../src/source/tokens.ts';
import { filesIn, folderWith, read, simplePackage, zip } from '../support/files.ts';
import { buildIn, check, checkFiles, cli, codesOf } from '../support/product.ts';
import { redirectTo, serve } from '../support/server.ts';

const resourcesAt = (...paths) => ({ resources: paths.map((path, at) => ({ name: `r${at}`, path, format: 'csv' })) });

test('a path is judged segment by segment', () => {
  for (const path of [
    '../a',
    'a/../b',
    'a/..',
    '/etc/a',
    '~/a',
    'C:/a',
    'a\\b',
    'a/.git/b',
    'FILE:/a',
    'javascript:x',
    ' data:x',
    'a\0b',
  ])
    assert.ok(pathProblem(path, false), path);
  for (const path of ['%2e%2e/a', 'a/%2E./b', '%2fa', ' //host/a', 'a/.\t./b'])
    assert.ok(pathProblem(path, true), path);
  for (const path of ['a..b.csv', 'my file.csv', './a.csv', 'HTTP://example.org/../a', '100%.csv'])
    assert.equal(pathProblem(path, true), undefined, path);
});

test('private addresses are known in every spelling', () => {
  const hidden = [
    '127.0.0.1',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.0.1',
    '169.254.169.254',
    '100.64.0.1',
    '0.0.0.0',
    '::1',
    '::',
    'fe80::1',
    'fd00::1',
    '::ffff:10.0.0.1',
    '::7f00:1',
    '64:ff9b::a00:1',
  ];
  assert.deepEqual(
    hidden.filter((address) => !isPrivateAddress(address)),
    [],
  );
  assert.deepEqual(['8.8.8.8', '172.32.0.1', '2606:4700::1', '64:ff9b::808:808'].filter(isPrivateAddress), []);
});

test('a local package never leaves its folder, by link either', async () => {
  const folder = folderWith({
    'secret.csv': 'a\nsecret\n',
    'p/real.csv': 'a\n1\n',
    'p/datapackage.json': {
      ...resourcesAt('link.csv', 'up/secret.csv', 'inside.csv'),
      description: '[x](link.csv) [y](../secret.csv)',
    },
    'catalog.csv': 'url\np\n',
  });
  for (const [target, link] of [
    ['../secret.csv', 'link.csv'],
    ['..', 'up'],
    ['real.csv', 'inside.csv'],
    ['../secret.csv', 'README.md'],
  ])
    symlinkSync(target, join(folder, 'p', link));
  const { site } = await buildIn(folder);
  assert.deepEqual(codesOf(JSON.parse(read(site, 'report.json')).packages[0]), ['unsafe-path', 'unsafe-path']);
  assert.deepEqual(
    filesIn(site).filter((file) => /a\s+secret/.test(read(site, file))),
    [],
  );
});

test('the rules cover every part, caches, schemas and members, and are reported alone', async () => {
  const resources = [
    { path: ['a.csv', '../b.csv'] },
    { path: 'a.csv', cache: '/etc/hosts' },
    { path: 'a.csv', dialect: '.hidden/d.json' },
    { path: 'a.zip#../x.csv' },
  ].map((more, at) => ({ name: `r${at}`, ...more }));
  assert.deepEqual(
    codesOf(
      await checkFiles({ 'datapackage.json': { resources }, 'a.csv': 'a\n1\n', 'a.zip': await zip({ 'x.csv': '' }) }),
    ),
    Array(4).fill('unsafe-path'),
  );
});

test('a remote package or catalog never reaches the local disk', async () => {
  const folder = folderWith(simplePackage('a'));
  const file = join(folder, 'a/data.csv');
  const server = await serve({
    'catalog.csv': `url,base\np/\n${pathToFileURL(folder)}/a\n${folder}/a\nq/,${pathToFileURL(folder)}/a\n`,
    'p/datapackage.json': resourcesAt(file, pathToFileURL(file).href, 'hop.csv'),
    'p/hop.csv': redirectTo(pathToFileURL(file).href),
    'q/datapackage.json': resourcesAt('data.csv'),
  });
  const { packages } = await check(`${server.url}catalog.csv`);
  assert.deepEqual(packages.map(codesOf), [
    ['unsafe-path', 'unsafe-path', 'unsafe-path'],
    ['unsafe-path'],
    ['source-error'],
    ['unsafe-path'],
  ]);
});

test('a remote package reaches a private address only on its own origin or one that the owner allows', async () => {
  const inner = await serve({ 'a.csv': 'a\n1\n', ...simplePackage('b') });
  const outer = await serve({
    'catalog.csv': `url\n${inner.url}b/\n`,
    'datapackage.json': resourcesAt(
      'own.csv',
      `${inner.url}a.csv`,
      'hop.csv',
      `${inner.url.replace('127.0.0.1', 'localhost')}a.csv`,
    ),
    'own.csv': 'a\n1\n',
    'hop.csv': redirectTo(`${inner.url}a.csv`),
  });
  const cache = folderWith();
  const source = join(
    folderWith({ 'catalog.csv': `url\n${outer.url}datapackage.json\n${outer.url}catalog.csv\n` }),
    'catalog.csv',
  );
  const refused = [Array(3).fill('unsafe-path'), ['unsafe-path']];
  assert.deepEqual((await check(source, { cache, onlyHosts: '127.0.0.1,localhost' })).packages.map(codesOf), refused);
  assert.deepEqual(inner.requests, []);
  assert.deepEqual((await check(source, { cache, allowPrivate: inner.host })).packages.map(codesOf), [
    ['not-checked'],
    [],
  ]);
  // Nor does the cache hand over what an earlier run was allowed to fetch.
  assert.deepEqual(
    (await check(source, { cache, offline: true })).packages[0].resources.map(({ rows }) => rows),
    [1, undefined, undefined, undefined],
  );
});

test('a token is for one host, and never goes over plain HTTP to the Internet', () => {
  const authorize = tokensFrom({ GITHUB_TOKEN: 'g', DATASHELF_TOKENS: 'data.example.org=t' });
  const urls = [
    'https://raw.githubusercontent.com/a',
    'https://data.example.org/a',
    'http://data.example.org/a',
    'https://data.example.org:8443/a',
    'https://raw.githubusercontent.com.example.org/a',
  ];
  assert.deepEqual(
    urls.map((url) => authorize(new URL(url), false)),
    ['Bearer g', 'Bearer t', undefined, undefined, undefined],
  );
});

test('a token opens its host, does not follow a redirect, and is in neither the cache, the site nor the log', async () => {
  const other = await serve({ 'd.csv': 'a\n1\n' });
  const guarded = (answer) => (request, response) =>
    request.headers.authorization ? answer(request, response) : response.writeHead(401).end();
  const descriptor = guarded((_request, response) => response.end(JSON.stringify(resourcesAt('d.csv'))));
  const [first, second] = [
    await serve({ 'datapackage.json': descriptor, 'd.csv': guarded(redirectTo(`${other.url}d.csv`)) }),
    await serve({ 'datapackage.json': descriptor }),
  ];
  const folder = folderWith({
    'catalog.csv': `url\n${first.url}\nhttp://me:s3cret@${second.host}/datapackage.json?token=s3cret\n`,
  });
  const { stdout, stderr, site } = await buildIn(folder, ['--only-hosts', '127.0.0.1', '--allow-private', other.host], {
    DATASHELF_TOKENS: `${first.host}=s3cret`,
  });
  assert.deepEqual(
    JSON.parse(read(site, 'report.json')).packages.map(({ resources }) => resources.map(({ rows }) => rows)),
    [[1], [undefined]],
  );
  assert.deepEqual(
    [first.requests[0].headers.authorization, other.requests[0].headers.authorization],
    ['Bearer s3cret', undefined],
  );
  assert.deepEqual(
    filesIn(folder).filter((file) => read(folder, file).includes('s3cret')),
    ['catalog.csv'],
  );
  assert.doesNotMatch(stdout + stderr, /s3cret/);
});

test("a stranger's text cannot steer the terminal or GitHub Actions", async () => {
  const name = 'x\u001b[2J\n::add-mask::y\u009b\u202e';
  const folder = folderWith({ 'datapackage.json': { name, resources: [{ name, path: name }] } });
  for (const args of [[], ['--json']]) {
    const { stdout, stderr } = await cli(folder, ['validate', '.', '--offline', ...args], { GITHUB_ACTIONS: 'true' });
    assert.match(stdout, /add-mask/);
    assert.doesNotMatch(stdout + stderr, /[^\P{Cc}\n]|\u202e|^\s*::add-mask/mu);
  }
});
