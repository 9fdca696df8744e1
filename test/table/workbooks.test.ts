import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fields, fixture, zip } from '../support/files.ts';
import { sheetXml, xlsx } from '../support/formats.ts';
import { brief, checkFiles, codesOf, messagesOf, scan } from '../support/product.ts';

const book = (name, options) => scan(fixture(`workbooks/${name}`), { format: name.split('.').at(-1), ...options });
const ofLibreOffice = (name) => ['xlsx', 'xls', 'ods'].map((format) => `${name}-libreoffice.${format}`);
const typesOf = ({ table }) => table.columns.map(({ label, inferred }) => `${label}:${inferred.type}`);

const COLUMNS = {
  'day:date': ['2024-03-05', '1999-12-31'],
  'long:date': ['2024-02-29', '1970-01-01'],
  'stamp:datetime': ['2024-03-05T07:20:01', '2024-03-06T00:00:00'],
  'fine:datetime': ['2024-03-05T23:59:59.999', '2024-03-05T00:00:00.001'],
  'clock:time': ['09:30:00', '00:00:00'],
  'elapsed:duration': ['36:00:00', '01:30:00'],
  'postcode:string': ['01067', '20095'],
  'share:number': ['0.265', '1'],
  'metres:number': ['0.3', '-1234.5'],
  'flag:boolean': ['TRUE', 'FALSE'],
  'words:string': ['  Köln & <Bonn> 😀', 'two\nlines'],
};

for (const name of [
  ...['openpyxl', 'openpyxl-1904', 'openpyxl-iso', 'xlsxwriter'].map((writer) => `cells-${writer}.xlsx`),
  'cells-xlwt.xls',
  ...ofLibreOffice('cells'),
]) {
  test(`${name} gives what the person sees, with its true type`, async () => {
    // LibreOffice itself stores only hundredths of a second in ods.
    const fine = name.endsWith('.ods') ? { 'fine:datetime': ['2024-03-05T23:59:59.990', '2024-03-05T00:00:00'] } : {};
    const rows = [0, 1].map((row) => Object.values({ ...COLUMNS, ...fine }).map((cells) => cells[row]));
    const inferred = await book(name);
    assert.deepEqual([inferred.findings, typesOf(inferred), inferred.cells], [[], Object.keys(COLUMNS), rows]);
    const declared = await book(name, { schema: { fields: fields(...Object.keys(COLUMNS)) } });
    assert.deepEqual([declared.findings, declared.cells], [[], rows]);
  });
}

for (const name of ['layout-openpyxl.xlsx', ...ofLibreOffice('layout')]) {
  test(`${name}: hidden sheets, a title, merges and hidden cells are read as seen, and each is told`, async () => {
    const result = await book(name, {
      schema: { fields: fields('region', 'town', '2023 men:integer', '2023 women:integer', 'note') },
    });
    assert.deepEqual(result.cells[1], ['North', 'Bach', '3', 'many', 'b']);
    assert.deepEqual(
      [brief(result), result.table.plan.dialect],
      [['type-error 6 2023 women'], { sheetName: 'Towns 2024', headerRows: [3, 4] }],
    );
    for (const said of [
      /'Towns 2024'!E6: "many"/,
      /1 hidden sheet/,
      /also has "Rivers"/,
      /B5:B6: .* merged/,
      /A7: .* hidden row/,
      /F1: .* hidden column/,
    ])
      assert.match(messagesOf(result), said);
    assert.doesNotMatch(JSON.stringify(result), /private|Salaries/);
  });

  test(`${name}: the sheet that fits the schema is named`, async () => {
    const schema = { fields: fields('river', 'km:integer') };
    assert.match(messagesOf(await book(name, { schema })), /Set "sheetName": "Rivers"/);
    assert.deepEqual(brief(await book(name, { schema, dialect: { sheetName: 'Rivers' } })), []);
    assert.match(messagesOf(await book(name, { dialect: { sheetName: 'rivers' } })), /Did you mean "Rivers"/);
  });
}

test('an error cell is shown and fails a number field, and a formula without a result leaves the table unchecked', async () => {
  const schema = { fields: fields('n:integer', 'twice:integer', 'ratio:number') };
  for (const name of ofLibreOffice('formulas')) {
    const result = await book(name, { schema });
    assert.deepEqual([result.cells, brief(result)], [[['4', '8', '#DIV/0!']], ['type-error 2 ratio']]);
  }
  // XlsxWriter stores a zero in place of each result.
  for (const name of ['formulas-openpyxl.xlsx', 'formulas-xlsxwriter.xlsx']) {
    const result = await book(name, { schema });
    assert.deepEqual([result.cells, codesOf(result)], [[['4', '', '']], ['not-checked']]);
    assert.match(messagesOf(result), /^Data!B2: .*2 formulas/);
  }
});

test('dates before March 1900 are the days that were written', async () => {
  assert.deepEqual((await book('early-openpyxl.xlsx')).cells.flat(), [
    '1900-01-01',
    '1900-02-28',
    '1900-03-01',
    '1850-06-01',
  ]);
});

test('a stray cell in the far corner is named, and makes neither rows nor columns', async () => {
  const result = await book('stray-openpyxl.xlsx');
  assert.deepEqual([result.cells, result.table.rows], [[['1', '2']], 1]);
  assert.match(messagesOf(result), /Data!XFD1048576: .*stray cell/);
});

/** One column `x` of numbers under a format. */
async function column(pattern, numbers, field) {
  const rows = numbers.map((number) => `<row><c s="1"><v>${number}</v></c></row>`).join('');
  const data = await sheetXml(`<row><c t="inlineStr"><is><t>x</t></is></c></row>${rows}`, pattern);
  return scan(data, { format: 'xlsx', schema: field && { fields: [{ name: 'x', ...field }] } });
}

for (const [pattern, stored, field, shown] of [
  ['yyyy-mm-dd hh:mm', 45356.39583, undefined, '2024-03-05T09:30:00'],
  ['yyyy-mm-dd hh:mm', 45356.99999997, undefined, '2024-03-06T00:00:00'],
  ['dd/mm/yyyy', 45356.5, { type: 'date' }, '2024-03-05'],
  ['dd/mm/yyyy', 45356.5, undefined, '2024-03-05T12:00:00'],
  ['dd/mm/yyyy', 45356, { type: 'date', format: '%d.%m.%Y' }, '2024-03-05'],
  ['mmm-yy', 45356, { type: 'yearmonth' }, '2024-03'],
  ['yyyy', 45356, { type: 'year' }, '2024'],
  ['h:mm', 45356.5, { type: 'time' }, '12:00:00'],
  ['h:mm', 1.5, undefined, '36:00:00'],
  ['mm:ss.0', 0.00071875, { type: 'time' }, '00:01:02.100'],
  ['[$-411]ggge"年"m"月"d"日"', 45356, undefined, '2024-03-05'],
  ['0 "days"', 12, undefined, '12'],
  ['"S-"000', 7, undefined, 'S-007'],
  ['0.00', 1.1, { type: 'string' }, '1.10'],
  ['General', 20240305, { type: 'date', format: '%Y%m%d' }, '20240305'],
  ['General', 1.5, { type: 'number', decimalChar: ',', groupChar: '.', constraints: { maximum: 2 } }, '1.5'],
  ['0.0', -99, { type: 'date', missingValues: ['-99'] }, '-99'],
]) {
  test(`${stored} under ${pattern}, as ${field?.type ?? 'no type'}, is ${shown}`, async () => {
    const result = await column(pattern, [stored], field);
    assert.deepEqual([result.findings, result.cells], [[], [[shown]]]);
  });
}

test('a typed cell does not pass for another type', async () => {
  for (const [pattern, stored, field] of [
    ['General', 1.5, { type: 'integer', groupChar: '.' }],
    ['General', 45356, { type: 'date' }],
    ['yyyy-mm-dd', 45356, { type: 'number', bareNumber: false }],
    ['yyyy-mm-dd', 60, { type: 'date' }],
    ['yyyy-mm-dd hh:mm', 45356.5, { type: 'date' }],
    ['[h]:mm', 1.5, { type: 'time' }],
  ])
    assert.deepEqual(brief(await column(pattern, [stored], field)), ['type-error 2 x'], pattern);
});

test('text is whole: runs are joined, escapes undone and phonetic guides left out', async () => {
  const text = '<r><t>a_x000D_</t></r><r><t xml:space="preserve"> &#x1F600;</t></r><rPh><t>guide</t></rPh>';
  const data = await sheetXml(`<x:row><x:c t="inlineStr"><is>${text}</is></x:c></x:row>`);
  assert.deepEqual((await scan(data, { format: 'xlsx', dialect: { header: false } })).cells, [['a\r 😀']]);
});

test('the content of a workbook decides its format, whatever its name', async () => {
  for (const name of ofLibreOffice('formulas'))
    for (const format of ['xlsx', 'xls', 'ods'])
      assert.equal((await book(name, { format })).table.plan.format, name.split('.').at(-1));
  assert.match(messagesOf(await scan('a;b\n1;2\n', { format: 'xls' })), /set "format": "csv"/);
});

test('a workbook that is cut off anywhere, or is no workbook, is invalid without a schema too', async () => {
  const cut = ['cells-xlwt.xls', ...ofLibreOffice('cells')].flatMap((name) =>
    [0, 0.1, 0.5, 0.8].map((share) => {
      const bytes = fixture(`workbooks/${name}`);
      return [name, bytes.subarray(0, bytes.length * share)];
    }),
  );
  const broken = [...cut, ['a.xlsx', await zip({ 'a.txt': '' })], ['a.xlsx', await sheetXml('<row><c><v>1</v></row>')]];
  const files = Object.fromEntries(broken.map(([name, bytes], at) => [`${at}-${name}`, bytes]));
  const resources = Object.keys(files).map((path) => ({ name: path, path }));
  const result = await checkFiles({ ...files, 'datapackage.json': { resources } });
  assert.deepEqual(
    result.findings.filter(({ code }) => code === 'source-error').map(({ resource }) => resource),
    Object.keys(files),
  );
});

test('rows may repeat in ods, and a long run of them is still read in order', async () => {
  const cell = (text) => `<table:table-cell office:value-type="string"><text:p>${text}</text:p></table:table-cell>`;
  const rows = `<table:table-row>${cell('a')}</table:table-row><table:table-row table:number-rows-repeated="3000">${cell('x<text:s text:c="2"/>y')}</table:table-row>`;
  const data = await zip({ 'content.xml': `<o:c><table:table table:name="A">${rows}</table:table></o:c>` });
  const result = await scan(data, { format: 'ods' });
  assert.deepEqual([result.table.rows, result.cells[0]], [3000, ['x  y']]);
});

test('numbers that were typed in as text are read with the numbers around them', async () => {
  const result = await scan(
    await xlsx({
      A: [
        ['n', 'code'],
        [1.5, '12'],
        ['2,5', '13'],
        ['k.A.', '14'],
      ],
    }),
    { format: 'xlsx' },
  );
  assert.deepEqual([typesOf(result), result.table.columns[0].stats.range.max], [['n:number', 'code:string'], '2.5']);
});

const columnOf = async (pattern, ...cells) => {
  const xml = (cell) =>
    typeof cell === 'number' ? `<c s="1"><v>${cell}</v></c>` : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  return scan(await sheetXml(['x', ...cells].map((cell) => `<row>${xml(cell)}</row>`).join(''), pattern), {
    format: 'xlsx',
  });
};

test('a word among numbers does not round them, and percentages as text are not put on the scale of stored ones', async () => {
  assert.deepEqual((await columnOf('0.0', 0.004, 'too low', 0.449)).cells, [['0.004'], ['too low'], ['0.449']]);
  const mixed = await columnOf('0.0%', 0.265, '30%');
  assert.deepEqual([mixed.table.columns[0].stats.range, codesOf(mixed)], [undefined, ['data-warning']]);
});

test('in ods, a formula whose result is empty text has a result', async () => {
  const cell = (inside) =>
    `<table:table-row><table:table-cell office:value-type="string"><text:p>a</text:p></table:table-cell><table:table-cell table:formula="of:=1">${inside}</table:table-cell></table:table-row>`;
  const head =
    '<table:table-row><table:table-cell table:number-columns-repeated="1"><text:p>h</text:p></table:table-cell><table:table-cell><text:p>i</text:p></table:table-cell></table:table-row>';
  const codes = async (inside) =>
    codesOf(
      await scan(
        await zip({
          'content.xml': `<office:body><table:table table:name="S">${head}${cell(inside)}</table:table></office:body>`,
        }),
        { format: 'ods' },
      ),
    );
  assert.deepEqual([await codes('<text:p/>'), await codes('')], [[], ['not-checked']]);
});
