import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fields } from '../support/files.ts';
import { brief, messagesOf, scan } from '../support/product.ts';

/** A file of columns, each given as its cells. The first column is the one looked at. */
async function infer(delimiter, ...columns) {
  const quoted = (cell) => (cell.includes(delimiter) ? `"${cell}"` : cell);
  const lines = columns[0].map((_, row) => [...columns.map((cells) => quoted(cells[row])), 'z'].join(delimiter));
  const header = [...columns.map((_, at) => `c${at}`), 'last'].join(delimiter);
  const result = await scan([header, ...lines].join('\n'), { dialect: { delimiter } });
  const { inferred, stats } = result.table.columns[0];
  assert.equal(stats.bad, 0);
  return {
    read: stats.range ? `${stats.range.min} to ${stats.range.max}` : inferred.type,
    said: messagesOf(result),
    inferred,
  };
}

for (const [delimiter, read, ...columns] of [
  [';', '1200 to 5602', ['5.602', '1.200'], ['11,81', '2,5']],
  [';', '1.2 to 5.602', ['5.602', '1.200'], ['11.81', '2.5']],
  [';', '1.2 to 5.602', ['5,602', '1,200'], ['1.234.567', '2']],
  [',', '1200 to 5602', ['5,602', '1,200'], ['11.81', '2.5']],
  [',', '1.2 to 5.602', ['5.602', '1.200']],
  [';', '850 to 1234567', ['850', '1.234.567']],
  [';', '-0.5 to 1234.5', ['1.234,5', '-0,5']],
  [';', '1200.5 to 12000', ['1\u00a0200,5', '12 000']],
  [',', '1200.5 to 12000', ["1'200.50", '12’000']],
  [',', '100000 to 12345678', ['1,00,000', '1,23,45,678']],
  [';', '-2.5 to 26.5', ['26,5%', '-2,5 %']],
  [';', '5 to 1234.5', ['1.234,50 €', '5,- €']],
  [',', '-1200.3 to 5', ['($1,200.30)', '$5']],
  [';', '-12.3 to 5', ['12,30-', '5,00']],
  [',', '-3 to 4', ['−3', '+4']],
  [';', '1.5 to 2.5', ['1,5', 'k.A.', '–', '2,5']],
  [',', '1 to 2', ['1', 'NA', 'n/a', '..', '2']],
  [',', '2024-01-02 to 2024-01-02', ['2024-01-02', 'NULL']],
  [';', '2026-02-01 06:00:00 to 2026-02-20 18:30:00', ['01.02.2026 06:00', '20.02.2026 18:30']],
  [',', '2026-01-02 18:05:00 to 2026-01-13 00:00:00', ['1/2/2026 6:05 PM', '1/13/2026 12:00 AM']],
  [',', '2024-02-01 to 2024-04-03', ['01/02/2024', '03/04/2024'], ['13/02/2024', '01/01/2024']],
  [',', 'string', ['NA', 'DE', 'FR']],
  [',', 'string', ['NA', 'NA']],
  [',', 'string', ['007', '12']],
  [',', 'string', ['+44', '+49']],
  [',', 'string', ['12E3', '4E1']],
  [',', 'string', ['555 123 456', '555 987 654']],
  [';', 'string', ['192.168.100.200', '172.116.100.101']],
  [',', 'string', ['$5', '€5']],
  [',', 'string', ['5%', '0.4']],
  [',', 'string', ['<5', '7']],
  [',', 'string', ['2020-', '2021']],
  [',', 'string', ['2:10', '3:11']],
]) {
  test(`${columns.map((cells) => cells.join(' | ')).join(', beside ')}, in a file with "${delimiter}", is ${read}`, async () => {
    const result = await infer(delimiter, ...columns);
    assert.deepEqual([result.read, result.said], [read, '']);
  });
}

for (const [delimiter, read, said, ...columns] of [
  [';', 'string', /decimals or thousands/, ['5.602', '1.200']],
  [';', 'string', /decimals or thousands/, ['5.602', '1.200'], ['1,5', '2'], ['1.5', '2']],
  [',', '1200 to 5602', /read as thousands/, ['5,602', '1,200']],
  [',', '5.602 to 850', /read as decimals/, ['5.602', '850']],
  ['\t', '1.2 to 5.602', /read as decimals/, ['5.602', '1.200']],
  [',', '1.5 to 2.25', /or a list/, ['1,5', '2,25']],
  [';', 'string', /negative, or merely uncertain/, ['(1,5)', '2,5']],
  [',', 'string', /day or the month/, ['01/02/2024', '03/04/2024']],
  [';', 'string', /no century/, ['01.02.45', '13.04.99']],
]) {
  test(`two readings fit ${columns[0].join(' | ')} among ${columns.length} columns with "${delimiter}", and a finding says so`, async () => {
    const result = await infer(delimiter, ...columns);
    assert.equal(result.read, read);
    assert.match(result.said, said);
  });
}

test('the last row can settle a column, and a unit is kept', async () => {
  const { read, inferred } = await infer(';', [...Array(5000).fill('1.200 €'), '0,5 €']);
  assert.deepEqual([read, inferred.unit], ['0.5 to 1200', { text: '€' }]);
});

test('under the format any, a column has one order of day and month', async () => {
  const schema = { fields: [{ name: 'd', type: 'date', format: 'any' }] };
  const settled = await scan('d\n01/02/2024\n13/02/2024\n', { schema });
  assert.deepEqual([settled.findings, settled.table.columns[0].stats.range.min], [[], '2024-02-01']);
  assert.match(messagesOf(await scan('d\n01/02/2024\n', { schema })), /read month first/);
});

test('a sign is never lost when text around a number is stripped', async () => {
  const schema = { fields: [{ name: 'n', type: 'number', bareNumber: false }] };
  const numberIn = async (cell) => (await scan(`n\n"${cell}"\n`, { schema })).table.columns[0].stats.range.min;
  for (const cell of [
    '(5)',
    '($5)',
    '$ (5)',
    '(5) €',
    '5-',
    '5- €',
    '5 €-',
    '–5',
    '— 5',
    '−5',
    'EUR -5',
    '-EUR 5',
    '▲5',
    'ca. -5 °C',
  ])
    assert.equal(await numberIn(cell), '-5', cell);
  for (const cell of ['5.-', '5 (est.)', '(a) 5', '5-year', 'x-ray 5']) assert.equal(await numberIn(cell), '5', cell);
});

test('a group mark out of place is an error, and any kind of space is a space', async () => {
  const errors = async (groupChar, ...cells) =>
    brief(
      await scan(`n\n${cells.join('\n')}\n`, {
        dialect: { delimiter: ';' },
        schema: { fields: [{ name: 'n', type: 'number', groupChar, decimalChar: ',' }] },
      }),
    );
  assert.deepEqual(await errors('.', '1.200,5', '12.5', '1234.567', '0.500'), [
    'type-error 3 n',
    'type-error 4 n',
    'type-error 5 n',
  ]);
  assert.deepEqual(await errors(' ', '1 200,5', '1\u00a0200', '1\u202f200', '0,123 45'), []);
});

test('%x, %X and %c are read as the C locale has them', async () => {
  const schema = {
    fields: fields(
      { name: 'a', type: 'date', format: '%x' },
      { name: 'b', type: 'time', format: '%X' },
      { name: 'c', type: 'datetime', format: '%c' },
    ),
  };
  const result = await scan('a,b,c\n09/25/20,21:30:00,Fri Sep  4 21:30:00 2020\n', { schema });
  assert.deepEqual(
    [result.findings, result.table.columns.map(({ stats }) => stats.range.min)],
    [[], ['2020-09-25', '21:30:00', '2020-09-04 21:30:00']],
  );
});

test('a reading that only a neighbour supports is told where the file or the currency speaks against it', async () => {
  assert.match(
    (await infer(';', ['$1,200', '$2,500'], ['3,50', '4,10'])).said,
    /Two readings fit "c0".*read as decimals/,
  );
  assert.match(
    (await infer(',', ['7.125', '6.980'], ['1.234.567', '2'])).said,
    /Two readings fit "c0".*read as thousands/,
  );
  const schema = {
    fields: [
      { name: 'a', type: 'number' },
      { name: 'b', type: 'number', decimalChar: ',' },
    ],
  };
  assert.match(
    messagesOf(await scan('a;b\n5.602;1,5\n980;2,5\n', { schema, dialect: { delimiter: ';' } })),
    /Two readings fit "a"/,
  );
});

test('infinity, as pandas writes it, is a number among numbers', async () => {
  assert.equal((await infer(',', ['1.5', 'inf', '-inf', '2'])).read, '1.5 to 2');
});
