import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { test } from 'node:test';
import { fields, filesIn, folderWith } from '../support/files.ts';
import { pageOf, snippetsOf } from '../support/pages.ts';
import { FORMATS, PORTAL, TOWNS } from '../support/portal.ts';
import { buildIn, start, succeed } from '../support/product.ts';
import { serve } from '../support/server.ts';

const AWKWARD = ['select', 'a"b', "it's", 'x\\y', 'Größe €', 'A', 'a', '); DROP TABLE t; --', 'line\nbreak', ''];
const awkward = {
  name: 'sqlite_"odd" name',
  path: 'odd.csv',
  schema: { fields: fields(...AWKWARD), primaryKey: ['select', 'a"b'], uniqueKeys: [['A']] },
};
const folder = folderWith({
  ...PORTAL,
  'catalog.csv': 'url\nformats\nbirths\nregions\nodd\n',
  'odd/datapackage.json': { name: '$(touch pwned)', title: '100% {odd} & more', resources: [awkward] },
  'odd/odd.csv': `${AWKWARD.map((name) => `"${name.replaceAll('"', '""')}"`)}\n${AWKWARD.map(() => '007')}\n`,
});
const server = await serve({}, { folder: join(folder, 'dist'), base: '/portal/' });
const { site } = await buildIn(folder, ['--site', server.url]);
const snippets = (path) => snippetsOf(pageOf(site, `packages/${path}/`));
const ODD = 'touch-pwned/sqlite_-odd-name';

const python = async (program, code, result) =>
  JSON.parse(
    (
      await succeed(
        start(program, ['-c', `${code}\nimport json\nprint(json.dumps(${result}))`], folderWith(), { PYTHONUTF8: '1' })
          .ended,
      )
    ).stdout
      .trim()
      .split('\n')
      .at(-1),
  );

test('curl saves the very file, whatever it is called', async () => {
  const target = folderWith();
  await succeed(start('sh', ['-c', snippets('formats/titled').curl], target).ended);
  assert.deepEqual(
    filesIn(target).map((file) => readFileSync(join(target, file))),
    [PORTAL[`formats/${FORMATS.titled.path}`]],
  );
});

test('plain Python reads each dialect, encoding and wrapping', async () => {
  for (const name of Object.keys(FORMATS).filter((each) => !['yaml', 'xlsx', 'parquet'].includes(each))) {
    assert.deepEqual(
      await python('python3', snippets(`formats/${name}`).Python, '[[str(row["id"]), row["town"]] for row in rows]'),
      TOWNS,
      name,
    );
  }
  assert.deepEqual(await python('python3', snippets(ODD).Python, 'list(rows[0])'), AWKWARD);
});

const withPandas = ['python3', '/usr/bin/python3'].find(
  (program) => spawnSync(program, ['-c', 'import pandas']).status === 0,
);
test('pandas reads them too, and keeps codes as text', { skip: !withPandas && 'pandas is not installed' }, async () => {
  for (const name of ['latin', 'titled', 'zipped', 'commented', 'json']) {
    assert.deepEqual(
      await python(withPandas, snippets(`formats/${name}`).pandas, 'df.astype(str).values.tolist()'),
      TOWNS,
      name,
    );
  }
  assert.deepEqual(
    await python(withPandas, snippets(ODD).pandas, 'df.values.tolist()[0]'),
    AWKWARD.map(() => '007'),
  );
});

test('the SQL runs in SQLite, and its keys hold', () => {
  const database = new DatabaseSync(':memory:');
  for (const path of [ODD, 'births/yearly', 'regions/regions']) database.exec(snippets(path).SQL);
  const insert = database.prepare(`INSERT INTO "_sqlite_""odd"" name" VALUES (${AWKWARD.map(() => '?')})`);
  insert.run(...AWKWARD);
  assert.throws(() => insert.run(...AWKWARD), /UNIQUE constraint/);
  assert.deepEqual(
    database
      .prepare('PRAGMA table_info(yearly)')
      .all()
      .map(({ type }) => type),
    ['INTEGER', 'DOUBLE PRECISION', 'BIGINT', 'TEXT'],
  );
});

test('R and DuckDB are told the dialect and encoding, and are left out where they cannot follow', () => {
  const { R, DuckDB } = snippets('formats/latin');
  assert.match(R, /delim = ";".*encoding = "WINDOWS-1252".*quote = "'"/s);
  assert.match(DuckDB, /delim = ';'.*quote = ''''.*encoding = 'CP1252'/s);
  assert.equal(snippets('formats/zipped').DuckDB, undefined);
});

test('the Elasticsearch mapping has item types and nested objects', () => {
  const { properties } = JSON.parse(snippets('regions/regions').Elasticsearch).mappings;
  assert.deepEqual(
    [properties.lat, properties.sensors],
    [{ type: 'double' }, { type: 'nested', properties: { speed: { type: 'double' } } }],
  );
});

test('a package has a citation and an install line that are safe to paste', () => {
  assert.equal(
    snippets('births').Citation,
    'Data desk. Births by year (Version 2.0.0) [Data set]. Test office. https://doi.org/10.1234/births',
  );
  assert.match(
    snippets('touch-pwned').BibTeX,
    /title = \{\{100\\% \\textbraceleft\{\}odd\\textbraceright\{\} \\& more\}\}/,
  );
  assert.equal(
    snippets('touch-pwned').Install,
    `datashelf install packages/touch-pwned --data --registry '${server.url}'`,
  );
});
