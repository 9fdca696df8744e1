import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expectTexts, visit } from '../support/browser.ts';
import { folderWith } from '../support/files.ts';
import { PORTAL } from '../support/portal.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const { site } = await buildIn(folderWith(PORTAL));
const { url } = await serve({}, { folder: site, base: '/some/sub path/' });
const TITLES = '.results h2';
const facet = (name) => `.facets label:has([name=${name}])`;

test('a search for part of a column name leads to that column', async () => {
  const page = await visit(`${url}search/?q=rate`);
  await expectTexts(page, '.hits li', ['Column birth_rate in yearly']);
  await page.click('.hits a');
  await expectTexts(page, 'tr:target th > a', ['birth_rate']);
  assert.deepEqual(page.faults, []);
});

test('titles, descriptions, READMEs, owners, resources and fields are found, in any case, accent or script', async () => {
  const page = await visit(`${url}search/`);
  const [births, regions, japan, oman, files] = [
    'Births by year',
    'Régions',
    '都道府県別の人口の推移',
    'المُدُن في سلطنة عمان',
    'Loose files',
  ];
  for (const [query, titles] of [
    ['midwives', [births]],
    ['REGIONS registered', [regions]],
    ['inhabit', [births]],
    ['speed', [regions]],
    ['birth_rate', [births]],
    ['country code', [files]],
    ['countrycode', [files]],
    ['births', [births, regions, 'About us']],
    ['人口', [japan]],
    ['مدن', [oman]],
    ['県', [japan]],
    ['عمان', [oman]],
    ['인구', [japan]],
    ['retired', []],
    ['经济', [japan]],
    ['byzantium', []],
    ['office places', [regions]],
  ]) {
    await page.fill('input[name=q]', query);
    await page.waitForURL((address) => address.searchParams.get('q') === query);
    await expectTexts(page, TITLES, titles);
  }
  assert.deepEqual(page.faults, []);
});

test('with no query it browses; facets combine, with counts, and the URL holds it all', async () => {
  const page = await visit(`${url}search/`);
  await expectTexts(page, '[role=status]', ['8 packages']);
  await expectTexts(page, '.facets legend', [
    'Owner',
    'Keyword',
    'Licence',
    'Format',
    'Status',
    'Unit',
    'Years covered',
  ]);
  await page.check('[name=owner][value=lab]');
  await expectTexts(page, facet('status'), ['Valid 2', 'Invalid 1']);
  await expectTexts(page, facet('owner'), ['lab 3', 'office 2']);
  await page.check('[name=owner][value=office]');
  await expectTexts(page, '[role=status]', ['5 packages']);
  await page.check('[name=licence][value="CC0-1.0"]');
  await expectTexts(page, TITLES, ['Régions', 'Towns in many formats']);
  await page.selectOption('select[name=sort]', 'rows');
  await expectTexts(page, TITLES, ['Towns in many formats', 'Régions']);
  await expectTexts(await visit(page.url()), TITLES, ['Towns in many formats', 'Régions']);
  await page.goBack();
  await expectTexts(page, TITLES, ['Régions', 'Towns in many formats']);
  assert.deepEqual(page.faults, []);
});

test('search works from any page by keyboard alone', async () => {
  const page = await visit(`${url}packages/faulty/data/`);
  await page.keyboard.press('/');
  await page.keyboard.type('birth rate');
  await expectTexts(page, '.suggestions h2', ['Births by year']);
  await page.keyboard.press('Escape');
  assert.ok(await page.isHidden('.suggestions'));
  await page.keyboard.type('s');
  await page.waitForSelector('.suggestions .hits');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.waitForURL(/births-2\/$/);
  await page.keyboard.press('/');
  await page.keyboard.type('towns\n');
  await page.waitForURL(/search\/\?q=towns$/);
  await expectTexts(page, TITLES, ['Towns in many formats']);
  await page.focus('[name=owner][value=lab]');
  await page.keyboard.press('Space');
  await page.waitForSelector('text=Clear filters');
  assert.equal(await page.evaluate(() => document.activeElement.value), 'lab');
  assert.deepEqual(page.faults, []);
});

test('an empty catalog has a search page that finds nothing', async () => {
  const empty = await buildIn(folderWith({ 'catalog.csv': 'url\n' }));
  const page = await visit(`${(await serve({}, { folder: empty.site })).url}search/?q=a`);
  await page.waitForSelector('text=Nothing was found');
  assert.deepEqual(page.faults, []);
});
