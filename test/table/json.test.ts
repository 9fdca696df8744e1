import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { ItemSplitter } from '../../src/table/formats/json-items.ts';
import { checkFiles, codesOf, messagesOf, scan } from '../support/product.ts';

test('the items of a list are found wherever the text is cut, and the rest of the document is kept', async () => {
  const value = fc.jsonValue({ maxDepth: 3 });
  const property = fc.property(
    fc.array(value),
    value,
    value,
    fc.integer({ min: 1, max: 9 }),
    (rows, before, after, size) => {
      const text = JSON.stringify({ before: { rows: [before] }, rows, after }, null, size % 3);
      const splitter = new ItemSplitter('rows');
      const items = [];
      for (let at = 0; at < text.length; at += size) items.push(...splitter.push(text.slice(at, at + size)));
      assert.deepEqual(
        { ...JSON.parse(splitter.rest), rows: items.map((item) => JSON.parse(item.text)) },
        JSON.parse(text),
      );
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 300 });
});

test('a list of rows may be larger than a document may', async () => {
  const chunks = ['[', ...Array(99).fill('{"a":1},'), '{"b":2}]'].map((text) => Buffer.from(text));
  const { table } = await scan(chunks, { format: 'json', limits: { maxDocumentSize: 50 } });
  assert.deepEqual([table.rows, table.columns.length], [100, 2]);
});

test('features are rows even when they are empty, and when "type" comes last', async () => {
  const text =
    '{"features": [{"properties": {"n": 1}}, {"properties": null, "geometry": null}], "type": "FeatureCollection"}';
  assert.deepEqual((await scan(text, { format: 'geojson' })).cells, [
    ['1', ''],
    ['', ''],
  ]);
});

test('broken JSON says where and why', async () => {
  for (const [text, said] of [
    ['[{"a":1},\n{"a":2},\n]', /comma in line 2/],
    ['[{"a":1},\n\n{"a":NaN}]', /line 3.*write null/],
    ['[{"a":1},{"a"', /cut off/],
    ['[{"a":1}}', /not valid JSON/],
    ['{"a":1}\n{"a":2}\n', /"format": "jsonl"/],
  ])
    assert.match(messagesOf(await scan(text, { format: 'json' })), said);
});

test('rows that cannot be read are never valid, though no table was declared', async () => {
  for (const [path, content, code] of [
    ['a.json', '[{"a":1},{"a"', 'not-checked'],
    ['a.json', '[{"a":1},null]', 'not-checked'],
    ['a.yaml', '- a: 1\n- a: [', 'not-checked'],
    ['a.jsonl', '{"a":1}\n{"a"', 'source-error'],
    ['a.geojson', '{"type":"FeatureCollection","features":[', 'source-error'],
    ['a.parquet', 'PAR1', 'source-error'],
  ])
    assert.deepEqual(
      codesOf(await checkFiles({ 'datapackage.json': { resources: [{ name: 'a', path }] }, [path]: content })),
      [code],
      path,
    );
});
