import assert from 'node:assert/strict';
import { test } from 'node:test';
import { validate } from '../../src/index.ts';
import { fields, folderWith, read, readJson, simplePackage } from '../support/files.ts';
import { pageOf, snippetsOf, textsOf } from '../support/pages.ts';
import { ckan, HTML_PAGE, zenodo } from '../support/portals.ts';
import { buildIn, check, codesOf } from '../support/product.ts';
import { redirectTo, serve, status } from '../support/server.ts';

const slugsOf = ({ packages }) => packages.map(({ slug }) => slug);
const built = (url, ...args) =>
  buildIn(folderWith({ 'catalog.csv': `url\n${url}\n` }), ['--only-hosts', '127.0.0.1', ...args]);
const NAMES = [...'abcdefgh'];
async function city() {
  const site = await ckan();
  for (const name of NAMES) site.add(name, name === 'c' ? { organization: { name: 'zoo' } } : {});
  return site;
}

test('a CKAN site, organisation, search or dataset is read by the URL that a browser shows, past capped pages', async () => {
  const site = await city();
  for (const [path, slugs] of Object.entries({
    '': NAMES,
    'de/dataset/?sort=score+desc&page=2': NAMES,
    'organization/zoo': ['c'],
    'dataset?q=The+b&organization=city': ['b'],
    'dataset/e/resource/r-e': ['e'],
    'organization/nobody': [],
  })) {
    const result = await check(site.root + path);
    assert.deepEqual([slugsOf(result), result.packages.flatMap(codesOf)], [slugs, []], path);
  }
  assert.match((await check(`${site.root}dataset/gone`)).packages[0].findings[0].message, /CKAN gave no dataset/);
});

test('a listing that fails, breaks off or comes empty loses no dataset, and a real removal gets through', async () => {
  const site = await city();
  const options = { cache: folderWith(), onlyHosts: ['127.0.0.1'], retries: 0 };
  await validate(site.root, options);
  const refusal = (_request, response) => response.end('{"success":false,"error":{"message":"Solr is down"}}');
  const cut = (_request, response) => response.end('{"success":true,"result":{"count":8,"resu');
  for (const [start, answer] of [
    [3, status(500)],
    [3, refusal],
    [6, cut],
    [3, { count: 8, results: [] }],
    [0, { count: 0, results: [] }],
    [0, HTML_PAGE],
  ]) {
    site.hitch = (at) => (at === start ? answer : undefined);
    const report = await validate(site.root, options);
    assert.deepEqual([slugsOf(report), report.staleCatalogs.length], [NAMES, 1], String(answer));
  }
  site.hitch = () => undefined;
  site.datasets = site.datasets.slice(1).reverse();
  site.datasets[0].name = 'renamed';
  const report = await validate(site.root, options);
  assert.deepEqual([slugsOf(report), report.staleCatalogs], [NAMES.slice(1), undefined]);
  assert.deepEqual(await validate(site.root, { ...options, offline: true }), report);
});

test('a 429 is waited out, and a first look takes few descriptions and no data', async () => {
  const site = await city();
  const limited = [status(429, { 'retry-after': '0' })];
  site.hitch = () => limited.pop();
  const result = await check(site.root, { retries: 1, maxDatasets: 4, metadataOnly: true });
  assert.deepEqual(
    result.packages.map(({ slug, status }) => `${slug} ${status}`),
    NAMES.slice(0, 4).map((name) => `${name} incomplete`),
  );
  assert.deepEqual(
    site.requests.filter(({ path }) => path.startsWith('/files')),
    [],
  );
  assert.match(result.warnings.join(), /has 8 datasets, of which --max-datasets took 4/);
});

test("the DataStore's notes and types are taken where they fit the file, are never errors, and are asked for once", async () => {
  const site = await ckan();
  site.add(
    'trees',
    { license_id: 'odc-by', notes: 'Oaks.<script>alert(1)</script>', extras: [{ key: 'resources', value: 'none' }] },
    'code,height,age\n12,3,old\n',
  );
  const { resources } = site.datasets[0];
  Object.assign(resources[0], { datastore_active: true });
  resources.push({ name: 'Viewer', format: 'HTML', url: 'https://maps.example/trees' });
  const described = [
    { id: '_id', type: 'int' },
    { id: 'code', type: 'text' },
    { id: 'height', type: 'float8', info: { notes: 'In metres' } },
    { id: 'age', type: 'int4' },
    { id: 'gone', type: 'text' },
  ];
  site.stores['r-trees'] = { fields: described };
  const { site: dist } = await built(`${site.root}dataset/trees`);
  const served = readJson(dist, 'packages/trees/datapackage.json');
  assert.deepEqual(
    served.resources[0].schema.fields.map(({ name, type, description }) => [name, type, description]),
    [
      ['code', 'string', undefined],
      ['height', 'number', 'In metres'],
      ['age', 'string', undefined],
    ],
  );
  assert.deepEqual(
    [readJson(dist, 'report.json').packages[0].findings, served.licenses[0].name, served.description],
    [[], 'ODC-By-1.0', 'Oaks.'],
  );
  const page = pageOf(dist, 'packages/trees/');
  assert.deepEqual(
    [page.querySelector('.columns .note a').href, textsOf(page, '#links a')],
    [`${site.root}dataset/trees`, ['Viewer']],
  );
  site.requests.length = 0;
  await check(`${site.root}dataset/trees`, { cache: `${dist}/../.datashelf-cache` });
  assert.deepEqual(
    site.requests.map(({ path, status }) => `${path.split('/').at(-1)} ${status}`),
    ['package_show 200', 'trees.csv 304'],
  );
});

test('a harvested site is a stranger: it reaches neither the disk nor another private address', async () => {
  const [site, other] = [await ckan(), await serve({ 'x.csv': 'a\n1\n' })];
  site.add('a', {
    resources: [`${other.url}x.csv`, 'file:///etc/hostname', '../../etc/hostname', 'javascript:alert(1)'].map(
      (url) => ({ url, format: 'CSV' }),
    ),
  });
  const [result] = (await check(site.root)).packages;
  assert.deepEqual([result.resources.length, codesOf(result).at(-1), other.requests], [1, 'unsafe-path', []]);
});

test('a folder of Data Packages with a path like that of a portal is still read as one', async () => {
  const server = await serve(simplePackage('dataset/p', { name: 'p' }));
  assert.deepEqual(slugsOf(await check(`${server.url}dataset/p`)), ['p']);
  assert.deepEqual(
    server.requests.filter(({ path }) => path.includes('api')),
    [],
  );
});

test('in a data.json one table in many formats is one resource, a service is a link, and a 202 is waited for', async () => {
  const waiting = [status(202, { 'retry-after': '0' })];
  const server = await serve({ '': HTML_PAGE, '2023.csv': 'n\n1\n', '2024.csv': 'n\n1\n2\n' });
  server.routes['items/1/csv'] = (request, response) =>
    (waiting.pop() ?? (() => response.end('a,b\n1,2\n')))(request, response);
  const offer = (path, mediaType, title) => ({ accessURL: server.url + path, mediaType, title });
  const dataset = [
    {
      identifier: 'one',
      title: 'Parks',
      description: '<div style="x">\n    <b>Green</b>&nbsp;space &lt;i&gt;<img src=x onerror=alert(1)></div>',
      license: 'https://creativecommons.org/licenses/by/4.0',
      contactPoint: { fn: 'Desk', hasEmail: '{{orgContactEmail}}' },
      distribution: [
        offer('page', 'text/html', 'Hub page'),
        offer('arcgis/rest/services/Parks/FeatureServer/0', 'application/json', 'ArcGIS GeoService'),
        offer('items/1/geojson', 'application/vnd.geo+json', 'GeoJSON'),
        offer('items/1/csv?layers=0', 'text/csv', 'CSV'),
        offer('items/1/shapefile', 'application/zip', 'Shapefile'),
      ],
    },
    {
      identifier: 'two',
      title: 'Parks',
      distribution: [offer('2023.csv', 'text/csv'), offer('2024.csv', 'text/csv'), offer('2024.xlsx')],
    },
    { identifier: 'three', title: 'Map', distribution: [offer('page', 'text/html')] },
  ];
  server.routes['data.json'] = { dataset };
  const { site } = await built(server.url);
  const { packages } = readJson(site, 'report.json');
  const shape = Object.fromEntries(
    packages.map(({ source, status, resources }) => [
      source.split('#')[1],
      [status, resources.map(({ rows }) => rows)],
    ]),
  );
  assert.deepEqual(shape, { one: ['valid', [1]], two: ['valid', [1, 2]], three: ['incomplete', []] });
  const { page } = packages.find(({ source }) => source.endsWith('#one'));
  assert.deepEqual(textsOf(pageOf(site, page), '.prose, .other-formats a, #links a'), [
    'Green space <i>',
    'GEOJSON',
    'ZIP',
    'Hub page',
    'ArcGIS GeoService',
  ]);
  assert.match(read(site, page), /Creative Commons Attribution 4.0/);

  server.routes['data.json'] = dataset.toReversed();
  const options = { cache: folderWith(), onlyHosts: ['127.0.0.1'] };
  assert.deepEqual(slugsOf(await validate(`${server.url}data.json`, options)), slugsOf({ packages }));
  server.routes['data.json'] = JSON.stringify({ dataset }).slice(0, 300);
  assert.deepEqual(slugsOf(await validate(`${server.url}data.json`, options)), slugsOf({ packages }));
});

test("a Zenodo record's own descriptor is used, and its authors, licence, version and DOI reach the citation", async () => {
  const server = await zenodo();
  const descriptor = { name: 'soil', resources: [{ name: 'ph', path: 'data/soil ph.csv', schema: 'schema.json' }] };
  const metadata = { version: '2.1', license: { id: 'cc-by-4.0' }, creators: [{ name: 'Soil Lab' }] };
  server.add(
    7,
    {
      'datapackage.json': descriptor,
      'soil ph.csv': 'ph\nsour\n',
      'schema.json': { fields: fields('ph:number') },
      'README.md': 'Dug by hand.',
    },
    metadata,
  );
  server.routes['10.5281/zenodo.7'] = redirectTo('/records/7');
  server.routes['records/7'] = HTML_PAGE;
  const { site } = await built(`${server.url}10.5281/zenodo.7`);
  assert.deepEqual(codesOf(readJson(site, 'report.json').packages[0]), ['type-error']);
  const page = pageOf(site, 'packages/soil/');
  assert.equal(
    snippetsOf(page).Citation,
    'Soil Lab (2024). Record 7 (Version 2.1) [Data set]. Zenodo. https://doi.org/10.5281/zenodo.7',
  );
  assert.match(snippetsOf(page).BibTeX, /copyright = \{CC-BY-4\.0\}/);
  assert.deepEqual(textsOf(page, '#readme .prose'), ['Dug by hand.']);
});

test('a community is paged to its end within the rate limit, and a file with the same checksum is not asked for again', async () => {
  const server = await zenodo();
  for (let id = 1; id <= 27; id++) server.add(id, { 'a.csv': `n\n${id}\n` });
  const times = [];
  server.limits = () => ({
    'x-ratelimit-remaining': times.push(Date.now()) === 1 ? '0' : '9',
    'x-ratelimit-reset': '1',
  });
  const cache = folderWith();
  const { packages } = await check(`${server.url}communities/soil/records`, { cache });
  assert.deepEqual(
    [packages.length, packages[0].slug, new Set(packages.map(({ status }) => status))],
    [27, 'record-1-5001', new Set(['valid'])],
  );
  assert.ok(times[1] - times[0] >= 950);
  server.requests.length = 0;
  await check(`${server.url}communities/soil/records`, { cache });
  assert.equal(server.requests.length, 2);
});

test('an InvenioRDM record is read in its own shape', async () => {
  const server = await serve({ 'api/records/abcde-12345/files/t.csv/content': 'n\n1\n' });
  server.routes['api/records/abcde-12345'] = {
    id: 'abcde-12345',
    pids: { doi: { identifier: '10.1234/x' } },
    metadata: { title: 'Moss', creators: [{ person_or_org: { name: 'Moss Group' } }], rights: [{ id: 'cc0-1.0' }] },
    files: { enabled: true, entries: { 't.csv': { key: 't.csv', size: 999 } } },
  };
  const [result] = (await check(`${server.url}records/abcde-12345`)).packages;
  assert.deepEqual([result.slug, result.status, result.resources[0].rows], ['moss-abcde-12345', 'valid', 1]);
});
