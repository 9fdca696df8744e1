import assert from 'node:assert/strict';
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { Cache } from '../../src/source/cache.ts';
import { filesIn, folderWith, simplePackage, write } from '../support/files.ts';
import { check, checkFiles, cli, codesOf } from '../support/product.ts';
import { serve, status } from '../support/server.ts';

const CSV = 'id\n1\n2\n';
const listing = (urls) => ({ 'datapackage.json': { resources: urls.map((path, at) => ({ name: `r${at}`, path })) } });

test('compressed answers are unpacked, but a stored .gz stays as it is', async () => {
  const encoded = (encoding, body) => (_request, response) =>
    response.writeHead(200, { 'content-encoding': encoding }).end(body);
  const server = await serve({
    'a.csv': encoded('gzip', gzipSync(CSV)),
    'b.csv': encoded('br', brotliCompressSync(CSV)),
    'c.csv.gz': encoded('gzip', gzipSync(CSV)),
  });
  const result = await checkFiles(listing(['a.csv', 'b.csv', 'c.csv.gz'].map((name) => server.url + name)));
  assert.deepEqual(
    result.resources.map(({ rows }) => rows),
    [2, 2, 2],
  );
});

test('many requests go at once, up to the cap for a host', async () => {
  let [waiting, most] = [[], 0];
  const hold = (_request, response) => {
    most = Math.max(most, waiting.push(response));
    // Answered only in threes, so the run cannot end unless three are open together.
    if (waiting.length === 3) setTimeout(() => waiting.splice(0).map((each) => each.end(CSV)), 30);
  };
  const names = Array.from({ length: 9 }, (_, at) => `${at}.csv`);
  const server = await serve(Object.fromEntries(names.map((name) => [name, hold])));
  const result = await checkFiles(listing(names.map((name) => server.url + name)), { connections: 3 });
  assert.deepEqual([result.status, most], ['valid', 3]);
});

test('a second run downloads nothing again, by ETag or by date, and an offline one asks nothing', async () => {
  const date = 'Wed, 01 Jan 2020 00:00:00 GMT';
  const server = await serve({
    ...simplePackage('a'),
    'a/data.csv': (request, response) =>
      request.headers['if-modified-since'] === date
        ? response.writeHead(304).end()
        : response.writeHead(200, { 'last-modified': date }).end('id,label\n1,x\n'),
  });
  const cache = folderWith();
  const first = await check(`${server.url}a/`, { cache });
  server.requests.length = 0;
  assert.deepEqual(await check(`${server.url}a/`, { cache }), first);
  assert.deepEqual(
    server.requests
      .splice(0)
      .filter((request) => request.status !== 404)
      .map((request) => request.status),
    [304, 304],
  );
  for (const options of [{ offline: true }, { onlyHosts: 'example.org' }])
    assert.deepEqual(await check(`${server.url}a/`, { cache, ...options }), first);
  assert.deepEqual(server.requests, []);
});

test('passing faults are tried again, after the wait that the server asks for', async () => {
  const answers = [
    status(503),
    (request) => request.socket.destroy(),
    status(429, { 'retry-after': '1' }),
    (_request, response) => response.end(CSV),
  ];
  const times = [];
  const server = await serve({ 'a.csv': (...exchange) => answers[times.push(Date.now()) - 1](...exchange) });
  assert.equal((await checkFiles(listing([`${server.url}a.csv`]), { retries: 3 })).status, 'valid');
  assert.ok(times[3] - times[2] >= 990);
});

test('a host that does not answer is given up on', async () => {
  const names = Array.from({ length: 30 }, (_, at) => `${at}.csv`);
  const server = await serve(Object.fromEntries(names.map((name) => [name, () => {}])));
  const result = await checkFiles(listing(names.map((name) => server.url + name)), {
    maxIdleTime: 0.2,
    connections: 2,
  });
  assert.deepEqual(codesOf(result), Array(30).fill('source-error'));
  assert.ok(server.requests.length <= 4, String(server.requests.length));
});

test('the proxy variables are followed', async () => {
  const [proxy, direct] = [await serve(simplePackage('a')), await serve()];
  const args = ['validate', `${direct.url}a/`, '--only-hosts', '127.0.0.1'];
  assert.equal((await cli(folderWith(), args, { HTTP_PROXY: proxy.url })).code, 0);
  assert.deepEqual([proxy.requests[0].url, direct.requests.length], [`${direct.url}a/datapackage.json`, 0]);
  assert.equal((await cli(folderWith(), args, { HTTP_PROXY: proxy.url, NO_PROXY: '127.0.0.1' })).code, 1);
});

test('a damaged cache heals', async () => {
  const server = await serve(simplePackage('a'));
  const cache = folderWith();
  const first = await check(`${server.url}a/`, { cache });
  for (const damage of [
    (bytes) => bytes.subarray(0, bytes.length >> 1),
    (bytes) => bytes.map((byte) => (byte === 0x32 ? 0x33 : byte)),
    () => '',
  ]) {
    for (const shelf of ['files', 'resources', 'v1']) {
      for (const file of filesIn(cache).filter((path) => path.includes(`${shelf}/`)))
        writeFileSync(join(cache, file), damage(readFileSync(join(cache, file))));
      assert.deepEqual(await check(`${server.url}a/`, { cache }), first);
    }
  }
});

test('old entries are pruned, but not a last good copy that is still in use', async () => {
  const server = await serve(simplePackage('a'));
  const cache = write(folderWith(), { 'v1/files/unused': 'x', 'notes.txt': 'mine' });
  await check(`${server.url}a/`, { cache });
  await server.close();
  for (const file of filesIn(cache)) utimesSync(join(cache, file), 0, 0);
  for (const _ of [1, 2]) assert.equal((await check(`${server.url}a/`, { cache })).packages[0].resources[0].rows, 2);
  assert.deepEqual(
    filesIn(cache).filter((file) => /unused|notes/.test(file)),
    ['notes.txt'],
  );
});

test('a cache in format 1, written out by hand, still gives its last good copy', async () => {
  const body = '{"name":"kept","resources":[{"name":"d","data":[{"a":1}]}]}';
  const sha256 = 'f7c60cd1881f8750655af01d4c9e30512a6062af18e17197adc33657e5488c97';
  const record = `{"latest":{"url":"https://example.org/datapackage.json","sha256":"${sha256}","bytes":${body.length},"date":"2026-01-01","privateOrigins":[]}}`;
  const cache = folderWith({
    [`v1/files/${sha256}`]: body,
    'v1/urls/324a3b8b3d3f40fc523ae709e1c69c3d7c421efc': `80a35abf\n${record}`,
  });
  assert.equal(
    (await check('https://example.org/datapackage.json', { cache, offline: true })).packages[0].slug,
    'kept',
  );
});

test('a cache that cannot be written is an error that names the option', () => {
  assert.throws(() => new Cache(join(folderWith({ file: '' }), 'file')).open(), {
    name: 'UsageError',
    message: /--cache/,
  });
});
