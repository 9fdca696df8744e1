import assert from 'node:assert/strict';
import { test } from 'node:test';
import { wholeMatcher } from '../../src/table/pattern.ts';
import { fields } from '../support/files.ts';
import { brief, codesOf, scan } from '../support/product.ts';

const one = (field, ...cells) =>
  scan(`x,n\n${cells.map((cell) => `"${cell.replaceAll('"', '""')}",0`).join('\n')}`, {
    schema: { fields: fields({ name: 'x', ...field }, 'n') },
  });

/** A field, a cell that passes, and one that breaks its constraint. */
const CONSTRAINTS = [
  [{ type: 'integer', constraints: { required: true } }, '0', ''],
  [{ type: 'number', constraints: { exclusiveMinimum: 0 } }, '1e-9', '0'],
  [{ type: 'integer', constraints: { maximum: '9007199254740992' } }, '9007199254740992', '9007199254740993'],
  [{ type: 'date', format: '%d/%m/%Y', constraints: { minimum: '02/01/2020' } }, '01/02/2020', '01/01/2020'],
  [{ type: 'duration', constraints: { maximum: 'PT2H' } }, 'PT90M', 'P1D'],
  [{ type: 'string', constraints: { maxLength: 2 } }, '😀😀', 'abc'],
  [{ type: 'string', constraints: { pattern: 'a|b' } }, 'a', 'ax'],
  [{ type: 'number', constraints: { enum: ['1.5'] } }, '15E-1', '2'],
  [{ type: 'integer', categories: [{ value: 1, label: 'one' }] }, '01', '2'],
  [{ type: 'array', constraints: { enum: ['a', 'b'] } }, '["b","a"]', '["a","c"]'],
  [{ type: 'array', arrayItem: { type: 'integer', constraints: { minimum: 0 } } }, '[1]', '[-1,-2]'],
  [
    {
      type: 'array',
      'es:itemType': 'object',
      'es:schema': { fields: [{ name: 'k', constraints: { required: true } }] },
    },
    '[{"k":1}]',
    '[{}]',
  ],
  [
    { type: 'object', constraints: { jsonSchema: { required: ['a'], properties: { a: { pattern: '^x' } } } } },
    '{"a":"xy"}',
    '{"a":"yx"}',
  ],
];

for (const [field, good, bad] of CONSTRAINTS) {
  test(`${JSON.stringify(field)} takes ${good} and refuses "${bad}"`, async () => {
    assert.deepEqual(brief(await one(field, good, bad)), ['constraint-error 3 x']);
  });
}

test('patterns are those of XML Schema', () => {
  const matches = (pattern, text) => wholeMatcher(pattern).test(text);
  assert.ok(
    matches('\\p{Lu}\\-\\d', 'É-٣') &&
      matches('^a$|^b$', 'b') &&
      matches('a$b', 'a$b') &&
      matches('\\w+', 'größe') &&
      matches('[a-z-[aeiou]]+', 'xyz'),
  );
  assert.ok(
    !matches('[a-z-[aeiou]]+', 'xaz') &&
      !matches('\\p{IsBasicLatin}+', 'é') &&
      !matches('[\\W]', 'é') &&
      !matches('a', 'a\n'),
  );
});

test('a pattern that would backtrack for ever gives its verdict', async () => {
  assert.deepEqual(brief(await one({ type: 'string', constraints: { pattern: '(a+)+b' } }, 'a'.repeat(5000))), [
    'constraint-error 2 x',
  ]);
});

test('a pattern beyond a linear engine is reported as not checked, and a broken one as an error', async () => {
  assert.deepEqual(codesOf(await one({ type: 'string', constraints: { pattern: '(?!x).' } }, 'x')), ['not-checked']);
  assert.deepEqual(codesOf(await one({ type: 'string', constraints: { pattern: '(' } }, 'x')), ['descriptor-error']);
});

test('an unknown constraint is ignored, and the preview still shows', async () => {
  const result = await one({ type: 'string', constraints: { wibble: 3 } }, 'a');
  assert.deepEqual([result.findings, result.cells], [[], [['a', '0']]]);
});

test('two number fields each use their own decimal mark', async () => {
  const result = await scan('a;b\n1,5;2.5\n', {
    dialect: { delimiter: ';' },
    schema: {
      fields: [
        { name: 'a', type: 'number', decimalChar: ',' },
        { name: 'b', type: 'number' },
      ],
    },
  });
  assert.deepEqual([result.findings, result.table.columns.map(({ stats }) => stats.range.max)], [[], ['1.5', '2.5']]);
});

test("a field's missing values replace the schema's", async () => {
  const schema = {
    missingValues: ['NA'],
    fields: fields('a:integer', { name: 'b', type: 'integer', missingValues: [{ value: '-', label: 'none' }] }),
  };
  assert.deepEqual(brief(await scan('a,b\nNA,-\n,NA\n', { schema })), ['type-error 3 a', 'type-error 3 b']);
});

test('keys compare tuples of logical values, and an empty part of a primary key is an error', async () => {
  const schema = { fields: fields('a:integer', 'b', 'c'), primaryKey: ['a', 'b'], uniqueKeys: [['b', 'c']] };
  const result = await scan('a,b,c\n1,"x,y",z\n01,"x,y",w\n2,x,"y,z"\n3,,\n4,x,"y,z"\n5,x,\n6,x,\n', { schema });
  assert.deepEqual(brief(result), ['primary-key 3', 'constraint-error 5 b', 'unique-error 6']);
});

test('a key field that is absent from the header is a finding', async () => {
  assert.deepEqual(
    brief(await scan('b\nx\n', { schema: { fieldsMatch: 'superset', fields: fields('a', 'b'), primaryKey: ['a'] } })),
    ['missing-label a'],
  );
});

for (const [mode, expected] of Object.entries({
  exact: ['incorrect-label a', 'incorrect-label b'],
  equal: ['missing-label a', 'extra-label'],
  subset: ['missing-label a'],
  superset: ['extra-label'],
  partial: [],
})) {
  test(`fieldsMatch ${mode} judges the header b,c against the fields a,b`, async () => {
    assert.deepEqual(
      brief(await scan('b,c\n1,2\n', { schema: { fieldsMatch: mode, fields: fields('a', 'b') } })),
      expected,
    );
  });
}

test('rows count from the header, through blank rows but not quoted line breaks', async () => {
  const result = await scan('a,b\r\n"x\ny",1\r\n\r\nz\r\nw,1,2\r\n', { schema: { fields: fields('a', 'b:integer') } });
  assert.deepEqual(
    [brief(result), result.table.rows, result.cells[0]],
    [['missing-cell 4 b', 'extra-cell 5'], 3, ['x\ny', '1']],
  );
});

test('the preview shows cells as written, and says which are bad', async () => {
  const result = await scan('a,b,c\n1.50,007,2020-01-02\nx,1,2020-01-02\n', {
    schema: { fields: fields('a:number', 'b:integer', 'c:date') },
  });
  assert.deepEqual(result.cells[0], ['1.50', '007', '2020-01-02']);
  assert.deepEqual(
    result.table.preview.map(({ bad }) => Object.keys(bad ?? {})),
    [[], ['0']],
  );
});

test('the list stops at 100 findings of a code, and the total stays exact', async () => {
  const result = await one({ type: 'integer' }, ...Array(250).fill('x'));
  assert.deepEqual(
    [result.findings.length, result.groups[0].count, result.groups[0].examples.length, result.cells.length],
    [100, 250, 5, 50],
  );
});

for (const [type, cell, cause] of [
  ['number', '1,5', /decimal comma.*"decimalChar": ","/],
  ['integer', '1 200', /thousands separator/],
  ['number', '12 kg', /bareNumber/],
  ['number', 'n/a', /missingValues/],
  ['date', '31.12.2020', /"%d\.%m\.%Y"/],
  ['date', '01/02/2020', /"%m\/%d\/%Y" or "format": "%d\/%m\/%Y"/],
  ['date', '44196', /serial date/],
  ['boolean', 'yes', /trueValues/],
]) {
  test(`the finding for "${cell}" as a ${type} names the likely cause`, async () => {
    assert.match((await one({ type }, cell)).findings[0].message, cause);
  });
}

test('a label out of place is blamed on a missing column, an extra one or the order, whichever it is', async () => {
  const schema = { fields: ['a', 'b', 'c'].map((name) => ({ name })) };
  for (const [header, cause] of Object.entries({
    'a,c': /lacks the column "b"/,
    'a,x,b,c': /has the added column "x"/,
    'a,c,b': /another order/,
  })) {
    const { findings } = await scan(`${header}\n`, { schema });
    assert.match(findings.find(({ code }) => code === 'incorrect-label').message, cause);
  }
});
