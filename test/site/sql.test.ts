import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { downloaded, expectTexts, visit } from '../support/browser.ts';
import { fields, folderWith, read } from '../support/files.ts';
import { xlsx } from '../support/formats.ts';
import { buildIn, check, cli, scan, succeed } from '../support/product.ts';
import { serve } from '../support/server.ts';

const ROWS = 200_000;
const sales = Array.from(
  { length: ROWS },
  (_, at) => `${at};${['007', '008'][at % 2]};0${1 + (at % 9)}.03.2024;1.00${at % 10},5\n`,
);
const folder = folderWith({
  'catalog.csv': 'url\nshop\nplaces\n',
  'shop/datapackage.json': {
    name: 'shop',
    resources: [
      {
        name: 'sales',
        path: 'sales.csv',
        dialect: { delimiter: ';' },
        schema: {
          missingValues: ['k.A.'],
          foreignKeys: [{ fields: ['town'], reference: { package: 'places', resource: 'towns', fields: ['code'] } }],
          fields: fields(
            'id:integer',
            'town',
            { name: 'day', type: 'date', format: '%d.%m.%Y' },
            { name: 'sum', type: 'number', decimalChar: ',', groupChar: '.' },
          ),
        },
      },
    ],
  },
  'shop/sales.csv': `id;town;day;sum\n${sales.join('')}9007199254740993;007;k.A.;viel\n`,
  'places/datapackage.json': {
    name: 'places',
    title: 'Places of trade',
    resources: [
      { name: 'towns', path: 'towns.csv', schema: { fields: fields('code', 'name'), primaryKey: ['code'] } },
      { name: 'letter', path: 'letter.pdf' },
      { name: 'book', path: 'book.xlsx' },
    ],
  },
  'places/towns.csv': 'code,name\n007,=_x0041_\n008,Köln\n',
  'places/book.xlsx': await xlsx({ S: [['n'], [1]] }),
  'places/letter.pdf': '%PDF-1.4\n',
});
const { url } = await serve({}, { folder: (await buildIn(folder)).site, base: '/portal/' });
const disk = `${pathToFileURL((await buildIn(folder, ['--portable', '--out', 'disk'])).site)}/`;
await succeed(cli(folder, ['export', 'catalog.csv', '--offline', '--to', 'sqlite', '--out', 'all.db']));

const CELLS = '.explorer tbody td';
const joining = (towns) =>
  `SELECT name, count("sum"), sum("sum"), max(day), max(id) FROM sales JOIN ${towns} ON code = town GROUP BY code ORDER BY code`;
const answerIn = (file, sql) => {
  const statement = new DatabaseSync(file, { readOnly: true }).prepare(sql);
  statement.setReadBigInts(true);
  return statement.all().flatMap(Object.values).map(String);
};
async function run(page, sql) {
  await page.fill('textarea', sql);
  await page.press('textarea', 'Control+Enter');
}

for (const [how, root] of Object.entries({ 'a server': url, disk })) {
  test(`a join across two packages equals that in the exported file, from ${how}`, async () => {
    const page = await visit(`${root}packages/shop/index.html`);
    await page.getByText('Query with SQL').click();
    await expectTexts(page, '.sql aside li .name', ['id', 'town', 'day', 'sum']);
    await run(page, joining('"places/towns"'));
    const expected = answerIn(join(folder, 'all.db'), joining('towns'));
    assert.deepEqual(expected.slice(0, 5), ['=_x0041_', '100000', '100450000', '2024-03-09', '9007199254740993']);
    await expectTexts(page, CELLS, expected);
    await expectTexts(page, '.sql ul.notice li', [
      'In sales, 1 cell of “sum” does not fit its type and counts as NULL: “viel” in row 200,002.',
    ]);
    const file = await downloaded(page, 'Download as SQLite');
    assert.deepEqual(answerIn(file, 'SELECT count(*), max(id) FROM sales'), ['200001', '9007199254740993']);
    assert.deepEqual(page.faults, []);
  });

  test(`"Download all" gives a zip that is a valid package, from ${how}`, async () => {
    const file = await downloaded(await visit(`${root}packages/places/index.html`), 'Download all');
    const members = unzipSync(readFileSync(file));
    assert.deepEqual(Object.keys(members), [
      'datapackage.json',
      '_files/towns.csv',
      '_files/letter.pdf',
      '_files/book.xlsx',
    ]);
    assert.equal((await check(folderWith(members))).packages[0].status, 'valid');
  });
}

test('a shared query waits until it is asked, can be stopped, and errors come in plain words', async () => {
  const endless = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n, towns';
  const page = await visit(`${url}_sql/?${new URLSearchParams({ package: 'places', sql: endless })}`);
  const status = '.sql > div > .toolbar [role=status]';
  await expectTexts(page, status, ['This query came with the link, and has not run yet.']);
  assert.deepEqual(page.workers(), []);
  await page.getByRole('button', { name: 'Run' }).click();
  await page.waitForEvent('response', (response) => response.url().endsWith('towns.csv'));
  await expectTexts(page, status, ['Running…']);
  await page.getByRole('button', { name: 'Stop' }).click();
  await expectTexts(page, status, ['Stopped.']);
  for (const [sql, words] of [
    ['SELECT * FROM town', /no table “town”\. Did you mean “towns”/],
    ['SELECT "nmae" FROM towns', /no column “nmae”.*Did you mean “name”/],
    ['DELETE FROM towns', /can only be read/],
    ["SELECT 'a", /ends too soon/],
  ]) {
    await run(page, sql);
    await page.locator('[role=alert]').getByText(words).waitFor();
  }
  await page.getByRole('button', { name: 'First rows' }).click();
  await expectTexts(page, CELLS, ['007', '=_x0041_', '008', 'Köln']);
  assert.deepEqual(page.faults, []);
});

test('a key makes a starter query, and another package is found by its words', async () => {
  const page = await visit(`${url}_sql/?package=shop`);
  await page.getByLabel('Join another package').fill('trade');
  await page.getByRole('button', { name: 'Places of trade' }).click();
  await expectTexts(page, '.sql summary bdi', ['sales', 'places/towns', 'places/book']);
  await page.getByRole('button', { name: 'Join with places/towns' }).click();
  await expectTexts(page, '.explorer tr[aria-rowindex="3"] td', ['1', '008', '2024-03-02', '1001.5', '008', 'Köln']);
});

test('a result downloads as CSV, JSON and xlsx, with text as text and every digit', async () => {
  const page = await visit(`${url}_sql/?package=places`);
  await run(page, "SELECT code, name, 9007199254740993 AS big, 1.5 AS n, '2024-02-29' AS day FROM towns LIMIT 1");
  const save = (format) => downloaded(page, `Download these rows: ${format}`);
  assert.equal(
    read(await save('CSV')),
    "\uFEFFcode,name,big,n,day\r\n007,'=_x0041_,9007199254740993,1.5,2024-02-29\r\n",
  );
  assert.equal(
    read(await save('JSON')),
    '[\n{"code":"007","name":"=_x0041_","big":9007199254740993,"n":1.5,"day":"2024-02-29"}\n]\n',
  );
  const { cells, table } = await scan(readFileSync(await save('xlsx')), { format: 'xlsx' });
  assert.deepEqual(cells, [['007', '=_x0041_', '9007199254740993', '1.5', '2024-02-29']]);
  assert.deepEqual(
    table.columns.slice(3).map(({ inferred }) => inferred.type),
    ['number', 'date'],
  );
});

test("in the explorer a common value is a filter, and a key's cell leads to its row", async () => {
  const page = await visit(`${url}packages/shop/sales/?explore=1`);
  await page.getByLabel('Commonest values of town').selectOption({ label: '008 (100,000)' });
  await expectTexts(page, '.explorer [role=status]', ['100,000 of 200,001 rows']);
  await page.click('.explorer tbody a');
  await expectTexts(page, CELLS, ['008', 'Köln']);
});
