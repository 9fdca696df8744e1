import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fields } from '../support/files.ts';
import { brief, checkFiles, codesOf, messagesOf, scan } from '../support/product.ts';

const advice = async (field, ...cells) =>
  messagesOf(
    await scan(`x\n${cells.join('\n')}\n`, {
      dialect: { delimiter: ';' },
      schema: { fields: [{ name: 'x', ...field }] },
    }),
  );

test('a setting is not advised if it would break or change a cell that is right, however far down', async () => {
  const padding = Array(3000).fill('7');
  assert.doesNotMatch(await advice({ type: 'date' }, '31.12.2020', '2020-03-10'), /"format"/);
  assert.doesNotMatch(await advice({ type: 'number' }, '1,5', ...padding, '2.5'), /decimalChar/);
  assert.doesNotMatch(await advice({ type: 'number' }, '1.234.567', ...padding, '2.500'), /groupChar/);
  assert.match(await advice({ type: 'number' }, '1,5', ...padding), /"decimalChar": ","/);
});

test('of two settings that read a cell, the one that reads the whole column is advised', async () => {
  assert.doesNotMatch(await advice({ type: 'date' }, '01/02/2020', '13/02/2020'), /%m\/%d/);
  assert.doesNotMatch(await advice({ type: 'number' }, '1,200', '1,5'), /groupChar/);
  assert.match(await advice({ type: 'date' }, '2020-03-10', '2020-3-4'), /leading zeros/);
});

test('advice that would hide a meaning is not given', async () => {
  assert.doesNotMatch(await advice({ type: 'number' }, '<5', '2 million'), /bareNumber/);
  assert.doesNotMatch(await advice({ type: 'number', constraints: { required: true } }, 'n/a'), /missingValues/);
  assert.match(await advice({ type: 'number' }, 'n/a'), /"missingValues": \["", "n\/a"\]/);
});

test('an added column is the one cause of all that follows, and statistics stay under their own names', async () => {
  const result = await scan('orchard,season,kilos\nNorth,2020,5.5\n', {
    schema: { fields: fields('season:year', 'kilos:number') },
  });
  assert.deepEqual(brief(result), [
    'incorrect-label season',
    'incorrect-label kilos',
    'extra-label',
    'type-error 2 season',
  ]);
  for (const { message } of result.findings) assert.match(message, /has the added column "orchard"/);
  assert.deepEqual(
    result.table.columns.map(({ field, stats }) => [field, stats.range?.max]),
    [
      [undefined, undefined],
      [0, '2020'],
      [1, '5.5'],
    ],
  );
});

const withTable = (resource, files, more) =>
  checkFiles({ 'datapackage.json': { resources: [{ name: 't', path: 't.csv', ...resource }], ...more }, ...files });

test('line ends are blamed for a size only when they account for it', async () => {
  const said = async (text, bytes) => messagesOf(await withTable({ bytes }, { 't.csv': text }));
  assert.match(await said('n\n1\n', 6), /from CRLF to LF/);
  assert.match(await said('n\r\n1\r\n', 4), /from LF to CRLF/);
  assert.doesNotMatch(await said('n\n1\n2\n', 4), /line ends/);
});

test('a missing file is looked for nearby, and every missing part is named', async () => {
  assert.match(messagesOf(await withTable({}, { 'data/T.csv': 'n\n' })), /but "data\/T.csv" does/);
  assert.match(
    messagesOf(await withTable({ path: ['a.csv', 'b.csv', 'c.csv'] }, { 'b.csv': 'n\n' })),
    /"a.csv".*"c.csv"/,
  );
});

test('a property in the wrong place, or under the wrong name, is pointed out', async () => {
  const files = { 't.csv': 'n\n1\n', 's.json': { columns: fields('n:integer') } };
  assert.match(messagesOf(await withTable({}, files, { missingValues: ['-99'] })), /^missingValues has no effect here/);
  assert.match(
    messagesOf(await withTable({ schema: { fields: [{ name: 'n', required: true }] } }, files)),
    /belongs in the field's "constraints"/,
  );
  assert.match(
    messagesOf(await withTable({ schema: 's.json' }, files)),
    /^[^\n]*"s.json", has its fields under "columns"[^\n]*$/,
  );
  assert.match(
    messagesOf(await checkFiles({ 'datapackage.json': '{"low": -Infinity}' })),
    /at "-Infinity".*Write null/,
  );
});

test('a field that no row of JSON has, and letters lost earlier, get a warning', async () => {
  assert.match(
    messagesOf(await scan('[{"a":1}]', { format: 'json', schema: { fields: fields('a:integer', 'b') } })),
    /No row has the key "b"/,
  );
  for (const word of ['Cr\uFFFDpe', 'MÃ¼nchen'])
    assert.deepEqual(codesOf(await scan(`a\n${word}\n`)), ['data-warning']);
  assert.deepEqual(codesOf(await scan('a\nSÃO PAULO\n')), []);
});

test('an automatic chart or map says what it leaves out', async () => {
  const omissionsIn = async (text, schema) => (await scan(text, { schema })).figures[0].omissions;
  const days = Array.from({ length: 12 }, (_, at) => `2020-01-${at + 10},${at === 4 ? 'oops' : at},5,Wye,upper,north`);
  const schema = { fields: fields('day:date', 'depth:number', 'flow:number', 'river', 'gauge', 'bank') };
  assert.deepEqual(await omissionsIn(`day,depth,flow,river,gauge,bank\n${days.join('\n')}`, schema), [
    { kind: 'measures', n: 1, total: 2 },
    { kind: 'unreadable', n: 1, total: 12 },
  ]);
  assert.deepEqual(await omissionsIn(`lat,lon\n${'40.5,1\n'.repeat(30)}400,1\n,1\n`), [
    { kind: 'placeless', n: 1, total: 32 },
    { kind: 'impossible', n: 1, total: 32 },
  ]);
});

test('beside decimal commas, a cell that passes by chance is not held up as right', async () => {
  assert.match(
    await advice({ type: 'number' }, '1.234,5', '2.000', '7,25'),
    /"groupChar": "\." on the field\)\. That also reads "2\.000" as 2000/,
  );
});

test('text around numbers is not to be dropped where it differs, and all words for missing are named at once', async () => {
  for (const cells of [
    ['5 kg', '600 g'],
    ['100 CR', '50 DR'],
  ])
    assert.doesNotMatch(await advice({ type: 'number' }, ...cells), /bareNumber/);
  assert.match(await advice({ type: 'number' }, '5 kg', '-6 kg'), /bareNumber/);
  assert.match(await advice({ type: 'integer' }, 'k.A.', '1', '-'), /^"k\.A\.".*\["", "k\.A\.", "-"\] on the field/);
});

test('a file that was cut off, or packed in a way that is not read, is not valid without a schema either', async () => {
  const files = {
    'zeros.csv': `a,b\n1,2\n3,${'\0'.repeat(50)}`,
    'cut.json': '{"data":[{"a":1},{"a":2}',
    'table.csv.7z': '7z\xbc\xaf\0',
    'empty.csv.zst': '',
  };
  for (const [path, content] of Object.entries(files))
    assert.notEqual(
      (await checkFiles({ 'datapackage.json': { resources: [{ name: 't', path }] }, [path]: content })).status,
      'valid',
      path,
    );
});
