import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { DEFAULT_LIMITS, flagOf, pastLimit } from '../../src/base/limits.ts';
import { folderWith, simplePackage, zip } from '../support/files.ts';
import { xlsx } from '../support/formats.ts';
import { check, checkFiles, scan } from '../support/product.ts';
import { redirectTo, serve } from '../support/server.ts';

const LONG = `a,b\n${'1,2\n'.repeat(5000)}`;
const withFile = (path, content, more) => ({
  'datapackage.json': { resources: [{ name: 'd', path, ...more }] },
  [path.split('#')[0]]: content,
});
const bomb = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`).join('\n');

for (const [option, value, status, files] of [
  ['maxDescriptorSize', 20, 'unavailable', withFile('d.csv', LONG)],
  [
    'maxDescriptorDepth',
    undefined,
    'unavailable',
    { 'datapackage.json': `{"x": ${'['.repeat(50_000)}${']'.repeat(50_000)}}` },
  ],
  ['maxDescriptorDepth', undefined, 'unavailable', { 'datapackage.yaml': `x: ${'['.repeat(5000)}${']'.repeat(5000)}` }],
  ['maxYamlAliases', undefined, 'unavailable', { 'datapackage.yaml': `a0: &a0 x\n${bomb}` }],
  ['maxFileSize', '1kB', 'incomplete', withFile('d.csv', LONG)],
  [
    'maxDocumentSize',
    5,
    'incomplete',
    withFile('d.json', { about: 'not a row', rows: [{ a: 1 }] }, { type: 'table', dialect: { property: 'rows' } }),
  ],
  ['maxYamlSize', 5, 'incomplete', withFile('d.yaml', '- a: 1\n- a: 2\n')],
  ['maxUnpackedSize', '1MB', 'incomplete', withFile('d.csv.gz', gzipSync(LONG.repeat(500)))],
  [
    'maxUnpackedSize',
    '10kB',
    'incomplete',
    withFile('d.xlsx', await xlsx({ A: Array(500).fill([1]) }), { type: 'table' }),
  ],
  ['maxArchiveMembers', 2, 'incomplete', withFile('d.zip#c.csv', await zip({ a: '', b: '', 'c.csv': LONG }))],
  ['maxCellLength', 10, 'incomplete', withFile('d.csv', `a\n1\n${'x'.repeat(11)}\n`)],
  ['maxColumns', 1, 'incomplete', withFile('d.csv', LONG)],
  [
    'maxResources',
    1,
    'incomplete',
    {
      'datapackage.json': {
        resources: [
          { name: 'a', data: [] },
          { name: 'b', data: [] },
        ],
      },
    },
  ],
  ['maxTableTime', 0.001, 'incomplete', withFile('d.csv', LONG.repeat(50))],
]) {
  test(`past ${option}, ${Object.keys(files).at(-1)} is ${status} and the finding names the flag`, async () => {
    const result = await checkFiles(files, { [option]: value });
    assert.equal(result.status, status);
    assert.match(result.findings.find(({ code }) => code === 'limit-reached').message, new RegExp(flagOf(option)));
  });
}

test('catalogs and redirects that go on too long are cut short', async () => {
  const server = await serve(
    Object.fromEntries(
      [0, 1, 2].flatMap((at) => [
        [`${at}.csv`, `url\n${at + 1}.csv\n`],
        [`${at}.json`, redirectTo(`${at + 1}.json`)],
      ]),
    ),
  );
  const { packages } = await check(
    join(folderWith({ 'catalog.csv': `url\n${server.url}0.csv\n${server.url}0.json\n` }), 'catalog.csv'),
    { maxCatalogDepth: 2, maxRedirects: 1 },
  );
  assert.deepEqual(
    packages.map(({ findings }) => /--[\w-]+/.exec(findings[0].message)[0]),
    ['--max-catalog-depth', '--max-redirects'],
  );
});

test('a table that runs out of time keeps its preview, and has no row count', async () => {
  const checkTime = () => {
    throw pastLimit('The time', 'maxTableTime', DEFAULT_LIMITS);
  };
  const { table } = await scan([Buffer.from(LONG), Buffer.from('3,4\n')], { checkTime });
  assert.deepEqual([table.preview.length, table.rows], [50, undefined]);
});

test('keywords past the hundredth are left out with a warning', async () => {
  const keywords = Array.from({ length: 101 }, (_, at) => `word${at}`);
  const [{ status, findings }] = (await check(folderWith(simplePackage('a', { keywords })))).packages;
  assert.deepEqual(
    [status, findings.map(({ message }) => /first 100 of the 101 keywords/.test(message))],
    ['valid', [true]],
  );
});
