import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { expectTexts, visit } from '../support/browser.ts';
import { fields, folderWith, read } from '../support/files.ts';
import { FORMATS, PORTAL, TOWNS } from '../support/portal.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const ROWS = 200_000;
const elsewhere = await serve({
  'closed.csv': 'a\n1\n',
  'open.csv': (_request, response) => response.writeHead(200, { 'access-control-allow-origin': '*' }).end('a\n2\n'),
});
const day = (at) => new Date(at * 86_400_000).toLocaleDateString('en-GB', { timeZone: 'UTC' });
const DAYS = Array.from({ length: 1000 }, (_, at) => day(at));
const folder = folderWith({
  ...PORTAL,
  'catalog.csv': `${PORTAL['catalog.csv']}big\n`,
  'big/datapackage.json': {
    name: 'big',
    resources: [
      {
        name: 'big',
        path: 'big.csv',
        schema: {
          fields: fields('id:integer', { name: 'day', type: 'date', format: '%d/%m/%Y' }, 'size:number', 'word'),
        },
      },
      ...['closed', 'open'].map((name) => ({ name, path: `${elsewhere.url}${name}.csv` })),
      { name: 'huge', path: 'huge.csv' },
    ],
  },
  'big/big.csv': `id,day,size,word\n${Array.from({ length: ROWS }, (_, at) => `${at + 1},${DAYS[at % 1000]},${at === 0 ? '' : at % 977},${at === 123_456 ? 'Née' : 'w'}\n`).join('')}`,
  'big/huge.csv': `a\n${`${'x'.repeat(999)}\n`.repeat(8000)}`,
});
const args = ['--only-hosts', '127.0.0.1', '--max-explorer-size', '7MB'];
const { url } = await serve({}, { folder: (await buildIn(folder, args)).site, base: '/portal/' });
const column = (number) => `.explorer tbody tr:not(.spacer) td:nth-of-type(${number})`;
const firstRow = '.explorer tr[aria-rowindex="2"] td';

async function expectEveryFormat(root, index) {
  for (const name of Object.keys(FORMATS)) {
    const page = await visit(`${root}packages/formats/${name}/${index}?explore=1`);
    await expectTexts(page, `${column(1)}, ${column(2)}`, TOWNS.flat());
    assert.deepEqual(page.faults, [], name);
    await page.close();
  }
}

test('the explorer reads every format, dialect and wrapping as the build did', () => expectEveryFormat(url, ''));

test('200,000 rows load on demand, scroll, sort by type and filter, and the URL brings the view back', async () => {
  const page = await visit(`${url}packages/big/big/`);
  assert.deepEqual(
    await page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name.split('/').at(-1))
        .filter((name) => name !== 'icon.svg')
        .sort(),
    ),
    ['site.css', 'site.js'],
  );
  await page.focus('[data-explore]');
  await page.keyboard.press('Enter');
  await expectTexts(page, '.explorer [role=status]', ['200,000 of 200,000 rows']);
  await page.focus('.explorer .scroll');
  await page.keyboard.press('End');
  await expectTexts(page, `.explorer tr[aria-rowindex="${ROWS + 1}"] td:first-of-type`, [String(ROWS)]);
  assert.ok((await page.locator('.explorer tbody tr').count()) < 50);

  await page.click('.explorer th button:text-is("day")');
  await page.keyboard.press('Enter');
  await expectTexts(page, firstRow, ['1000', day(999), '22', 'w']);
  await page.getByLabel('Filter size').fill('>=976');
  await page.getByLabel('Filter day').fill('1972-09-03..1972-09-04');
  await expectTexts(page, '.explorer [role=status]', ['1 of 200,000 rows']);
  const shared = await visit(page.url());
  await expectTexts(shared, firstRow, await page.locator(firstRow).allTextContents());

  await shared.getByLabel('Filter day').fill('');
  await shared.getByLabel('Filter size').fill('=');
  await expectTexts(shared, column(1), ['1']);
  await shared.getByLabel('Filter size').fill('');
  await shared.getByLabel('Filter all columns').fill('NEE');
  await expectTexts(shared, column(1), ['123457']);
  assert.deepEqual([...page.faults, ...shared.faults], []);
});

test('the chosen columns are charted, and the filtered rows download safe for a spreadsheet', async () => {
  const page = await visit(`${url}packages/formats/latin/?explore=1&f.id=>1&sort=id&order=desc`);
  await page.click('button:text-is("Chart")');
  await page.selectOption('select[name=x]', { label: 'town' });
  await page.selectOption('select[name=y]', { label: 'id' });
  await expectTexts(page, '.explorer .axis-label', ['town', 'id']);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByLabel('Download these rows: CSV').click(),
  ]);
  assert.equal(read(await download.path()), "\uFEFFid,town\r\n10,'=1+1\r\n2,Málaga\r\n");
  assert.deepEqual(page.faults, []);
});

test('remote data is explored if its server allows it; if not, or if it is too large, the preview stays and says why', async () => {
  await expectTexts(await visit(`${url}packages/big/open/?explore=1`), column(1), ['2']);
  for (const [name, reason] of [
    ['closed', 'CORS'],
    ['huge', 'too large'],
  ]) {
    const page = await visit(`${url}packages/big/${name}/?explore=1`);
    await page.waitForSelector(`.notice:has-text("${reason}")`);
    assert.ok(await page.isVisible('[data-preview] table'));
  }
});

test('a portable build, moved and opened from disk with no server, searches, filters, explores and charts', async () => {
  const built = await buildIn(folder, [...args, '--portable', '--out', 'portable']);
  await elsewhere.close();
  const moved = join(folderWith(), 'moved here #1');
  renameSync(built.site, moved);
  const root = `${pathToFileURL(moved)}/`;
  const page = await visit(`${root}index.html`);
  await page.fill('input[name=q]', 'population');
  await page.keyboard.press('Enter');
  await page.waitForURL(/search\/index\.html/);
  await page.check('[name=keyword][value=health]');
  await expectTexts(page, '.results h2', ['Births by year']);
  await page.click('.results h2 a');
  await page.click('.resources .about a');
  await page.click('[data-explore]');
  await expectTexts(page, '.explorer [role=status]', ['60 of 60 rows']);
  await page.click('button:text-is("Chart")');
  await page.waitForSelector('.explorer svg');
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('.page-head a.button')]);
  assert.equal(read(await download.path()), PORTAL['births/data/yearly.csv']);
  await page.goto(`${root}packages/big/closed/index.html?explore=1`);
  await expectTexts(page, column(1), ['1']);
  assert.deepEqual(page.faults, []);
  await expectEveryFormat(root, 'index.html');
});
