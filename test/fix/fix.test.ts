import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { parse, stringify } from 'yaml';
import { outlineOf } from '../../src/fix/outline.ts';
import { Rewriter } from '../../src/fix/rewrite.ts';
import { fix } from '../../src/index.ts';
import { fields, folderWith, read, readJson } from '../support/files.ts';
import { check, cli, codesOf, messagesOf } from '../support/product.ts';
import { serve } from '../support/server.ts';

const fixIn = (folder, options) => fix(folder, { cache: folderWith(), onlyHosts: '127.0.0.1', ...options });
const DATA = iconv.encode('id;Ort\n1;Köln\n2;Düsseldorf\n', 'latin1');

test('fix mends what is certain, keeps the layout and the data, and changes nothing the second time', async () => {
  const folder = folderWith({
    'orte.csv': DATA,
    'datapackage.json':
      '{\r\n\t"name": "orte",\r\n\t"version": 1.10,\r\n\t"x-own": {"keep": [1,2]},\r\n\t"license": "CC0-1.0",\r\n\t"resources": [{\r\n\t\t"url": "orte.csv", "bytes": 1,\r\n\t\t"schema": {"fields": [{"id": "id", "type": "bigint"}, {"name": "Ort", "title": null}], "primaryKey": "ID"},\r\n\t}]\r\n}\r\n',
  });
  const promised = (await check(folder)).packages[0].findings;
  assert.deepEqual(
    promised.filter(({ fixable, message }) => !fixable || !message.endsWith('"datashelf fix" mends this.')),
    [],
  );
  const dry = await cli(folder, ['fix', '--dry-run', '--offline']);
  assert.match(dry.stdout, /resources\[0\]\.url is now "path".*1 file would change\. Then 1 package: 1 valid/s);
  assert.match(read(folder, 'datapackage.json'), /"url"/);

  assert.deepEqual((await fixIn(folder)).report.packages[0].findings, []);
  assert.equal(
    read(folder, 'datapackage.json'),
    '{\r\n\t"name": "orte",\r\n\t"version": "1.10",\r\n\t"x-own": {"keep": [1,2]},\r\n\t"licenses": [{"name": "CC0-1.0"}],\r\n\t"resources": [{\r\n\t\t"path": "orte.csv", "bytes": 27,\r\n\t\t"schema": {"fields": [{"name": "id", "type": "integer"}, {"name": "Ort"}], "primaryKey": ["id"]},\r\n\t\t"name": "orte",\r\n\t\t"encoding": "windows-1252",\r\n\t\t"dialect": {"delimiter": ";"}\r\n\t}]\r\n}\r\n'.replace(
      '27',
      String(DATA.length),
    ),
  );
  assert.deepEqual([(await fixIn(folder)).changed, readFileSync(join(folder, 'orte.csv'))], [[], DATA]);
});

test('in YAML and in a schema file, comments and other languages stay', async () => {
  const folder = folderWith({
    'a.csv': 'n\n1\n',
    'datapackage.yaml':
      '# Ours\nname: a\ntitle: {en: A, de: Ein}\nresources:\n- url: a.csv   # the data\n  schema: s.yml # shared\n',
    's.yml': 'fields:\n  - name: n # a count\n    type: Integer\n',
  });
  await fixIn(folder);
  assert.deepEqual(
    [read(folder, 'datapackage.yaml'), read(folder, 's.yml')],
    [
      '# Ours\nname: a\ntitle: {en: A, de: Ein}\nresources:\n- path: a.csv   # the data\n  schema: s.yml # shared\n  name: a\n',
      'fields:\n  - name: n # a count\n    type: integer\n',
    ],
  );
});

test('fix never loosens a schema, trusts no changed remote or cut-off file, and says what is left', async () => {
  const server = await serve({ 'far.csv': 'n\n1\n' });
  const resources = [
    { name: 'bad', path: 'bad.csv', schema: { fields: fields('n:integer', 'm:mystery') } },
    { name: 'far', path: `${server.url}far.csv`, hash: '0'.repeat(32) },
    { name: 'cut', path: 'cut.csv', bytes: 99 },
  ];
  const folder = folderWith({
    'datapackage.json': { name: 'a', resources },
    'bad.csv': 'n,m\nx,y\n',
    'cut.csv': 'n\n"1',
  });
  const {
    changed,
    report: {
      packages: [left],
    },
  } = await fixIn(folder);
  assert.deepEqual([changed, readJson(folder, 'datapackage.json').resources], [[], resources]);
  assert.deepEqual(codesOf(left).sort(), [
    'byte-count',
    'descriptor-error',
    'hash-count',
    'source-error',
    'type-error',
  ]);
  assert.doesNotMatch(messagesOf(left), /datashelf fix/);
});

test("a package with a profile of its own keeps that profile's spellings", async () => {
  const descriptor = {
    profile: 'https://example.org/p.json',
    name: 'a',
    contributors: [{ title: 'A', role: 'author' }],
    resources: [{ name: 'a', path: 'a.csv', bytes: 1 }],
  };
  const folder = folderWith({ 'datapackage.json': descriptor, 'a.csv': 'n\n1\n' });
  assert.deepEqual((await fixIn(folder)).changed[0].changes, ['resources[0].bytes: 1 is now 4']);
});

test('whatever is added, changed or removed, the rewritten text holds the new value', async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, true, 'a', 'two words', '1.0', 'a: b', ''),
      fc.array(tie('value'), { maxLength: 2 }),
      tie('object'),
    ),
    object: fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd'), tie('value'), { minKeys: 1, noNullPrototype: true }),
  }));
  const object = fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd'), value, { minKeys: 1, noNullPrototype: true });
  const layouts = [
    [false, (each) => JSON.stringify(each)],
    [false, (each) => JSON.stringify(each, null, 2)],
    [true, (each) => stringify(each)],
    [true, (each) => stringify(each, { indentSeq: false })],
  ];
  const property = fc.property(object, object, fc.constantFrom(...layouts), (before, after, [isYaml, write]) => {
    const rewriter = new Rewriter(write(before), isYaml, new WeakMap());
    rewriter.rewrite(outlineOf(write(before), isYaml), before, after);
    assert.deepEqual((isYaml ? parse : JSON.parse)(rewriter.text), after);
  });
  await fc.assert(property, { seed: 12, numRuns: 2000 });
});
