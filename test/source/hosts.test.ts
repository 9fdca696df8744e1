import assert from 'node:assert/strict';
import { constants } from 'node:http2';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { locationOf } from '../../src/catalog/identifier.ts';
import { asBytes, fields, filesIn, folderWith, read, simplePackage } from '../support/files.ts';
import { parquet } from '../support/formats.ts';
import { check, checkFiles, cli, codesOf, messagesOf } from '../support/product.ts';
import { redirectTo, serve, status } from '../support/server.ts';
import { standIn } from '../support/stand-ins.ts';

const { 'a/datapackage.json': DESCRIPTOR, 'a/data.csv': CSV } = simplePackage('a');
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 20\n`;
const verdicts = ({ packages }) => packages.map(({ status: verdict, resources }) => `${verdict} ${resources[0]?.rows}`);
const sending = (body, headers) => (_request, response) => response.writeHead(200, headers).end(asBytes(body));
const through = async ({ env }, sources, more = {}, folder = folderWith()) =>
  JSON.parse((await cli(folder, ['validate', '--json', '--retries', '0', ...sources], { ...env, ...more })).stdout);

test('paths start from the URL that was asked for, and a folder that moved as a whole still works, offline too', async () => {
  const server = await serve({
    'release/datapackage.json': redirectTo('/blobs/1?sig=abcdefghij'),
    'release/data.csv': redirectTo('/blobs/2?sig=klmnopqrst'),
    'release/catalog.csv': redirectTo('/blobs/3'),
    'blobs/1': DESCRIPTOR,
    'blobs/2': CSV,
    'blobs/3': 'url\ndatapackage.json\n',
    'blobs/data.csv': status(403),
    'old/datapackage.json': redirectTo('/a/datapackage.json'),
    'old/catalog.csv': redirectTo('/catalog.csv'),
    'catalog.csv': 'url\na/datapackage.json\n',
    ...simplePackage('a'),
  });
  for (const path of ['release/datapackage.json', 'release/catalog.csv', 'old/datapackage.json', 'old/catalog.csv']) {
    const cache = folderWith();
    for (const offline of [false, true])
      assert.deepEqual(verdicts(await check(server.url + path, { cache, offline })), ['valid 2'], path);
  }
});

test("Zenodo's API serves each file at …/content", async () => {
  const server = await serve({
    'api/records/7/files/datapackage.json/content': DESCRIPTOR,
    'api/records/7/files/data.csv/content': CSV,
  });
  assert.deepEqual(verdicts(await check(`${server.url}api/records/7/files/datapackage.json/content`)), ['valid 2']);
});

test("where a URL has no extension, the server's headers tell the format", async () => {
  const routes = {
    'datastore/dump/1': sending(CSV, { 'content-type': 'text/csv; charset=utf-8' }),
    'api/access/datafile/2': sending('id\tlabel\n1\ta\n2\tb\n', {
      'content-type': 'text/plain',
      'content-disposition': 'attachment; filename="t.tab"',
    }),
    'get.php': sending(parquet({ id: [1, 2] }), {
      'content-type': 'application/octet-stream',
      'content-disposition': "attachment; filename*=UTF-8''t%C3%A4.parquet",
    }),
    packed: sending(gzipSync(CSV), { 'content-disposition': 'attachment; filename=t.csv.gz' }),
    'export?format=csv': undefined,
    export: CSV,
  };
  const server = await serve(routes);
  const resources = Object.keys(routes)
    .slice(0, -1)
    .map((path, at) => ({ name: `r${at}`, path: server.url + path }));
  const result = await checkFiles({ 'datapackage.json': { resources } });
  assert.deepEqual([result.status, result.resources.map(({ rows }) => rows)], ['valid', [2, 2, 2, 2, 2]]);
});

test('a download that the server is still making is waited for, and is incomplete if it never comes', async () => {
  let asked = 0;
  const server = await serve({
    ...simplePackage('slow'),
    ...simplePackage('never'),
    'slow/data.csv': (_request, response) =>
      ++asked < 3 ? response.writeHead(202).end('{"status":"Pending"}') : response.end(CSV),
    'never/data.csv': status(202, { 'retry-after': '600' }),
  });
  assert.deepEqual(verdicts(await check([`${server.url}slow/`, `${server.url}never/`])), [
    'valid 2',
    'incomplete undefined',
  ]);
});

test('a 429 without Retry-After pauses all requests to its host', async () => {
  let pausedUntil = 0;
  const early = [];
  const limited = (body) => (request, response) => {
    if (Date.now() < pausedUntil) early.push(request.url);
    pausedUntil ||= Date.now() + 4000;
    response.writeHead(Date.now() < pausedUntil ? 429 : 200).end(asBytes(body));
  };
  const server = await serve(
    Object.fromEntries(
      Object.entries({ ...simplePackage('a'), ...simplePackage('b') }).map(([path, body]) => [path, limited(body)]),
    ),
  );
  const result = await check([`${server.url}a/`, `${server.url}b/`], { retries: 1, connections: 1 });
  assert.deepEqual([verdicts(result), early], [['valid 2', 'valid 2'], []]);
});

test('on a server that speaks HTTP/2, a download without a length that is reset is not taken for whole', async () => {
  const cut = (code) => (request, response) =>
    response.write('id,label\n1,one\n', () =>
      setTimeout(() => (request.stream ? request.stream.close(code) : request.socket.destroy()), 50),
    );
  const server = await standIn([], {
    ...Object.fromEntries(
      ['whole', 'cancel', 'calm'].map((name) => [`127.0.0.1/${name}/datapackage.json`, DESCRIPTOR]),
    ),
    '127.0.0.1/whole/data.csv': CSV,
    '127.0.0.1/cancel/data.csv': cut(constants.NGHTTP2_CANCEL),
    '127.0.0.1/calm/data.csv': cut(constants.NGHTTP2_NO_ERROR),
  });
  const report = await through(
    server,
    ['whole', 'cancel', 'calm'].map((name) => `${server.url}${name}/`),
  );
  assert.deepEqual(verdicts(report), ['valid 2', 'invalid undefined', 'invalid undefined']);
});

const GITHUB = ['raw.githubusercontent.com', 'media.githubusercontent.com', 'datahub.io'];
const RAW = 'raw.githubusercontent.com';

test('a Git LFS pointer on GitHub leads to the bytes; anywhere else it is reported, for a PDF too', async () => {
  const github = await standIn(GITHUB, {
    [`${RAW}/o/r/HEAD/datapackage.json`]: DESCRIPTOR,
    [`${RAW}/o/r/HEAD/data.csv`]: POINTER,
    'media.githubusercontent.com/media/o/r/HEAD/data.csv': CSV,
  });
  assert.deepEqual(verdicts(await through(github, ['github.com/o/r'])), ['valid 2']);
  const local = await checkFiles({
    'datapackage.json': { resources: [{ name: 'a', path: 'a.pdf' }] },
    'a.pdf': POINTER,
  });
  assert.match(messagesOf(local), /Git LFS pointer.*lfs: true/);
});

test('an expired token does not cost a public file, and only a private repository is kept out of a shared cache', async () => {
  const guarded = (body, isPrivate) => (request, response) => {
    const { authorization } = request.headers;
    const isOpen = authorization === 'Bearer good' || (!authorization && !isPrivate);
    response.writeHead(isOpen ? 200 : 404).end(isOpen ? asBytes(body) : '');
  };
  const github = await standIn(GITHUB, {
    [`${RAW}/o/open/HEAD/datapackage.json`]: guarded(DESCRIPTOR),
    [`${RAW}/o/open/HEAD/data.csv`]: guarded('id,label\n1,for-all\n2,b\n'),
    [`${RAW}/o/closed/HEAD/datapackage.json`]: guarded(DESCRIPTOR, true),
    [`${RAW}/o/closed/HEAD/data.csv`]: guarded('id,label\n1,for-us\n2,b\n', true),
  });
  const sources = ['github.com/o/open', 'github.com/o/closed'];
  const expired = await through(github, sources, { GITHUB_TOKEN: 'expired' });
  assert.deepEqual(verdicts(expired), ['valid 2', 'unavailable undefined']);
  assert.match(messagesOf(expired.packages[1]), /If it is private, give a token that is still valid/);

  const folder = folderWith();
  const actions = { GITHUB_TOKEN: 'good', GITHUB_ACTIONS: 'true', RUNNER_TEMP: folderWith() };
  assert.deepEqual(verdicts(await through(github, sources, actions, folder)), ['valid 2', 'valid 2']);
  const cached = filesIn(join(folder, '.datashelf-cache'))
    .map((file) => read(folder, '.datashelf-cache', file))
    .join();
  assert.deepEqual([cached.includes('for-all'), cached.includes('for-us')], [true, false]);
});

test('a bare name is looked for in both layouts of DataHub, as YAML, and in its repository', async () => {
  const hosts = await standIn(GITHUB, {
    'datahub.io/core/one/_r/-/datapackage.yml': DESCRIPTOR,
    'datahub.io/core/one/_r/-/data.csv': CSV,
    [`${RAW}/datasets/two/HEAD/datapackage.json`]: DESCRIPTOR,
    [`${RAW}/datasets/two/HEAD/data.csv`]: CSV,
  });
  assert.deepEqual(verdicts(await through(hosts, ['one', 'two'])), ['valid 2', 'valid 2']);
});

test("with a token, GitLab's files are asked for on its API", async () => {
  const api = (body) => (request, response) =>
    response
      .writeHead(request.headers.authorization === 'Bearer secret' && request.url.includes('ref=main') ? 200 : 404)
      .end(asBytes(body));
  const server = await serve({
    'api/v4/projects/group/project/repository/files/pkg/datapackage.json/raw': api(DESCRIPTOR),
    'api/v4/projects/group/project/repository/files/pkg/data.csv/raw': api(CSV),
  });
  const env = { DATASHELF_TOKENS: `${server.host}=secret` };
  assert.deepEqual(verdicts(await through({ env }, [`${server.url}group/project/-/tree/main/pkg`])), ['valid 2']);
  assert.ok(
    server.requests.some(({ url }) => url.includes('/projects/group%2Fproject/repository/files/pkg%2Fdata.csv/raw')),
  );
});

test('the address of a page stands for the file that it shows, in a catalog and as a path', async () => {
  const pages = {
    'https://gist.github.com/u/0a1b': 'https://gist.githubusercontent.com/u/0a1b/raw/',
    'https://huggingface.co/datasets/o/n': 'https://huggingface.co/datasets/o/n/resolve/main/',
    'https://huggingface.co/datasets/o/n/blob/v1/datapackage.json':
      'https://huggingface.co/datasets/o/n/resolve/v1/datapackage.json',
    'https://docs.google.com/spreadsheets/d/a_B/edit?usp=sharing#gid=7':
      'https://docs.google.com/spreadsheets/d/a_B/export?format=csv&gid=7',
    'https://docs.google.com/spreadsheets/d/e/2P/pubhtml': 'https://docs.google.com/spreadsheets/d/e/2P/pub?output=csv',
    'https://drive.google.com/file/d/a-B/view': 'https://drive.google.com/uc?export=download&id=a-B',
    'https://www.dropbox.com/scl/fi/x/a.zip?rlkey=k&dl=0': 'https://www.dropbox.com/scl/fi/x/a.zip?rlkey=k&dl=1',
  };
  assert.deepEqual(
    Object.keys(pages).map((page) => locationOf(page, '/')),
    Object.values(pages),
  );
  const server = await serve({ 'datasets/o/n/resolve/main/t.csv': CSV, 'datasets/o/n/blob/main/t.csv': '<html>' });
  const resource = {
    name: 't',
    path: `${server.url}datasets/o/n/blob/main/t.csv`,
    schema: { fields: fields('id', 'label') },
  };
  const result = await checkFiles({ 'datapackage.json': { resources: [resource] } });
  assert.deepEqual([result.resources[0].rows, codesOf(result)], [2, ['descriptor-warning']]);
});
