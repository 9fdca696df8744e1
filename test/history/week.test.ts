import assert from 'node:assert/strict';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { differences, fields, filesIn, folderWith, read, readJson, simplePackage, write } from '../support/files.ts';
import { brokenLinks, pageOf, textsOf } from '../support/pages.ts';
import { BIN, buildIn, cli, start } from '../support/product.ts';
import { serve, status } from '../support/server.ts';

const on = (day) => ({ SOURCE_DATE_EPOCH: String(Date.parse(`2026-03-0${day}T03:00:00Z`) / 1000) });
const air = (...more) => ({
  name: 'air',
  accrualPeriodicity: 'R/P1D',
  resources: [
    {
      name: 'daily',
      path: 'daily.csv',
      schema: { fields: fields('id:integer', 'place', ...more), primaryKey: ['id'] },
    },
  ],
});
const brief = (site) =>
  readJson(site, 'history.json')
    .changes.toReversed()
    .map(({ date, revision, package: slug, kind, resource, ...rest }) => [date.at(-1), slug, kind, rest]);

test('a week of nights, with an outage, a lost cache, a killed build and a rebuild, is recorded as it happened', async () => {
  const data = await serve({
    'air/datapackage.json': air(),
    'air/daily.csv': 'id,place\n1,Köln\n2,Withdrawn\n3,Bonn\n',
    'more/catalog.csv': 'url\ntrees/\n',
    ...simplePackage('more/trees', { name: 'trees' }),
  });
  const published = folderWith();
  const live = await serve({}, { folder: published });
  const folder = folderWith({ 'catalog.csv': `url\n${data.url}air/\n${data.url}more/catalog.csv\n` });
  const site = join(folder, 'dist');
  const args = ['--history', '--site', live.url, '--only-hosts', '127.0.0.1', '--retries', '0'];
  const night = async (day, env) => {
    const result = await buildIn(folder, args, { ...on(day), ...env });
    cpSync(site, published, { recursive: true });
    return result;
  };
  const loseAll = () => {
    for (const name of ['dist', '.datashelf-cache']) rmSync(join(folder, name), { recursive: true, force: true });
  };

  await night(1);
  assert.deepEqual(brief(site), []);

  Object.assign(data.routes, {
    'air/datapackage.json': air('Ozone:number'),
    'air/daily.csv': 'id,place,Ozone\n3,Brühl,1\n1,Köln,2\n4,Wesel,3\n5,Moers,4\n',
  });
  const summary = join(folderWith(), 'summary.md');
  await night(2, { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: summary, RUNNER_TEMP: folderWith() });
  assert.match(read(summary), /air\/daily \| 2 rows added, 1 row removed, 1 row changed, new column Ozone/);
  cpSync(site, join(folder, 'first'), { recursive: true });
  await night(2);
  assert.deepEqual(differences(site, join(folder, 'first')), []);

  data.routes['air/daily.csv'] = Buffer.from(
    '\uFEFFid;place;Ozone\r\n5;Moers;4.0\r\n4;Wesel;3\r\n1;Köln;2\r\n3;Brühl;1\r\n',
    'utf16le',
  );
  data.routes['air/datapackage.json'].resources[0].dialect = { delimiter: ';' };
  data.routes['air/datapackage.json'].resources[0].encoding = 'utf-16';
  await night(3);

  const routes = { ...data.routes };
  for (const path of Object.keys(routes)) data.routes[path] = status(503);
  await night(4);
  loseAll();
  await night(4);
  Object.assign(data.routes, routes);

  loseAll();
  live.routes['history.json'] = status(500);
  const refused = await cli(folder, ['build', ...args], on(5));
  assert.deepEqual([refused.code, existsSync(site)], [2, false]);
  assert.match(refused.stderr, /history that cannot be had/);
  live.routes['history.json'] = undefined;
  data.routes['more/trees/data.csv'] = 'id,label\n1,one\n2,two\n3,three\n';
  await night(5);

  data.routes['more/trees/data.csv'] = 'id,label\n1,one\n2,two\nthree,3\n';
  const killed = start(process.execPath, [BIN, 'build', ...args], folder, on(6));
  const digests = () => filesIn(join(folder, '.datashelf-cache/v1/history')).length;
  for (const before = digests(); digests() === before && killed.child.exitCode === null; )
    await new Promise(setImmediate);
  killed.child.kill('SIGKILL');
  await killed.ended;
  await night(6);

  write(folder, { 'catalog.csv': `url\n${data.url}air/\nlocal\n`, ...simplePackage('local') });
  await night(7);

  assert.deepEqual(brief(site), [
    [
      '2',
      'air',
      'data',
      {
        rowsAdded: 2,
        rowsRemoved: 1,
        rowsChanged: 1,
        rowsBefore: 3,
        rowsAfter: 4,
        columnsAdded: ['Ozone'],
        breaking: true,
      },
    ],
    ['5', 'trees', 'data', { rowsBefore: 2, rowsAfter: 3 }],
    ['6', 'trees', 'status', { statusBefore: 'valid', statusAfter: 'invalid' }],
    ['6', 'trees', 'data', { rowsAdded: 1, rowsRemoved: 1, rowsChanged: 0, rowsBefore: 3, rowsAfter: 3 }],
    ['7', 'trees', 'package-removed', { breaking: true }],
    ['7', 'local', 'package-added', {}],
  ]);
  assert.deepEqual(
    filesIn(site).filter((path) => read(site, path).includes('Withdrawn')),
    [],
  );
  const page = pageOf(site, 'packages/air/');
  assert.deepEqual(textsOf(page, '#history dd > span'), [
    '2 rows added, 1 row removed, 1 row changed, new column Ozone',
    'Breaking',
  ]);
  assert.match(textsOf(page, '.notice').join(), /overdue.*2026-03-03/);
  assert.deepEqual(
    [textsOf(pageOf(site, 'changes/'), 'dd').length, textsOf(pageOf(site, ''), '#recent dd').length, brokenLinks(site)],
    [6, 6, []],
  );
  assert.match(read(site, 'packages/air/feed.xml'), /<entry>.*daily: 2 rows added.*<updated>2026-03-02T/);
  assert.match(read(site, 'feed.xml'), /packages\/air\/"\/><updated>2026-03-02T/);
});

test('a build without --history leaves it out, but does not lose it; merged shards record what one build would', async () => {
  const folder = folderWith({ 'catalog.csv': 'url\na\nb\n', ...simplePackage('a'), ...simplePackage('b') });
  const { site } = await buildIn(folder, ['--history'], on(1));
  write(folder, { 'b/data.csv': 'id,label\n1,one\n' });
  assert.match((await buildIn(folder)).stderr, /The cache keeps it/);
  assert.ok(!existsSync(join(site, 'history.json')));
  for (const shard of ['1/2', '2/2']) {
    const cache = folderWith();
    await cli(folder, ['validate', '--offline', '--shard', shard, '--cache', cache]);
    cpSync(cache, join(folder, '.datashelf-cache'), { recursive: true });
  }
  await buildIn(folder, ['--history'], on(2));
  assert.deepEqual(brief(site), [
    ['2', 'b', 'data', { rowsAdded: 0, rowsRemoved: 1, rowsChanged: 0, rowsBefore: 2, rowsAfter: 1 }],
  ]);
});

test('trial builds on this machine, however many, never replace the live history', async () => {
  const files = { 'catalog.csv': 'url\na\n', ...simplePackage('a') };
  const [published, trial] = [folderWith(files), folderWith(files)];
  const live = await serve({}, { folder: join(published, 'dist') });
  const args = ['--history', '--site', live.url];
  const change = (folder, day, label) =>
    buildIn(write(folder, { 'a/data.csv': `id,label\n1,${label}\n` }), args, on(day));
  for (const day of [1, 2]) await change(published, day, day);
  for (const day of [3, 4, 5]) await change(trial, day, day);
  const { site, stderr } = await buildIn(trial, [...args, '--only-hosts', '127.0.0.1'], on(6));
  assert.deepEqual([brief(site).map(([day]) => day), readJson(site, 'history.json').since], [['2', '6'], '2026-03-01']);
  assert.match(stderr, /the live one was taken/);
});

test('the first row of a table without a header does not live on as the names of columns', async () => {
  const rows = ['Withdrawn,Leeds', 'Bo,York', 'Cy,Hull'];
  const folder = folderWith(simplePackage('a', { resources: [{ name: 'data', path: 'data.csv' }] }, rows.join('\n')));
  await buildIn(folder, ['a', '--history'], on(1));
  const { site } = await buildIn(write(folder, { 'a/data.csv': rows.slice(1).join('\n') }), ['a', '--history'], on(2));
  assert.deepEqual(brief(site), [
    ['2', 'a', 'data', { rowsBefore: 2, rowsAfter: 1, headerChanged: true, breaking: true }],
  ]);
  assert.deepEqual(
    filesIn(site).filter((file) => /withdrawn/i.test(read(site, file))),
    [],
  );
});
