import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { fields } from '../support/files.ts';
import { geojson, parquet, xlsx } from '../support/formats.ts';
import { brief, codesOf, scan } from '../support/product.ts';

const schema = { fields: fields('id:integer', 'town') };
const ROWS = [
  ['1', 'Zürich'],
  ['2', 'Málaga €'],
];
const CLEAN = 'id,town\n1,Zürich\n2,Málaga €\n';

for (const [dialect, text, rows = ROWS] of [
  [{ delimiter: '::', lineTerminator: '|' }, 'id::town|1::Zürich|2::Málaga €'],
  [{ quoteChar: "'" }, "id,town\n1,'it''s, here'\n", [['1', "it's, here"]]],
  [
    { escapeChar: '\\', doubleQuote: false },
    'id,town\n1,a\\,b\n2,"c\\"d"\n',
    [
      ['1', 'a,b'],
      ['2', 'c"d'],
    ],
  ],
  [{ skipInitialSpace: true }, 'id, town\n1,  "a, b"\n', [['1', 'a, b']]],
  [{ commentChar: '//' }, '// it\'s "odd\nid,town\n1,Zürich\n// x\n2,Málaga €'],
  [{ commentRows: [2] }, 'id,town\nunits,none\n1,Zürich\n2,Málaga €'],
  [{ header: false }, '1,Zürich\n2,Málaga €'],
  [{ headerRows: [1, 2], headerJoin: '' }, 'i,to\nd,wn\n1,Zürich\n2,Málaga €'],
  [{ nullSequence: '\\N' }, 'id,town\n\\N,x\n', [['\\N', 'x']]],
  [
    {},
    'id,town\n1,"a" b\n2,5" nail\n3,"cr\r"\n',
    [
      ['1', 'a b'],
      ['2', '5" nail'],
      ['3', 'cr\r'],
    ],
  ],
]) {
  test(`the dialect ${JSON.stringify(dialect)} is followed`, async () => {
    const result = await scan(text, { dialect, schema });
    assert.deepEqual([result.findings, result.cells], [[], rows]);
  });
}

for (const [how, data, advice] of [
  ['with a byte order mark', `\uFEFF${CLEAN}`],
  ['with mixed and doubled line ends', 'id,town\r\n1,Zürich\r\r\n2,Málaga €\n\x1a'],
  ['with bare carriage returns', CLEAN.replaceAll('\n', '\r'), /"lineTerminator": "\\r"/],
  ['in UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true }), /"encoding": "utf-16le"/],
  ['in UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be'), /"encoding": "utf-16be"/],
  ['in UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true }), /"encoding": "utf-32le"/],
  ['in Windows-1252', iconv.encode(CLEAN, 'windows-1252'), /"encoding": "windows-1252"/],
  ['with semicolons', CLEAN.replaceAll(',', ';'), /"delimiter": ";"/],
  ['with a sep= line', `sep=|\n${CLEAN.replaceAll(',', '|')}`, /"headerRows": \[2\]/],
  ['with a title', `Towns of note,\n\n${CLEAN}`, /"headerRows": \[3\]/],
]) {
  test(`a file saved ${how} reads like the clean one, with or without a schema`, async () => {
    for (const result of [await scan(data, { schema }), await scan(data)]) {
      assert.deepEqual(
        [brief(result), result.cells, result.table.columns.map(({ label }) => label)],
        [[], ROWS, ['id', 'town']],
      );
      assert.match(result.findings.map(({ message }) => message).join(), advice ?? /^$/);
    }
  });
}

for (const [encoding, text] of [
  ['shift_jis', '都道府県ごとの人口を表します。東京都の人口は増えています。'],
  ['windows-1251', 'Население городов и районов России по данным переписи'],
  ['euc-kr', '대한민국의 지역별 인구 통계를 나타내는 자료입니다'],
]) {
  test(`undeclared ${encoding} is detected`, async () => {
    assert.deepEqual((await scan(iconv.encode(`id,town\n1,${text}\n`, encoding), { schema })).cells, [['1', text]]);
  });
}

test('one legacy letter far down a file is found', async () => {
  const result = await scan(iconv.encode(`id,town\n${'1,plain\n'.repeat(20_000)}2,Zürich\n`, 'latin1'), { schema });
  assert.deepEqual([codesOf(result), result.table.columns[1].stats.top[1].value], [['detected-setting'], 'Zürich']);
});

test('a declared setting decides the verdict, but the preview is readable and the cause is named', async () => {
  const wrongEncoding = await scan(iconv.encode(CLEAN, 'windows-1252'), { schema, encoding: 'UTF-8' });
  assert.deepEqual([brief(wrongEncoding), wrongEncoding.cells], [['encoding-error'], ROWS]);
  assert.match(wrongEncoding.findings[0].message, /Line 2 .* windows-1252/);
  const wrongDelimiter = await scan(CLEAN.replaceAll(',', ';'), { schema, dialect: { delimiter: ',' } });
  assert.deepEqual(
    [brief(wrongDelimiter).slice(0, 2), wrongDelimiter.cells],
    [['incorrect-label id', 'missing-label town'], ROWS],
  );
  assert.match(wrongDelimiter.findings[0].message, /likely cause/);
  assert.deepEqual((await scan(CLEAN, { schema, encoding: 'latin1' })).cells, ROWS);
});

test('a file whose last character is cut off has an encoding error', async () => {
  assert.deepEqual(brief(await scan(Buffer.from('id,town\n1,é').subarray(0, -1), { schema, encoding: 'utf-8' })), [
    'encoding-error',
  ]);
});

test('lists in the cells of a one-column table do not split it', async () => {
  assert.deepEqual((await scan('tags\na;b\nc;d\n')).cells, [['a;b'], ['c;d']]);
});

test('a repeated label keeps its rows, and empty cells stay empty', async () => {
  const result = await scan('\uFEFFa,a,b,c\n1,,,4\n');
  assert.deepEqual(
    [brief(result), result.cells, result.table.columns[0].label],
    [['duplicate-label'], [['1', '', '', '4']], 'a'],
  );
});

for (const [what, data, cause] of [
  ['an HTML page', '<!DOCTYPE html><html><body>Sign in</body></html>', /HTML page/],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n', /Git LFS/],
  ['a workbook', 'PK\x03\x04....', /Excel workbook/],
  ['a quote that never closes', 'id,town\n1,a\n2,"b\n3,c\n', /row 3 and never closes/],
]) {
  test(`${what} in place of CSV is one error that says so`, async () => {
    const result = await scan(data, { schema });
    assert.deepEqual([codesOf(result), result.table?.rows], [['source-error'], undefined]);
    assert.match(result.findings[0].message, cause);
  });
}

const point = { type: 'Point', coordinates: [8, 47] };
for (const [format, data, dialect] of [
  ['tsv', CLEAN.replaceAll(',', '\t')],
  ['json', '{"rows": [{"id": 1, "town": "Zürich"}, {"town": "Málaga €", "id": "2"}]}', { property: 'rows' }],
  ['json', '[["id", "town"], [1, "Zürich"], [2, "Málaga €"]]'],
  ['jsonl', '{"id": 1, "town": "Zürich"}\r\n\n{"id": 2, "town": "Málaga €"}'],
  ['yaml', '- {id: 1, town: Zürich}\n- id: 2\n  town: Málaga €\n'],
  [
    'xlsx',
    await xlsx({ Notes: [['x']], Towns: [['Towns of note'], ['id', 'town'], [1, 'Zürich'], [2, 'Málaga €']] }),
    { sheetName: 'Towns', headerRows: [2] },
  ],
  ['parquet', parquet({ id: [1n, 2n], town: ['Zürich', 'Málaga €'] })],
  ['geojson', JSON.stringify(geojson([{ id: 1, town: 'Zürich' }, point], [{ id: 2, town: 'Málaga €' }, null]))],
  [
    'topojson',
    JSON.stringify({
      type: 'Topology',
      arcs: [],
      objects: {
        towns: {
          type: 'GeometryCollection',
          geometries: ROWS.map(([id, town]) => ({ ...point, properties: { id, town } })),
        },
      },
    }),
  ],
]) {
  test(`${format} gives the same rows as CSV`, async () => {
    const result = await scan(data, { format, dialect, schema });
    assert.deepEqual(
      [result.findings, result.cells.map((cells) => cells.slice(0, 2)), result.table.rows],
      [[], ROWS, 2],
    );
  });
}

test("a workbook's dates are dates, and its numbers may be codes", async () => {
  const data = await xlsx({
    A: [
      ['day', 'code'],
      [new Date('2020-02-29'), 42],
    ],
  });
  const result = await scan(data, { format: 'xlsx', schema: { fields: fields('day:date', 'code') } });
  assert.deepEqual([result.findings, result.cells], [[], [['2020-02-29', '42']]]);
});

test('integers in JSON stay exact, and a key that only the last row has is a column', async () => {
  const result = await scan('{"a":9007199254740993}\n{"a":9007199254740992,"b":1}', { format: 'jsonl' });
  assert.deepEqual(result.cells, [
    ['9007199254740993', ''],
    ['9007199254740992', '1'],
  ]);
  assert.deepEqual(
    [result.table.columns[0].stats.distinct, result.table.columns[0].stats.range.max],
    [2, '9007199254740993'],
  );
});

test('types are inferred from all rows, and codes stay text', async () => {
  const rows = '007,1,1,true,2020-01-01,1999,\n'.repeat(200);
  const result = await scan(`code,late,n,flag,day,year,none\n${rows}008,x,1.5,FALSE,2020-01-02,2001,\n`);
  assert.deepEqual(
    [result.findings, result.table.columns.map(({ inferred }) => inferred.type)],
    [[], ['string', 'string', 'number', 'boolean', 'date', 'year', 'any']],
  );
});

test('dates in a local spelling are inferred only where the cells settle which number is the month', async () => {
  const { table } = await scan(
    'a,b,c,d,e\n01.02.2024,01/02/2024,01/02/2024,01/02/2024,13/01/2024\n02.02.2024,13/02/2024,2/13/2024,03/04/2024,01/13/2024\n',
  );
  assert.deepEqual(
    table.columns.map(({ inferred }) => inferred.format ?? inferred.type),
    ['%d.%m.%Y', '%d/%m/%Y', '%m/%d/%Y', 'string', 'string'],
  );
});
