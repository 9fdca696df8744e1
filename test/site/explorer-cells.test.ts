import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { visit } from '../support/browser.ts';
import { filesIn, fixture, folderWith, ROOT } from '../support/files.ts';
import { geojson } from '../support/formats.ts';
import { pageOf } from '../support/pages.ts';
import { buildIn } from '../support/product.ts';

const real = filesIn(join(ROOT, 'test/fixtures')).filter((path) =>
  /(?:cells|layout)-libre|xlsxwriter|duckdb\.|two\.|sqlite/.test(path),
);
const files = {
  ...Object.fromEntries(real.map((path) => [path, fixture(path)])),
  'local.csv':
    'Ort;Einwohner;Anteil;Zeit\nA;5.602;26,5%;01.02.2026 06:00\nB;850;k.A.;20.02.2026 18:30\nC;12.340;3,5%;03.02.2026 00:00\n',
  'places.gpkg.gz': fixture('geo/places.gpkg.gz'),
  'places.shp': fixture('geo/places.shp'),
  'padded.csv': 'a;b;;\n1;2;;\n',
  'rows.json': '[{"a": 9007199254740993, "b": {"c": [1]}, "d": 1.5}, {}]',
  'places.geojson': geojson([{ n: 1 }, { type: 'Point', coordinates: [8, 47] }], [null, null]),
};
const paths = [...Object.keys(files), 'compressed/both.tar.xz#a.csv'];
const folder = folderWith({
  ...files,
  'places.dbf': fixture('geo/places.dbf'),
  'places.cpg': fixture('geo/places.cpg'),
  'compressed/both.tar.xz': fixture('compressed/both.tar.xz'),
  'datapackage.json': { name: 'all', resources: paths.map((path, at) => ({ name: `r${at}`, path })) },
});
const { site } = await buildIn(folder, ['datapackage.json', '--portable']);
const explore = (path) => visit(`${pathToFileURL(site)}/packages/all/r${paths.indexOf(path)}/index.html?explore=1`);

async function rowsIn(page) {
  await page
    .waitForSelector('.explorer tr[aria-rowindex="2"] td')
    .catch(async () => assert.fail(`${page.url()}: ${await page.textContent('#preview')}`));
  return page.$$eval('.explorer tbody tr:not(.spacer)', (rows) =>
    rows.map((row) => [...row.querySelectorAll('td')].map((cell) => cell.textContent)),
  );
}

test('the explorer shows the cells of the preview, in every format', async () => {
  for (const [at, path] of paths.entries()) {
    const preview = [...pageOf(site, `packages/all/r${at}`).querySelectorAll('#preview tbody tr')].map((row) =>
      [...row.querySelectorAll('td')].map((cell) => cell.textContent),
    );
    const page = await explore(path);
    assert.deepEqual([(await rowsIn(page)).slice(0, 30), page.faults], [preview.slice(0, 30), []], path);
    if (path.includes('two.')) assert.match(await page.textContent('.explorer'), /3,000 of 3,000 rows/, path);
    await page.close();
  }
});

test('the explorer sorts by the types that were inferred', async () => {
  for (const [path, label, order] of [
    ['local.csv', 'Einwohner', ['B', 'A', 'C']],
    ['local.csv', 'Anteil', ['C', 'A', 'B']],
    ['local.csv', 'Zeit', ['A', 'C', 'B']],
    ['workbooks/cells-libreoffice.xls', 'elapsed', ['1999-12-31', '2024-03-05']],
  ]) {
    const page = await explore(path);
    await page.locator('.explorer thead button', { hasText: label }).click();
    await page.waitForSelector('.explorer th[aria-sort="ascending"]');
    assert.deepEqual(
      (await rowsIn(page)).map(([first]) => first),
      order,
      label,
    );
    await page.close();
  }
});
