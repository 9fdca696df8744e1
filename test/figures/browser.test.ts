import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { expectTexts, visit } from '../support/browser.ts';
import { folderWith } from '../support/files.ts';
import { pageOf, textsOf } from '../support/pages.ts';
import { buildIn } from '../support/product.ts';

const countries = Array.from({ length: 20 }, (_, at) =>
  [2000, 2001, 2002].map((year) => `Land ${at},L${at},${year},${at * 5e12 + year}\n`),
);
const { site } = await buildIn(
  folderWith({
    'data/gdp.csv': `country,code,year,value\n${countries.flat().join('')}`,
    'data/stations/stops.csv': 'name,kind,lat,lon\nWest,bus,50,6\nMiddle,tram,50.5,7\nEast,bus,51,8\n',
    'data/stations/lines.csv': 'line,length\nA,5\n',
  }),
  ['data', '--portable'],
);
const open = (path, options) => visit(`${pathToFileURL(site)}/packages/${path}`, options);
const READING = '.readout div';

test('a package page shows its one table, or the columns of several, and statistics are written for people', () => {
  const page = pageOf(site, 'packages/gdp/');
  assert.deepEqual(
    [textsOf(page, '#preview th a'), textsOf(page, '#preview tbody tr').length],
    [['country', 'code', 'year', 'value'], 10],
  );
  assert.deepEqual(textsOf(page, '#use h3').at(-1), 'Install');
  assert.deepEqual(textsOf(pageOf(site, 'packages/stations/'), '.column-list bdi'), [
    'line',
    'length',
    'name',
    'kind',
    'lat',
    'lon',
  ]);
  assert.match(
    textsOf(pageOf(site, 'packages/gdp/gdp/'), '.exact').join(),
    /^2,000 to 95 trillion2000 to 95000000002002/,
  );
});

test('a chart of places by year gives its values to the keys and the pointer, and takes other series', async () => {
  const page = await open('gdp/index.html');
  assert.equal(await page.evaluate(() => 'plot' in datashelf), false);
  await page.focus('.canvas');
  await expectTexts(page, READING, ['Land 19', 'year 2000', 'value 95 trillion (95,000,000,002,000)']);
  for (const key of ['ArrowRight', 'ArrowDown']) await page.keyboard.press(key);
  await expectTexts(page, READING, ['Land 18', 'year 2001', 'value 90 trillion (90,000,000,002,001)']);
  await page.getByRole('button', { name: 'Remove Land 19' }).click();
  await page.getByLabel('Add a series').selectOption('Land 0');
  await expectTexts(page, '.legend li', ['Land 18', 'Land 17', 'Land 16', 'Land 15', 'Land 14', 'Land 0']);
  const { width, height } = await page.locator('.canvas').boundingBox();
  await page.hover('.canvas', { position: { x: width - 5, y: height - 50 } });
  await expectTexts(page, READING, ['Land 0', 'year 2002', 'value 2,002']);
  assert.deepEqual(page.faults, []);
});

test('a map tells a touch what is there, and zooms and pans', async () => {
  const page = await open('stations/stops/index.html', { hasTouch: true });
  await page.tap('.map .canvas');
  await expectTexts(page, READING, ['name Middle', 'kind tram']);
  const dots = (count) =>
    page.waitForFunction(
      (n) => document.querySelector('.places')?.getAttribute('d').split('M').length === n + 1,
      count,
    );
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await dots(1);
  const { x, y, width, height } = await page.locator('.map .canvas').boundingBox();
  await page.mouse.move(x + width / 2, y + height - 10);
  await page.mouse.down();
  await page.mouse.move(x + width - 5, y + 10, { steps: 3 });
  await page.mouse.up();
  await page.keyboard.press('ArrowRight');
  await expectTexts(page, READING, ['name West', 'kind bus']);
  await page.keyboard.press('0');
  await dots(3);
  assert.deepEqual(page.faults, []);
});

test("the explorer's filter applies to its map", async () => {
  const page = await open('stations/stops/index.html?explore=1&f.kind==bus');
  await expectTexts(page, '.explorer .map .note', ['2 of 2 rows are on the map. Outline: Natural Earth.']);
  assert.equal((await page.getAttribute('.explorer .places', 'd')).split('M').length, 3);
  assert.equal(await page.locator('.map:visible').count(), 1);
});
