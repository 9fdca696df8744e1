import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { READER_OF } from '../../src/table/formats/index.ts';
import { fields } from '../support/files.ts';
import { parquet, xlsx } from '../support/formats.ts';
import { scan } from '../support/product.ts';

const schema = { fields: fields('a', 'b:integer'), primaryKey: ['a'] };
const pieces = fc.array(
  fc.constantFrom(',', ',', '"', '"', '""', '\n', '\r\n', '\r', 'é', '😀', 'x', '1', ' ', '\\', '#', ';', '\uFEFF'),
  { maxLength: 60, size: 'max' },
);
const dialects = fc.constantFrom(
  {},
  {},
  { escapeChar: '\\' },
  { commentChar: '#' },
  { delimiter: ',;' },
  { lineTerminator: ';\n' },
  { skipInitialSpace: true },
  { doubleQuote: false },
);

function cut(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  return chunks;
}
const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });

test('where chunks are cut never changes the result', async () => {
  const property = fc.asyncProperty(
    pieces,
    dialects,
    fc.constantFrom('utf8', 'utf16le', 'latin1'),
    sizes,
    async (parts, dialect, encoding, lengths) => {
      const bytes = Buffer.from(`a,b\n${parts.join('')}`, encoding);
      assert.deepEqual(await scan(cut(bytes, lengths), { schema, dialect }), await scan(bytes, { schema, dialect }));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test('a chunk may end inside a letter, inside CRLF or inside a quoted cell', async () => {
  assert.deepEqual((await scan(cut(Buffer.from('a,b\r\n"é\n,x",1\r\ny,2\r\n'), [1]), { schema })).cells, [
    ['é\n,x', '1'],
    ['y', '2'],
  ]);
});

test('cells that were quoted come back as they were', async () => {
  const rows = fc.array(
    fc.tuple(
      pieces.map((parts) => `v${parts.join('')}`),
      fc.nat().map(String),
    ),
    { minLength: 1, maxLength: 6 },
  );
  const property = fc.asyncProperty(rows, fc.constantFrom('\n', '\r\n'), sizes, async (cells, eol, lengths) => {
    const text = `a,b${eol}${cells.map(([a, b]) => `"${a.replaceAll('"', '""')}",${b}`).join(eol)}`;
    assert.deepEqual((await scan(cut(Buffer.from(text), lengths), { schema })).cells, cells);
  });
  await fc.assert(property, { seed: 2, numRuns: 500 });
});

test('any bytes, in any format, give a table or a finding and never a crash', async () => {
  const samples = [
    Buffer.from('[{"a":"x","b":1}]'),
    Buffer.from('- a: x\n  b: 1\n'),
    parquet({ a: ['x'], b: [1] }),
    await xlsx({
      A: [
        ['a', 'b'],
        ['x', 1],
      ],
    }),
  ];
  const damaged = fc
    .tuple(fc.constantFrom(...samples), fc.nat(), fc.nat(255))
    .map(([sample, at, byte]) => Uint8Array.from(sample).with(at % sample.length, byte));
  const data = fc.oneof(
    fc.uint8Array({ maxLength: 200 }),
    fc.json().map((text) => Buffer.from(text)),
    damaged,
  );
  const property = fc.asyncProperty(
    data,
    fc.constantFrom(...Object.keys(READER_OF)),
    fc.constantFrom(schema, undefined),
    async (bytes, format, maybe) => {
      const result = await scan([bytes], { format, schema: maybe });
      return result.table?.rows !== undefined || result.findings.length > 0;
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 1500 });
});
