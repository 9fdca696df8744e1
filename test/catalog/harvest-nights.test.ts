import assert from 'node:assert/strict';
import { test } from 'node:test';
import { licenceIn, markdownOf } from '../../src/catalog/harvest/prose.ts';
import { folderWith, readJson } from '../support/files.ts';
import { ckan, zenodo } from '../support/portals.ts';
import { buildIn, check, cli } from '../support/product.ts';
import { serve } from '../support/server.ts';

const ONLINE = ['--only-hosts', '127.0.0.1'];
const on = (day) => ({ SOURCE_DATE_EPOCH: String(Date.parse(day) / 1000) });
const slugsOf = ({ packages }) => packages.map(({ slug }) => slug).join('');
async function city(names = 'abcdefgh') {
  const site = await ckan();
  for (const name of names) site.add(name);
  return site;
}

test('an empty listing is doubted for seven days from when it first came, however rare the builds', async () => {
  const [site, folder] = [await city('ab'), folderWith()];
  const listedOn = async (day) =>
    slugsOf(JSON.parse((await cli(folder, ['validate', site.root, '--json', ...ONLINE], on(day))).stdout));
  await listedOn('2026-01-01');
  site.datasets = [];
  assert.deepEqual(
    [await listedOn('2026-01-20'), await listedOn('2026-01-26'), await listedOn('2026-01-27')],
    ['ab', 'ab', ''],
  );
});

test('a deletion between two pages costs no other dataset', async () => {
  const site = await city();
  const all = site.datasets;
  site.hitch = () => {
    site.datasets = all.slice(1);
  };
  assert.equal(slugsOf(await check(site.root)), 'abcdefgh');
});

test('what --max-datasets leaves out is not recorded as removed', async () => {
  const [site, folder] = [await city('abc'), folderWith()];
  for (const more of [[], ['--max-datasets', '1'], []])
    await buildIn(folder, [site.root, '--history', ...ONLINE, ...more]);
  assert.deepEqual(readJson(folder, 'dist/history.json').changes, []);
});

test('resources of one name keep their addresses in any order', async () => {
  const site = await city('ab');
  const [first, second] = site.datasets;
  site.routes['files/b.csv'] = 'id\n1\n2\n3\n';
  first.resources.push(...second.resources);
  const rowsByName = async () =>
    Object.fromEntries(
      (await check(`${site.root}dataset/a`)).packages[0].resources.map(({ name, rows }) => [name, rows]),
    );
  const before = await rowsByName();
  first.resources.reverse();
  assert.deepEqual([before, await rowsByName()], Array(2).fill({ table: 1, 'table-2': 3 }));
});

test('in a data.json, files of other names are other tables, and the rights are kept', async () => {
  const server = await serve({ 'stations.csv': 'n\n1\n', 'readings.json': [{ n: 1 }, { n: 2 }] });
  const distribution = ['stations.csv', 'readings.json', 'stations_shp.zip'].map((name) => ({
    downloadURL: server.url + name,
  }));
  const dataset = [
    { identifier: '7', title: 'Air', accessLevel: 'restricted public', rights: 'Staff only', distribution },
  ];
  server.routes['data.json'] = { dataset };
  const { site } = await buildIn(folderWith(), [`${server.url}data.json`, ...ONLINE]);
  const { resources, rights, accessLevel } = readJson(site, 'packages/air-7/datapackage.json');
  assert.deepEqual(
    [resources.map(({ name }) => name), rights, accessLevel],
    [['stations', 'readings'], 'Staff only', 'restricted public'],
  );
});

test("a file that fails its record's checksum is not valid", async () => {
  const site = await zenodo();
  site.add(1, { 'a.csv': 'n\n1\n2\n' });
  site.routes['api/records/1/files/a.csv/content'] = 'n\n1\n';
  const [{ status, findings }] = (await check(`${site.url}records/1`)).packages;
  assert.deepEqual([status, /checksum/.test(findings[0].message)], ['incomplete', true]);
});

test('terms that qualify the licence which they link to do not get its name, and struck text stays struck', async () => {
  const url = 'https://creativecommons.org/licenses/by/4.0/';
  const terms = [
    `<p>This work is under <a href="${url}">CC BY 4.0</a>.</p>`,
    `Not covered by ${url} . All rights reserved.`,
    `<p>The text is under <a href="${url}">CC BY 4.0</a>. The data is for non-commercial use.</p>`,
    'Creative Commons Attribution-NonCommercial 4.0',
  ];
  const names = await Promise.all(terms.map(async (text) => (await licenceIn(text)).licenses[0].name));
  assert.deepEqual(names, ['CC-BY-4.0', 'other', 'other', 'CC-BY-NC-4.0']);
  assert.equal(await markdownOf('<s>50</s> <strike>40</strike> 30'), '<s>50</s> <del>40</del> 30');
});
