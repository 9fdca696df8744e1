import assert from 'node:assert/strict';
import { test } from 'node:test';
import { elasticsearch } from '../support/elasticsearch.ts';
import { fields, folderWith, read, readJson, simplePackage, write } from '../support/files.ts';
import { cli } from '../support/product.ts';

const schema = {
  fields: fields('id:integer', { name: 'a.day', type: 'date', format: '%d/%m/%Y' }),
  primaryKey: ['id'],
};
const ROWS = `id,a.day\n9007199254740993,31/12/2024\n${Array.from({ length: 4500 }, (_, at) => `${at},\n`).join('')}`;
const project = () => folderWith(simplePackage('p', { resources: [{ name: 'data', path: 'data.csv', schema }] }, ROWS));
const send = (cwd, out, rule = ['--only-hosts', '127.0.0.1']) =>
  cli(cwd, ['export', 'p', '--to', 'elasticsearch', '--out', out, ...rule]);

test('a folder gets the mapping and the bulk files', async () => {
  const cwd = project();
  await send(cwd, 'out');
  assert.deepEqual(readJson(cwd, 'out/data.mapping.json').mappings.properties, {
    id: { type: 'long' },
    a_day: { type: 'date', format: 'strict_date' },
  });
  assert.deepEqual(read(cwd, 'out/data.bulk-0001.ndjson').split('\n').slice(0, 2), [
    '{"create":{"_id":"9007199254740993"}}',
    '{"id":9007199254740993,"a_day":"2024-12-31"}',
  ]);
});

test('a server gets a new index in batches, and the alias moves only when every row is in', async () => {
  const [cwd, server] = [project(), await elasticsearch()];
  const busy = new Set(['7', '4000']);
  server.refuse = (id) => (busy.delete(id) ? 429 : undefined);
  const url = `http://me:hush@${server.host}/days`;
  const first = await send(cwd, url);
  const index = server.aliases.get('days');
  assert.deepEqual([first.code, server.indexes.get(index).documents.size], [0, 4501]);
  assert.equal(server.requests.filter(({ url }) => url.endsWith('_bulk')).length, 5);
  assert.ok(server.requests.every(({ authorization }) => authorization === `Basic ${btoa('me:hush')}`));

  write(cwd, { 'p/data.csv': `${ROWS}5,\n6,\n` });
  const second = await send(cwd, url);
  assert.deepEqual([second.code, server.aliases.get('days'), [...server.indexes.keys()]], [1, index, [index]]);
  assert.match(second.stderr, /Row 4503 was refused: version_conflict.*Row 4504 was refused/s);
  assert.doesNotMatch(first.stdout + first.stderr + second.stdout + second.stderr, /hush/);

  write(cwd, { 'p/data.csv': 'id,a.day\n1,\n' });
  await send(cwd, url);
  assert.equal(server.indexes.get(server.aliases.get('days')).documents.size, 1);
});

test('--offline sends nothing', async () => {
  const server = await elasticsearch();
  const { code } = await send(project(), `http://${server.host}/`, ['--offline']);
  assert.deepEqual([code, server.requests], [2, []]);
});
