import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import { digest } from '../../src/base/product.ts';
import { validate } from '../../src/index.ts';
import { asBytes, filesIn, folderWith, read, readJson, simplePackage, write } from '../support/files.ts';
import { xlsx } from '../support/formats.ts';
import { pageOf, textsOf } from '../support/pages.ts';
import { buildIn, check, codesOf } from '../support/product.ts';
import { serve, status } from '../support/server.ts';

const typed = (type, body) => (_request, response) => response.writeHead(200, { 'content-type': type }).end(body);
const KNOWN_ERRORS = [
  '{"error":{"code":500,"message":"Backend down"}}',
  '{"success": false, "help": "x"}',
  '{"message":"API rate limit exceeded"}',
  'Service Unavailable',
  'error code: 1020',
  '<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>',
  typed(
    'text/html',
    '<br />\n<b>Warning</b>:  mysqli_connect(): refused in <b>/srv/a.php</b> on line <b>3</b><br />\n',
  ),
];
const UNKNOWN_ERRORS = [
  'Wir sind gleich wieder da',
  '{"fehler":"kaputt"}',
  'Sorry, we are down for maintenance.\nPlease try again later, thanks.',
  'error,message\n429,Too many requests',
  '[{"errorCode":"INVALID_SESSION_ID","message":"Session expired"}]',
  '{"name":"NotFoundError","message":"nope"}',
  '[{"id":1},{"i',
  'id,label\n1,one\n<br />\n<b>Fatal error</b>:  Out of memory in <b>/srv/a.php</b> on line <b>3</b>',
  '<div>Wartung</div>',
  typed('text/html', 'Oops, sorry'),
];
const FILES = {
  't.csv': 'id,label\n1,one\n2,two\n',
  't.json': [{ id: 1 }, { id: 2 }],
  't.xlsx': await xlsx({ S: [['id'], [1], [2]] }),
};
const loose = () => ({
  'datapackage.json': { resources: Object.keys(FILES).map((path) => ({ name: path, path })) },
  ...FILES,
});
const rowsOf = ({ resources }) => resources.map(({ rows }) => rows);

test('an error that is sent under 200 never replaces the last good copy of a table, a descriptor or a catalog', async () => {
  const good = { ...loose(), 'catalog.csv': 'url\ndatapackage.json\n' };
  const server = await serve({ ...good });
  const options = { cache: folderWith(), onlyHosts: ['127.0.0.1'] };
  await validate(`${server.url}catalog.csv`, options);
  for (const error of [...KNOWN_ERRORS, ...UNKNOWN_ERRORS]) {
    for (const path of Object.keys(good)) server.routes[path] = error;
    const {
      packages: [result],
      staleCatalogs,
    } = await validate(`${server.url}catalog.csv`, options);
    assert.deepEqual(
      [result?.status, rowsOf(result), codesOf(result).length, staleCatalogs?.length],
      ['incomplete', [2, 2, 2], 4, 1],
      String(error),
    );
  }
});

test('with no last good copy, such an error is not valid data', async () => {
  const server = await serve(loose());
  for (const error of KNOWN_ERRORS) {
    for (const path of Object.keys(FILES)) server.routes[path] = error;
    assert.deepEqual(codesOf((await check(server.url)).packages[0]), Array(3).fill('source-error'), String(error));
  }
});

test('a real change gets through: other columns, far fewer rows, none, or rows about errors', async () => {
  const server = await serve(loose());
  const cache = folderWith();
  const changes = [
    [`id,label\n${'1,one\n'.repeat(500)}`, 500],
    ['id,label,new\n1,one,x\n', 1],
    ['id,label\n', 0],
    ['wholly;other\na;b\n', 1],
    ['wholly,error,message\na,404,Not found\n', 1],
    ['only\n1\n2\n', 2],
  ];
  for (const [csv, rows] of changes) {
    server.routes['t.csv'] = csv;
    server.routes['t.json'] = Array(rows).fill({ id: 1, error: 'Not found' });
    const [result] = (await check(server.url, { cache })).packages;
    assert.deepEqual([result.status, result.resources[0].rows], ['valid', rows], csv);
  }
});

test('caches that are merged in any order give the newest answer, whatever each held before', async () => {
  const rows = (count) => `id,label\n${'1,x\n'.repeat(count)}`;
  const server = await serve({ ...simplePackage('a'), ...simplePackage('b') });
  const caches = [folderWith(), folderWith()];
  // The packages change shards each night. The data goes back to what the first shard once had, and then fails.
  for (const [night, data] of [rows(1), rows(2), rows(1), rows(3), status(500)].entries()) {
    server.routes['a/data.csv'] = data;
    const sources = (night % 2 ? ['b', 'a'] : ['a', 'b']).map((name) => `${server.url}${name}/`);
    for (const [at, cache] of caches.entries()) await check(sources, { cache, shard: `${at + 1}/2` });
    for (const order of [caches, caches.toReversed()]) {
      const cache = folderWith();
      for (const each of order) cpSync(each, cache, { recursive: true });
      const asked = server.requests.length;
      const [result] = (await check(`${server.url}a/`, { cache, preferCache: true })).packages;
      assert.deepEqual(
        [result.status, rowsOf(result)],
        [night === 4 ? 'incomplete' : 'valid', [[1, 2, 1, 3, 3][night]]],
      );
      assert.equal(server.requests.length, asked);
    }
  }
});

test('URLs that differ in a query that names the data stay apart, and a changed token finds its copy', async () => {
  const server = await serve({
    get: (request, response) => response.end(`n\n${'1\n'.repeat(Number(/\d/.exec(request.url)[0]))}`),
  });
  const queries = (token) => ['id=1&format=csv', 'id=2&format=csv', 'token=T3', 'token=T4', `id=5&api_key=${token}`];
  const folderFor = (token) =>
    folderWith({
      'datapackage.json': {
        resources: queries(token).map((query, at) => ({
          name: `r${at}`,
          format: 'csv',
          path: `${server.url}get?${query}`,
        })),
      },
    });
  const cache = folderWith();
  await check(folderFor('yesterdays'), { cache });
  assert.deepEqual(rowsOf((await check(folderFor('todays'), { cache, offline: true })).packages[0]), [1, 2, 3, 4, 5]);
});

test('a cache with only the `urls` shelf keeps its last good copies, offline and through an outage', async () => {
  const server = await serve({ 'a/datapackage.json': status(500), 'a/data.csv': status(500) });
  const cache = folderWith();
  for (const [path, content] of Object.entries(simplePackage('a'))) {
    const [url, bytes] = [server.url + path, Buffer.from(asBytes(content))];
    const sha256 = hash('sha256', bytes);
    const json = JSON.stringify({
      latest: { url, sha256, bytes: bytes.length, date: '2024-05-06', privateOrigins: [] },
    });
    write(cache, {
      [`v1/files/${sha256}`]: bytes,
      [`v1/urls/${digest(url)}`]: `${crc32(json).toString(16).padStart(8, '0')}\n${json}`,
    });
  }
  for (const offline of [true, false, true])
    assert.deepEqual(rowsOf((await check(`${server.url}a/`, { cache, offline })).packages[0]), [2]);
});

test('a stale catalog shows on the site and in report.json', async () => {
  const server = await serve({ ...simplePackage('a'), 'catalog.csv': 'url\na/\n' });
  const folder = folderWith();
  await check(`${server.url}catalog.csv`, { cache: join(folder, '.datashelf-cache') });
  server.routes['catalog.csv'] = 'Service Unavailable';
  const { site } = await buildIn(folder, [`${server.url}catalog.csv`, '--only-hosts', '127.0.0.1']);
  assert.match(readJson(site, 'report.json').staleCatalogs[0].reason, /error message from a server/);
  for (const path of ['', 'quality/'])
    assert.match(textsOf(pageOf(site, path), '.notice')[0], /catalog\.csv could not be read/);
});

test('under Actions, what a token opens stays out of the cache unless the owner says so, and visitors get no dead link', async () => {
  const files = simplePackage(
    'a',
    { description: 'not-for-strangers' },
    `id,label\n${'1,x\n'.repeat(60)}2,not-for-strangers\n`,
  );
  const guarded = (body) => (request, response) =>
    response.writeHead(request.headers.authorization ? 200 : 404).end(asBytes(body));
  const server = await serve(Object.fromEntries(Object.entries(files).map(([path, body]) => [path, guarded(body)])));
  const folder = folderWith({ 'catalog.csv': `url\n${server.url}a/\n` });
  const env = { GITHUB_ACTIONS: 'true', RUNNER_TEMP: folderWith(), DATASHELF_TOKENS: `${server.host}=secret` };
  const isCached = () =>
    filesIn(join(folder, '.datashelf-cache')).some((file) =>
      read(folder, '.datashelf-cache', file).includes('not-for-strangers'),
    );
  await buildIn(folder, ['--only-hosts', '127.0.0.1', '--cache-private'], env);
  assert.ok(isCached());
  const { site } = await buildIn(folder, ['--only-hosts', '127.0.0.1'], env);
  const page = pageOf(site, 'packages/a/data/');
  assert.deepEqual(
    [isCached(), readJson(site, 'report.json').packages[0].status, textsOf(page, '.actions a')],
    [false, 'valid', []],
  );
  assert.match(textsOf(page, '.notice')[0], /needs a sign-in/);
});

test('after a package has moved, an outage shows the copy from its new place', async () => {
  const server = await serve(simplePackage('p'));
  const options = { cache: folderWith(), onlyHosts: ['127.0.0.1'], retries: 0 };
  const rows = async () => rowsOf((await validate(`${server.url}p/datapackage.json`, options)).packages[0]);
  await rows();
  Object.assign(server.routes, simplePackage('q', {}, 'id,label\n1,a\n2,b\n3,c\n'), {
    'p/datapackage.json': status(302, { location: '/q/datapackage.json' }),
    'p/data.csv': undefined,
  });
  assert.deepEqual(await rows(), [3]);
  for (const path of Object.keys(server.routes)) server.routes[path] = status(503);
  assert.deepEqual(await rows(), [3]);
});
