import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { fairShare } from '../../src/search/values.ts';
import { expectTexts, visit } from '../support/browser.ts';
import { filesIn, folderWith, read } from '../support/files.ts';
import { pageOf, textsOf } from '../support/pages.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const of = (name, title, csv, more) => ({
  [`${name}/datapackage.json`]: { name, title, resources: [{ name: 'table', path: 't.csv' }], ...more },
  [`${name}/t.csv`]: csv,
});
const guarded = (request, response) =>
  response.writeHead(request.headers.authorization ? 200 : 404).end('name\nGuardedname\n');
const remote = await serve({ 'guarded.csv': guarded });
const folder = folderWith({
  ...of('people', 'Population by country', 'country,year,n\nKiribati,1990,1\nNew Zealand,2005,2\nKiribati,2005,3\n'),
  ...of('islands', 'Kiribati islands', 'island\nTarawa\nPM10\nRoute 77\n', { temporal: '2010/2012' }),
  ...of('gold', 'Gold prices', 'month,price\n1950-01,35\n', { description: 'Monthly figures.' }),
  'gold/README.md': `${'Some words to fill the page. '.repeat(200)}It is weighed in troy ounces.`,
  ...of('dams', 'Hydro power plants', 'plant,country\nAswan,Egypt\nTasi,Kiribati\n'),
  ...of('bikes', 'Radzählung der Bevölkerung', 'ort\nBrücke\n', { keywords: ['cycling'] }),
  ...of('staff', 'Staff', 'name\nHiddenname\n'),
  ...of('patients', 'Patients', 'name\nQuietname\n'),
  'far/datapackage.json': { name: 'far', resources: [{ name: 't', path: `${remote.url}guarded.csv` }] },
  'catalog.csv': 'url,owner,value_search\npeople,un\nislands\ngold\ndams,eu\nbikes\nstaff,,no\npatients\nfar\n',
  'content/about.md': '# About us\n\nWrite to the ombudsman.',
  'datapackage.json': {
    title: 'Portal',
    datashelf: { synonyms: [['velo', 'cycling']], noValueSearchIn: ['patients'] },
  },
});
const args = ['--only-hosts', '127.0.0.1'];
const env = { DATASHELF_TOKENS: `${remote.host}=secret` };
const { site } = await buildIn(folder, args, env);
const portable = (await buildIn(folder, [...args, '--portable', '--out', 'portable'], env)).site;
const { url } = await serve({}, { folder: site });
const TITLES = '.results h2';
const [PEOPLE, ISLANDS, GOLD, DAMS, BIKES] = [
  'Population by country',
  'Kiribati islands',
  'Gold prices',
  'Hydro power plants',
  'Radzählung der Bevölkerung',
];
const search = (query, root = url) => visit(`${root}search/index.html?${query}`);

for (const [how, root] of Object.entries({ 'a server': url, disk: `${pathToFileURL(portable)}/` })) {
  test(`slips, compounds, questions, synonyms, values, years and pages are found, from ${how}`, async () => {
    const page = await search('', root);
    for (const [query, titles] of [
      ['popluation', [PEOPLE]],
      ['xqzvwk', []],
      ['hydropower', [DAMS]],
      ['Bevoelkerung', [BIKES]],
      ['how much did gold cost each month', [GOLD]],
      ['Zählung', [BIKES]],
      ['Kiribati', [ISLANDS, PEOPLE, DAMS]],
      ['Kiribati population', [PEOPLE]],
      ['bikes', [BIKES]],
      ['new zealand', [PEOPLE]],
      ['kiribati 2011', [ISLANDS]],
      ['ombudsman', ['About us']],
    ]) {
      await page.fill('input[name=q]', query);
      await page.waitForURL((address) => address.searchParams.get('q') === query);
      await expectTexts(page, TITLES, titles);
    }
    assert.deepEqual(page.faults, []);
  });

  test(`a value names its table and column, and opens those rows, from ${how}`, async () => {
    const page = await search('q=kiribati&owner=un', root);
    await expectTexts(page, '.hits li', ['Value Kiribati in the column country of table']);
    await page.click('.hits a');
    await expectTexts(page, '.explorer [role=status]', ['2 of 3 rows']);
  });
}

test('the page says what it made of the query, and offers a way on', async () => {
  const page = await search('q=Bevölkerugn');
  await expectTexts(page, '.advice p', ['Showing results for “bevölkerung”. Search for “Bevölkerugn” instead']);
  await page.click('.advice a');
  await expectTexts(page, '.advice a', ['All packages', 'Browse by keyword and owner']);
  await expectTexts(await search('q=gold+cost'), '.advice p, .lacks', [
    'Nothing has all of these words. The best match leaves out: cost.',
    'Without: cost',
  ]);
  await expectTexts(await search('q=gold&owner=un'), '.advice p:first-child', ['Show the result without the filters']);
});

test('a match deep in a README, or in a keyword, is shown', async () => {
  await expectTexts(await search('q=troy'), '.hits mark', ['troy']);
  await expectTexts(await search('q=velo'), '.hits li', ['Keyword cycling']);
});

test('years come from the data and the descriptor, show on cards, and filter', async () => {
  assert.match(textsOf(pageOf(site, 'packages/'), '.card-facts').join('|'), /1990–2005.*\|.*2010–2012.*\|.*1950/);
  const page = await search('');
  await page.fill('[name=from]', '2000');
  await page.press('[name=from]', 'Enter');
  await expectTexts(page, TITLES, [ISLANDS, PEOPLE]);
  await expectTexts(await search('from=1900&to=1995'), TITLES, [GOLD, PEOPLE]);
});

test('values that the owner keeps out, or that the site does not publish, are in no index', async () => {
  const indexOf = (root) =>
    filesIn(root)
      .filter((file) => /^_search\/|search\.json/.test(file))
      .map((file) =>
        read(root, file).replace(/^datashelf\.receive\("(.*)"\)$/, (_, text) =>
          gunzipSync(Buffer.from(text, 'base64')),
        ),
      )
      .join();
  assert.deepEqual(indexOf(site).match(/[A-Z]\w+name|Tarawa/g), ['Tarawa']);
  assert.doesNotMatch(
    indexOf((await buildIn(folder, [...args, '--no-value-search', '--out', 'off'], env)).site),
    /tarawa/i,
  );
});

test('past the budget, the largest packages are cut to one size', () => {
  assert.deepEqual([fairShare([1, 50, 90], 41), fairShare([1, 2], 3)], [20, Number.POSITIVE_INFINITY]);
});

test('a value is found although its word ends in digits, or a number is part of it', async () => {
  for (const query of ['pm10', 'route 77']) {
    const page = await visit(`${url}search/?q=${query}`);
    await expectTexts(page, '.results h2', ['Kiribati islands']);
    assert.doesNotMatch(await page.textContent('main'), /leaves out/);
  }
});
