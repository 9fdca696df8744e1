import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import datapackage from 'datapackage';
import { sitemaps } from '../../src/metadata/crawlers.ts';
import { filesIn, folderWith, read, readJson, simplePackage } from '../support/files.ts';
import { parquet } from '../support/formats.ts';
import { pageOf, previewOf } from '../support/pages.ts';
import { PORTAL } from '../support/portal.ts';
import { buildIn, check } from '../support/product.ts';
import { serve } from '../support/server.ts';

const folder = folderWith(PORTAL);
const server = await serve({}, { folder: join(folder, 'dist'), base: '/portal/' });
const { site, stderr } = await buildIn(folder, ['--site', server.url.slice(0, -1)]);
const YEARLY = `${server.url}packages/births-2/_files/data/yearly.csv`;
const SHA256 = hash('sha256', PORTAL['births/data/yearly.csv']);
const isUri = (text) => /^https?:\/\/[\w\-.~:/?#@!$&'()*+,;=%]+$/.test(text);
const { packages } = readJson(site, 'report.json');

test('each package page has a schema.org Dataset as Google asks, a canonical link and Open Graph tags', () => {
  for (const { page: path, slug } of packages.filter(({ status }) => status !== 'unavailable')) {
    const page = pageOf(site, path);
    const dataset = JSON.parse(page.querySelector('[type="application/ld+json"]').textContent);
    assert.ok(
      dataset.name &&
        dataset.description.length >= 50 &&
        dataset.description.length <= 5000 &&
        dataset.distribution.every(({ contentUrl }) => isUri(contentUrl)),
      path,
    );
    const urls = [
      dataset.url,
      page.querySelector('[rel=canonical]').getAttribute('href'),
      page.querySelector('[property="og:url"]').getAttribute('content'),
    ];
    assert.deepEqual(urls, Array(3).fill(`${server.url}packages/${encodeURIComponent(slug)}/`));
  }
});

test('DCAT-AP has what its shapes require, and each link has the class that they ask for', () => {
  const catalog = readJson(site, 'dcat.jsonld');
  const CLASSES = {
    'dct:publisher': 'foaf:Agent',
    'dct:creator': 'foaf:Agent',
    'dct:license': 'dct:LicenseDocument',
    'dcat:mediaType': 'dct:MediaType',
    'dcat:landingPage': 'foaf:Document',
    'dcat:contactPoint': 'vcard:Kind',
    'dcat:dataset': 'dcat:Dataset',
    'dcat:distribution': 'dcat:Distribution',
    'spdx:checksum': 'spdx:Checksum',
  };
  const NEEDS = {
    'dcat:Catalog': ['dct:title', 'dct:description', 'dct:publisher'],
    'dcat:Dataset': ['dct:title', 'dct:description'],
    'dcat:Distribution': ['dcat:accessURL'],
    'foaf:Agent': ['foaf:name'],
    'spdx:Checksum': ['spdx:algorithm', 'spdx:checksumValue'],
  };
  const visit = (node) => {
    for (const need of NEEDS[node['@type']] ?? []) assert.ok(node[need], `${node['@type']} lacks ${need}`);
    for (const [property, type] of Object.entries(CLASSES)) {
      for (const linked of [node[property] ?? []].flat()) visit(linked, assert.equal(linked['@type'], type));
    }
  };
  visit(catalog);
  const [distribution] = catalog['dcat:dataset'][1]['dcat:distribution'];
  assert.deepEqual(
    [
      catalog['dcat:dataset'].length,
      distribution['dcat:downloadURL']['@id'],
      distribution['spdx:checksum']['spdx:checksumValue'],
    ],
    [8, YEARLY, { '@value': SHA256, '@type': 'xsd:hexBinary' }],
  );
});

test('data.json has the packages that have all it requires, and the build says what the others lack', () => {
  const { conformsTo, dataset } = readJson(site, 'data.json');
  assert.equal(conformsTo, 'https://project-open-data.cio.gov/v1.1/schema');
  // The last has no date or contact of its own, and takes the portal's.
  assert.deepEqual(
    dataset.map(({ modified, publisher, contactPoint }) => [modified, publisher.name, contactPoint.hasEmail]),
    ['2023-01-01', '2024-05-01', '2020-01-01'].map((day) => [day, 'office', 'mailto:desk@example.org']),
  );
  for (const { title, description, keyword, identifier, accessLevel, distribution } of dataset) {
    assert.ok(
      title &&
        description &&
        keyword.length > 0 &&
        isUri(identifier) &&
        accessLevel === 'public' &&
        distribution.every(({ downloadURL, mediaType }) => isUri(downloadURL) && /^\w+\/\S+$/.test(mediaType)),
    );
  }
  assert.match(stderr, /data\.json leaves out 5 packages without a keyword.*Add "keywords" in the catalog/);
});

test('Croissant has its required properties, hashed files and records', () => {
  const croissant = readJson(site, 'packages/births-2/croissant.json');
  for (const key of ['@context', 'name', 'description', 'license', 'url', 'creator', 'datePublished'])
    assert.ok(croissant[key], key);
  const [{ contentUrl, sha256, encodingFormat, '@id': id }] = croissant.distribution;
  assert.deepEqual(
    [croissant.conformsTo, contentUrl, sha256, encodingFormat],
    ['http://mlcommons.org/croissant/1.0', YEARLY, SHA256, 'text/csv'],
  );
  assert.deepEqual(croissant.recordSet[0].field[1].source, {
    fileObject: { '@id': id },
    extract: { column: 'birth_rate' },
  });
  assert.ok(!existsSync(join(site, 'packages/files/croissant.json')));
});

test('the sitemap lists every page, in several files if need be; robots.txt names it; the feed is newest first', () => {
  const listed = [...read(site, 'sitemap.xml').matchAll(/<loc>(.*?)</g)].map(
    ([, url]) => `${decodeURIComponent(url.slice(server.url.length))}index.html`,
  );
  assert.deepEqual(
    listed.sort(),
    filesIn(site).filter((file) => file.endsWith('index.html') && !file.startsWith('_sql/')),
  );
  assert.deepEqual(Object.keys(sitemaps(['a/', 'b/', 'c/'], [], server.url, 2)), [
    'sitemap.xml',
    'sitemap-1.xml',
    'sitemap-2.xml',
  ]);
  assert.ok(read(site, 'robots.txt').includes(`Sitemap: ${server.url}sitemap.xml`));
  assert.deepEqual(
    read(site, 'feed.xml')
      .match(/(?<=<updated>)\d{4}/g)
      .slice(0, 4),
    ['2024', '2024', '2023', '2022'],
  );
});

test('a publisher, contact or date is never invented', async () => {
  const bare = await buildIn(folderWith({ ...simplePackage('a', { keywords: ['k'] }), 'catalog.csv': 'url\na\n' }), [
    '--site',
    'https://example.org/',
  ]);
  assert.deepEqual(
    filesIn(bare.site).filter((file) => /dcat|^data\.json|feed|croissant/.test(file)),
    [],
  );
  assert.match(bare.stderr, /dcat\.jsonld was left out\. Add a contributor with the role "publisher"/);
});

test("a served descriptor loads in npm's datapackage client, and its rows are read from the copies", async () => {
  const loaded = await datapackage.Package.load(`${server.url}packages/formats/datapackage.json`);
  assert.deepEqual((await loaded.getResource('latin').read({ keyed: true }))[2], { id: 10, town: '=1+1' });
  assert.deepEqual((await datapackage.Package.load(`${server.url}packages/births-2/datapackage.json`)).errors, []);
});

test("a portal built from another's URL, or from its catalog.json, has the same packages", async () => {
  const shape = (list) =>
    list.map(({ slug, status, resources }) => [
      slug,
      status,
      resources.map(({ name, rows, fields }) => [name, rows, fields]),
    ]);
  const copy = await buildIn(folderWith(), [server.url, '--only-hosts', '127.0.0.1']);
  assert.deepEqual(shape(readJson(copy.site, 'report.json').packages), shape(packages));
  assert.deepEqual(
    previewOf(pageOf(copy.site, 'packages/formats/titled/')),
    previewOf(pageOf(site, 'packages/formats/titled/')),
  );
  assert.equal(readJson(copy.site, 'datapackage.json').title, 'Test portal');
  assert.deepEqual(shape((await check(`${server.url}catalog.json`)).packages), shape(packages.slice(0, -1)));
});

test('Croissant describes only the columns that mlcroissant reads right, under the media types that it knows', async () => {
  const columns = {
    id: [{ type: 'integer' }, '1', '2'],
    name: [{}, 'a', '7'],
    sure: [{ type: 'boolean' }, 'true', 'FALSE'],
    code: [{}, '007', '008'],
    country: [{}, 'NA', 'DE'],
    kept: [{ type: 'boolean', trueValues: ['yes'], falseValues: ['no'] }, 'yes', 'no'],
    weight: [{ type: 'number', missingValues: ['lost'] }, '1.5', 'lost'],
  };
  const lines = [Object.keys(columns), ...[1, 2].map((at) => Object.values(columns).map((column) => column[at]))];
  const schema = { fields: Object.entries(columns).map(([name, [field]]) => ({ name, type: 'string', ...field })) };
  const resources = [
    { name: 'a', path: 'a.csv', schema },
    { name: 'b', path: 'b.parquet' },
    { name: 'c', path: 'c.jsonl' },
  ];
  const folder = folderWith({
    'datapackage.json': {
      name: 'ml',
      created: '2024-01-01',
      licenses: [{ name: 'CC0-1.0' }],
      contributors: [{ title: 'Us' }],
      resources,
    },
    'a.csv': lines.join('\n'),
    'b.parquet': parquet({ n: [1] }),
    'c.jsonl': '{"n": 1}\n',
  });
  const built = await buildIn(folder, ['datapackage.json', '--site', 'https://example.org/']);
  const { distribution, recordSet } = readJson(built.site, 'packages/ml/croissant.json');
  assert.deepEqual(
    distribution.map(({ encodingFormat }) => encodingFormat),
    ['text/csv', 'application/x-parquet', 'application/jsonlines'],
  );
  assert.deepEqual(
    recordSet.map(({ field }) => field.map(({ name }) => name)),
    [['id', 'name', 'sure'], ['n'], ['n']],
  );
});
