import assert from 'node:assert/strict';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { cat, install } from '../../src/index.ts';
import { expectTexts, visit } from '../support/browser.ts';
import { fields, filesIn, folderWith, read, simplePackage } from '../support/files.ts';
import { brokenLinks, pageOf, textsOf } from '../support/pages.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const range = (count) => Array.from({ length: count }, (_, at) => at);
const COLUMNS = range(2000).map((at) => (at === 1234 ? 'zeppelins' : `c${at}`));
const foreignKeys = [{ fields: ['id'], reference: { package: 'codes', resource: 'data', fields: ['id'] } }];
const user = (at) =>
  simplePackage(`user-${at}`, {
    keywords: range(6).map((word) => `word-${at}-${word}`),
    dataDependencies: at === 5 ? { series: '~1.7.0' } : undefined,
    id: at === 5 ? 'https://doi.org/10.1234/A@BC' : undefined,
    resources: [{ name: 'data', path: 'data.csv', schema: { fields: fields('id:integer', 'label'), foreignKeys } }],
  });
const files = Object.assign(
  simplePackage('codes'),
  simplePackage(
    'wide',
    { resources: [{ name: 'data', path: 'data.csv' }] },
    [COLUMNS, ...range(60).map((row) => COLUMNS.map((_, at) => (row * 7919 + at * 31) % 1009))].join('\n'),
  ),
  ...range(60).map(user),
  ...range(45).map((at) => simplePackage(`series-${at}`, { name: 'series', version: `1.${at}.0` })),
);
const rows = [...new Set(Object.keys(files).map((path) => `${path.split('/')[0]},us`))];
const { site } = await buildIn(folderWith({ ...files, 'catalog.csv': `url,owner\n${rows.join('\n')}\n` }));
const server = await serve({}, { folder: site });
const factsOf = (path, label) =>
  textsOf(
    [...pageOf(site, path).querySelectorAll('dl > div')].find((fact) => textsOf(fact, 'dt')[0] === label),
    'dd > div',
  );

test('no page is heavy, and no link is broken', () => {
  const heavy = filesIn(site).filter(
    (file) =>
      file.endsWith('.html') &&
      (statSync(join(site, file)).size > 400_000 || gzipSync(read(site, file)).length > 35_000),
  );
  assert.deepEqual([heavy, brokenLinks(site)], [[], []]);
});

test('of many versions a page lists the newest and its neighbours, and leads to all', () => {
  const listed = factsOf('packages/series/', 'Versions');
  assert.deepEqual(
    [listed.length, listed[0], ...listed.slice(-3)],
    [15, '1.44.0', '1.1.0', '1.0.0 this one', 'All 45'],
  );
  const cards = ['', '2/'].flatMap((page) => textsOf(pageOf(site, `list/versions/series/${page}`), '.card'));
  assert.deepEqual([cards.length, /v1\.44\.0/.test(cards[0])], [45, true]);
});

test('many users, references and keywords are counted, and have pages of their own', () => {
  assert.deepEqual(
    [
      factsOf('packages/codes/', 'Used by').slice(20),
      factsOf('packages/codes/data/', 'Referenced by').slice(20),
      textsOf(pageOf(site, 'list/users/codes/2/'), '.card').length,
      ['keywords/', 'list/keywords/2/'].map((path) => textsOf(pageOf(site, path), '.chips li').length),
    ],
    [['All 60'], ['40 more'], 30, [300, 60]],
  );
});

test('every field of a wide table is on some page, where search leads, and the explorer has them all', async () => {
  const pages = ['', ...range(9).map((at) => `${at + 2}/`)].map((page) => pageOf(site, `packages/wide/data/${page}`));
  assert.deepEqual(
    pages.flatMap((page) => textsOf(page, '.schema tbody th > a')),
    COLUMNS,
  );
  const page = await visit(`${server.url}search/?q=zeppelins`);
  await page.click('.results a:text-is("zeppelins")');
  await page.waitForSelector('#field-zeppelins:target');
  await page.goto(`${server.url}packages/wide/data/?explore=1&f.zeppelins==${(1234 * 31) % 1009}`);
  await expectTexts(page, '.explorer tbody tr:has(td) > :nth-child(3)', ['31']);
  assert.deepEqual(page.faults, []);
});

test('the client installs by any name, with dependencies, without the list of the whole catalog', async () => {
  const options = () => ({ cwd: folderWith(), cache: folderWith(), registry: server.url, onlyHosts: '127.0.0.1' });
  await assert.rejects(cat('seires', options()), /Did you mean "series"/);
  rmSync(join(site, 'registry.json'));
  for (const name of ['user-5', 'US/user-5', 'packages/user-5', 'doi:10.1234/a@bc']) {
    const installed = await install(name, options());
    assert.deepEqual(
      installed.map(({ name, version }) => [name, version]),
      [
        ['user-5', undefined],
        ['series', '1.7.0'],
      ],
      name,
    );
  }
  assert.equal((await cat('series', options())).version, '1.44.0');
  assert.equal((await cat('packages/series', options())).version, '1.0.0');
  await assert.rejects(cat('nowhere', options()), /No package is named "nowhere"/);
});
