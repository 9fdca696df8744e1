import assert from 'node:assert/strict';
import { test } from 'node:test';
import { constants, zstdCompressSync } from 'node:zlib';
import { fixture, zip } from '../support/files.ts';
import { checkFiles, codesOf } from '../support/product.ts';

const checkAll = (resources, files) =>
  checkFiles({
    'datapackage.json': { resources: resources.map((each, at) => ({ name: `r${at}`, ...each })) },
    ...files,
  });
const rowsOf = ({ resources }) => resources.map(({ rows }) => rows);

for (const ending of ['gz', 'bz2', 'xz', 'zst']) {
  const bytes = fixture(`compressed/two.csv.${ending}`);

  test(`${ending} is unpacked to its last stream, by its ending or by "compression"`, async () => {
    const result = await checkAll([{ path: `a.csv.${ending}` }, { path: 'b.csv', compression: ending }], {
      [`a.csv.${ending}`]: bytes,
      'b.csv': bytes,
    });
    assert.deepEqual([result.findings, rowsOf(result)], [[], [3000, 3000]]);
  });

  test(`${ending} that is cut off, or not declared, is an error`, async () => {
    const files = Object.fromEntries(
      [5, 200, bytes.length - 200, bytes.length - 2].map((length) => [
        `${length}.csv.${ending}`,
        bytes.subarray(0, length),
      ]),
    );
    const result = await checkAll(
      [...Object.keys(files), 'a.csv'].map((path) => ({ path })),
      { ...files, 'a.csv': bytes },
    );
    assert.deepEqual(codesOf(result), Array(5).fill('source-error'));
    assert.match(result.findings[4].message, new RegExp(`"compression": "${ending}"`));
  });
}

test('members of a tar archive are read under each compression', async () => {
  const names = ['bz2', 'xz', 'zst'].map((ending) => `both.tar.${ending}`);
  const result = await checkAll(
    names.flatMap((name) => [{ path: `${name}#a.csv` }, { path: `${name}#b.csv` }]),
    Object.fromEntries(names.map((name) => [name, fixture(`compressed/${name}`)])),
  );
  assert.deepEqual([result.findings, rowsOf(result)], [[], [3000, 1, 3000, 1, 3000, 1]]);
});

test('"innerpath" names a member, and one that is not there gets a suggestion', async () => {
  const files = { 'a.zip': await zip({ 'one.csv': 'n\n1\n', 'two.csv': 'n\n1\n2\n' }) };
  const result = await checkAll([{ path: 'a.zip', innerpath: 'two.csv' }, { path: 'a.zip#Two.csv' }], files);
  assert.deepEqual(rowsOf(result), [2, undefined]);
  assert.match(result.findings[0].message, /Did you mean "two.csv"/);
});

test("a changed byte in a zstd file is found by the frame's checksum", async () => {
  const bytes = zstdCompressSync('id,n\n1,250\n', { params: { [constants.ZSTD_c_checksumFlag]: 1 } });
  const changed = Buffer.from(bytes.toString('latin1').replace('250', '950'), 'latin1');
  const result = await checkAll([{ path: 'a.csv.zst' }, { path: 'b.csv.zst' }], {
    'a.csv.zst': bytes,
    'b.csv.zst': changed,
  });
  assert.deepEqual([rowsOf(result), codesOf(result)], [[1, undefined], ['source-error']]);
});
