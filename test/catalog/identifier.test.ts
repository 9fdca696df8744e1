import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { locationOf, nameFrom } from '../../src/catalog/identifier.ts';
import { PackageIndex, parseName, requirementsIn } from '../../src/catalog/identity.ts';
import { folderWith } from '../support/files.ts';
import { check } from '../support/product.ts';

const RAW = 'https://raw.githubusercontent.com/o/r';

test("a repository's page stands for its raw files, on the default branch unless it names one", () => {
  for (const [written, location] of Object.entries({
    'https://github.com/o/r': `${RAW}/HEAD/`,
    'github.com/o/r.git/': `${RAW}/HEAD/`,
    'git@github.com:o/r.git': `${RAW}/HEAD/`,
    'https://github.com/o/r/tree/v1.2/sub#readme': `${RAW}/v1.2/sub/`,
    'https://www.github.com/o/r/blob/main/datapackage.yml': `${RAW}/main/datapackage.yml`,
    'https://gitlab.com/g/sub/r': 'https://gitlab.com/g/sub/r/-/raw/HEAD/',
    'https://git.example.org/g/r/-/blob/dev/datapackage.json': 'https://git.example.org/g/r/-/raw/dev/datapackage.json',
  })) {
    assert.equal(locationOf(written, '/here'), location);
  }
});

test('a bare name is a core dataset, unless a folder has it', async () => {
  const { packages } = await check(join(folderWith({ 'catalog.csv': 'url\ngdp\n' }), 'catalog.csv'), { offline: true });
  assert.match(packages[0].findings[0].message, /https:\/\/datahub\.io\/core\/gdp\/datapackage\.json was not fetched/);
});

test('a package without a name takes the telling part of its URL', () => {
  assert.deepEqual(['https://github.com/o/r/tree/main', 'x/my%20data/datapackage.json', 'a/b.zip'].map(nameFrom), [
    'r',
    'my data',
    'b',
  ]);
});

const index = new PackageIndex([
  { slug: 'gdp', name: 'gdp', owner: 'a', version: '1.2.0', id: '10.1000/X' },
  { slug: 'gdp-2', name: 'gdp', owner: 'a', version: '1.10.0' },
  { slug: 'gdp-3', name: 'gdp', owner: 'a', version: '2.0.0' },
  { slug: 'gdp-4', name: 'gdp', owner: 'a', version: '3.0.0-beta.1' },
  { slug: 'gdp-5', name: 'gdp', owner: 'b' },
]);

test('a package is named by owner and name or by id, with a version or a range', () => {
  const slugs = ['a/gdp', 'a/gdp@1.2.0', 'a/gdp@^1', 'https://doi.org/10.1000/x@<1.5', 'b/gdp', 'packages/gdp'].map(
    (name) => index.resolve(parseName(name)).slug,
  );
  assert.deepEqual(slugs, ['gdp-3', 'gdp', 'gdp-2', 'gdp', 'gdp-5', 'gdp']);
});

test('an ambiguous name lists the candidates, and a missing version lists those there are', () => {
  assert.match(index.resolve(parseName('gdp')).message, /"a\/gdp", "b\/gdp"/);
  assert.match(index.resolve(parseName('a/gdp@4')).message, /2\.0\.0, 1\.10\.0, 1\.2\.0/);
});

test("a dependency's bare version is the lowest that works in its major version", () => {
  const slugOf = (versions) => index.resolve(requirementsIn({ 'a/gdp': versions })[0][0]).slug;
  assert.deepEqual(['1.1', '1.2.0', '', ['1.0', '2.0']].map(slugOf), ['gdp-2', 'gdp', 'gdp-3', 'gdp-3']);
});
