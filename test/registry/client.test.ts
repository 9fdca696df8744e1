import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cat, clone, get, install, search } from '../../src/index.ts';
import { filesIn, folderWith, read, readJson, simplePackage, write, zip } from '../support/files.ts';
import { pageOf, snippetsOf } from '../support/pages.ts';
import { buildIn, check, cli, succeed } from '../support/product.ts';
import { serve } from '../support/server.ts';

const release = (name, version, dataDependencies) =>
  simplePackage(`${name}-${version}`, { name, version, dataDependencies }, `id,label\n1,${version}\n`);
const far = await serve({ 'far.csv': 'a\n1\n' });
const files = {
  ...release('base', '1.0.0'),
  ...release('base', '1.5.0'),
  ...release('base', '2.0.0'),
  ...release('old', '1.0.0', { base: '^1' }),
  ...release('new', '1.0.0', { base: '^2' }),
  ...release('any', '1.0.0', { base: '' }),
  ...release('hen', '1.0.0', { egg: '' }),
  ...release('egg', '1.0.0', { hen: '' }),
  ...release('needy', '1.0.0', { lost: '' }),
  'mixed/datapackage.json': {
    name: 'mixed',
    id: 'urn:mixed',
    resources: [
      { name: 'zipped', path: 'in/a.zip#x.csv' },
      { name: 'far', path: `${far.url}far.csv` },
    ],
  },
  'mixed/in/a.zip': await zip({ 'x.csv': 'birthRate\n1\n' }),
};
const rows = [...new Set(Object.keys(files).map((path) => `${path.split('/')[0]},us`))];
const { site } = await buildIn(
  folderWith({
    ...files,
    ...simplePackage('theirs', { name: 'any' }),
    'catalog.csv': `url,owner\n${rows.join('\n')}\ntheirs,them\n`,
  }),
  ['--only-hosts', '127.0.0.1'],
);
const server = await serve({}, { folder: site });
const optionsIn = (cwd = folderWith(), more = {}) => ({
  cwd,
  registry: server.url,
  onlyHosts: '127.0.0.1',
  allowPrivate: far.host,
  cache: folderWith(),
  ...more,
});
const labels = (installed) => installed.map(({ name, version }) => `${name}@${version}`);

test('the whole way round: loose files, init, add, build, search, install and validate', async () => {
  const data = {
    towns: Buffer.from('code;name\r\n007;Z\xfcrich\r\n', 'latin1'),
    visits: Buffer.from('\uFEFFtown,night_count\n007,3\n'),
  };
  const portal = folderWith({
    'towns-1/towns.csv': 'code\n001\n',
    'towns-2/towns.csv': data.towns,
    'towns-3/towns.csv': 'other\n1\n',
    'visits/data/visits.csv': data.visits,
  });
  const written = {
    'towns-1': { version: '1.0.0' },
    'towns-2': { version: '1.1.0' },
    'towns-3': { version: '2.0.0' },
    visits: { version: '0.3.0', dataDependencies: { towns: '^1.0.0' } },
  };
  for (const [name, own] of Object.entries(written)) {
    write(portal, { [`${name}/datapackage.json`]: own });
    await succeed(cli(join(portal, name), ['init', '--name', name.split('-')[0], '--offline']));
    await succeed(cli(portal, ['add', name, '--owner', 'office', '--offline']));
  }
  const served = await serve({}, { folder: join(portal, 'dist') });
  await buildIn(portal, ['--site', served.url]);

  const project = folderWith({ 'package.json': '{\n\t"name": "study"\n}\n' });
  const run = (...args) =>
    succeed(cli(project, [...args, '--only-hosts', '127.0.0.1'], { DATASHELF_REGISTRY: served.url }));
  assert.match((await run('search', 'night')).stdout, /^visits@0\.3\.0.*\n +fields: visits\.night_count/);
  assert.equal(
    snippetsOf(pageOf(portal, 'dist/packages/towns-2/')).Install,
    `datashelf install towns@1.1.0 --data --registry '${served.url}'`,
  );
  assert.deepEqual(
    labels(JSON.parse((await run('install', 'office/visits@~0.3', '--data', '--save', '--json')).stdout)),
    ['visits@0.3.0', 'towns@1.1.0'],
  );
  assert.equal(
    read(project, 'package.json'),
    '{\n\t"name": "study",\n\t"dataDependencies": {\n\t\t"office/visits": "~0.3"\n\t}\n}\n',
  );
  assert.deepEqual(
    ['towns/towns.csv', 'visits/data/visits.csv'].map((path) => readFileSync(join(project, 'data_modules', path))),
    [data.towns, data.visits],
  );
  for (const source of ['data_modules', 'data_modules/visits'])
    assert.deepEqual(
      JSON.parse((await run('validate', source, '--json')).stdout).packages.flatMap(({ findings }) => findings),
      [],
    );
  assert.match((await run('install')).stdout, /^Kept visits@0\.3\.0.*\nKept towns@1\.1\.0/);
});

test('search gives the newest version of each package, and finds parts of field names', async () => {
  assert.deepEqual(labels(await search('base', optionsIn())), ['base@2.0.0']);
  assert.deepEqual((await search('RATE', optionsIn()))[0].fields, [{ resource: 'zipped', field: 'birthRate' }]);
});

test("cat takes an id, a folder as the registry, or the registry of the project's descriptor", async () => {
  assert.equal((await cat('urn:mixed', optionsIn(undefined, { registry: site }))).name, 'mixed');
  assert.equal(
    (
      await cat(
        'base@1',
        optionsIn(folderWith({ 'datapackage.json': { registry: server.url } }), { registry: undefined }),
      )
    ).version,
    '1.5.0',
  );
  await assert.rejects(cat('any', optionsIn()), /ambiguous.*"us\/any", "them\/any"/);
});

test('get saves absolute URLs, clone saves local files, and both are valid', async () => {
  const [linked, whole] = [await get('mixed', optionsIn()), await clone('mixed', optionsIn())];
  const pathsIn = ({ folder }) => readJson(folder, 'datapackage.json').resources.map(({ path }) => path);
  assert.deepEqual(
    [pathsIn(linked), pathsIn(whole)],
    [
      [`${server.url}packages/mixed/_files/in/a.zip#x.csv`, `${far.url}far.csv`],
      ['in/a.zip#x.csv', 'data/far.csv'],
    ],
  );
  assert.deepEqual(
    [
      (await check(linked.folder)).packages[0].status,
      (await check(whole.folder, { offline: true })).packages[0].status,
    ],
    ['valid', 'valid'],
  );
});

test('nothing is overwritten without force, and force spares other files', async () => {
  const cwd = folderWith({ 'base/data.csv': 'mine', 'base/notes.txt': 'mine', 'data_modules/old/x': 'mine' });
  await assert.rejects(clone('base', optionsIn(cwd)), /--force/);
  await assert.rejects(install('old', optionsIn(cwd)), /did not install.*--force/);
  assert.deepEqual(filesIn(cwd), ['base/data.csv', 'base/notes.txt', 'data_modules/old/x']);
  await clone('base', optionsIn(cwd, { force: true }));
  assert.deepEqual([read(cwd, 'base/data.csv'), read(cwd, 'base/notes.txt')], ['id,label\n1,2.0.0\n', 'mine']);
});

test('versions are chosen to suit everyone; a conflict or a missing dependency installs nothing', async () => {
  assert.deepEqual(labels(await install(['us/any', 'old'], optionsIn())), ['any@1.0.0', 'old@1.0.0', 'base@1.5.0']);
  const cwd = folderWith();
  await assert.rejects(
    install(['old', 'new'], optionsIn(cwd)),
    /conflict: old@1\.0\.0 needs base \^1, but new@1\.0\.0 needs base \^2/,
  );
  await assert.rejects(install('needy', optionsIn(cwd)), /"lost".*dependency of needy@1\.0\.0/);
  assert.deepEqual(readdirSync(cwd), []);
});

test('a cycle is named, and each package in it is installed once', async () => {
  const warnings = [];
  assert.deepEqual(
    labels(await install('hen', optionsIn(), { warn: (message) => warnings.push(message), progress() {} })),
    ['hen@1.0.0', 'egg@1.0.0'],
  );
  assert.match(warnings[0], /cycle: hen@1\.0\.0 → egg@1\.0\.0 → hen@1\.0\.0/);
});

test('data can be added to an install, but an edited one is not replaced', async () => {
  const cwd = folderWith();
  await install('base', optionsIn(cwd));
  await install('base', optionsIn(cwd, { data: true }));
  const receipt = readJson(cwd, 'data_modules/base/.datashelf-install.json');
  assert.deepEqual(
    [receipt.formatVersion, receipt.files, receipt.saved],
    [1, ['data.csv'], hash('sha256', read(cwd, 'data_modules/base/datapackage.json'))],
  );
  write(cwd, { 'data_modules/base/datapackage.json': '{}' });
  await assert.rejects(install('base', optionsIn(cwd)), /has been edited/);
});

test('a download that does not match its hash saves nothing', async () => {
  const tampered = await serve({ 'packages/base-2/_files/data.csv': 'id,label\n1,evil!\n' }, { folder: site });
  const cwd = folderWith();
  await assert.rejects(
    install('old', optionsIn(cwd, { registry: tampered.url, data: true })),
    /does not match its hash/,
  );
  assert.deepEqual(readdirSync(cwd), []);
});

test('nothing lands outside its folder, by name, by path or by link', async () => {
  const entry = {
    slug: 'p',
    name: '../../up',
    title: '',
    keywords: [],
    resources: [],
    descriptor: 'p/datapackage.json',
  };
  const evil = await serve({
    'registry.json': { registryVersion: 1, packages: [entry] },
    'p/datapackage.json': { resources: [{ name: 'r', path: '../up.csv' }] },
    'p/sub/a.csv': 'a',
  });
  const outer = folderWith({ 'project/up/keep': '', 'elsewhere/keep': '' });
  const options = optionsIn(join(outer, 'project'), { registry: evil.url, force: true });
  await assert.rejects(clone('p', options), /climbs out/);
  evil.routes['p/datapackage.json'] = { resources: [{ name: 'r', path: 'sub/a.csv' }] };
  symlinkSync(join(outer, 'elsewhere'), join(outer, 'project/up/sub'));
  await assert.rejects(clone('p', options), /is a file or a link/);
  await install('p', { ...options, data: true });
  assert.deepEqual(
    [readdirSync(join(outer, 'elsewhere')), existsSync(join(outer, 'project/data_modules/up/sub/a.csv'))],
    [['keep'], true],
  );
});
