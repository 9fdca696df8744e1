import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fc from 'fast-check';
import { ReadError } from '../../src/base/errors.ts';
import { FindingLog } from '../../src/base/findings.ts';
import { DEFAULT_LIMITS } from '../../src/base/limits.ts';
import { licencesOf } from '../../src/descriptor/licences.ts';
import { readPackage } from '../../src/descriptor/package.ts';
import { fields } from '../support/files.ts';
import { checkFiles, codesOf, errorsOf } from '../support/product.ts';
import { serve } from '../support/server.ts';

const V2 = 'https://datapackage.org/profiles/2.0/datapackage.json';
const RESOURCE = { name: 'd', path: 'd.csv' };

async function read(value, language = 'en') {
  const log = new FindingLog();
  const load = async () => {
    throw new ReadError('missing', 'No such file.');
  };
  const spec = await readPackage(
    { value: structuredClone(value), encoding: 'utf-8' },
    { fileName: 'datapackage.json', language, limits: DEFAULT_LIMITS, load },
    log,
  );
  return { ...spec, findings: log.findings.list };
}

test('the earliest draft becomes the current shape, with only warnings', async () => {
  const result = await read({
    metadata: {
      name: 'old',
      license: { type: 'odc-pddl', url: 'http://opendatacommons.org/licenses/pddl/' },
      author: 'Statistics Office <data@example.org> (https://example.org/)',
    },
    sources: [{ name: 'Census', web: 'https://example.org/census' }],
    files: [
      {
        url: 'd.csv',
        mimetype: 'text/csv',
        dialect: { csv: { doublequote: false } },
        primaryKey: 'y',
        fields: [
          { id: 'y', label: 'Year', type: 'gYear' },
          { id: 'v', type: 'number', format: 'currency', missingValue: '-' },
        ],
      },
    ],
  });
  assert.deepEqual(errorsOf(result), []);
  assert.ok(codesOf(result).filter((code) => code === 'old-spelling').length >= 15);
  assert.deepEqual(
    [result.metadata.licences[0].id, result.metadata.sources],
    ['PDDL-1.0', [{ title: 'Census', url: 'https://example.org/census' }]],
  );
  assert.deepEqual(result.metadata.contributors, [
    { title: 'Statistics Office', url: 'https://example.org/', email: 'data@example.org', roles: ['author'] },
  ]);
  const [{ name, dialect, schema }] = result.resources;
  assert.deepEqual([name, dialect, schema.primaryKey], ['d', { doubleQuote: false }, ['y']]);
  assert.deepEqual(schema.fields, [
    { name: 'y', type: 'year', title: 'Year' },
    { name: 'v', type: 'number', bareNumber: false, missingValues: [{ value: '-' }] },
  ]);
});

const withField = (field, more) => ({
  resources: [{ ...RESOURCE, schema: { fields: [{ name: 'a', ...field }], ...more } }],
});
for (const [slip, message] of [
  [{ resources: [] }, /^resources must list at least one/],
  [{ created: '2020-01-01' }, /^created is "2020-01-01", but must be a date with a time/],
  [{ keywords: 'a, b' }, /^keywords must be a list/],
  [{ licenses: [{ title: 'Ours' }] }, /^licenses\[0\] needs a "name"/],
  [{ contributors: { title: 'Us' } }, /^contributors must be a list/],
  [{ resources: [{ path: 'd.csv' }] }, /^resources\[0\] needs a "name"/],
  [{ resources: [RESOURCE, RESOURCE] }, /^resources\[1\]\.name is "d", like an earlier/],
  [{ resources: [{ name: 'd', path: ['a.csv', 'https://example.org/b.csv'] }] }, /mixes URLs/],
  [{ resources: [{ ...RESOURCE, bytes: '12' }] }, /bytes is "12", but must be a whole number/],
  [{ resources: [{ ...RESOURCE, dialect: { quoteChar: "''" } }] }, /dialect\.quoteChar .* one character/],
  [withField({ type: 'float' }), /fields\[0\]\.type is "float".* read as "number"/],
  [withField({ type: 'date', format: 'YYYY-mm-dd' }), /such as "%Y-%m-%d"/],
  [withField({ type: 'integer', constraints: { minimum: 'low' } }), /constraints\.minimum has "low"/],
  [withField({ categories: ['x'], constraints: { enum: ['y'] } }), /not among the categories/],
  [withField({}, { primaryKey: ['A'] }), /Did you mean "a"\?/],
  [withField({}, { fieldsMatch: 'subsets' }), /Did you mean "subset"\?/],
  [withField({}, { foreignKeys: [{ fields: ['a'], reference: { fields: ['a', 'b'] } }] }), /equally long/],
]) {
  test(`one slip gives one error, with its place: ${message}`, async () => {
    const errors = errorsOf(await read({ $schema: V2, resources: [RESOURCE], ...slip }));
    assert.equal(errors.length, 1, JSON.stringify(errors));
    assert.match(errors[0].message, message);
  });
}

test('null, empty values and properties of its own are no error', async () => {
  const result = await read({
    description: null,
    keywords: [],
    'x:y': 1,
    _secret: 1,
    namespaces: { x: 'https://example.org/ns#' },
    resources: [{ ...RESOURCE, hash: '' }],
  });
  assert.deepEqual(
    [errorsOf(result), result.metadata.extras],
    [[], [{ key: 'x:y', value: 1, url: 'https://example.org/ns#y' }]],
  );
});

test("text keyed by language follows the portal's, and falls back on the default", async () => {
  const descriptor = {
    title: { '': 'Sun', es: 'Sol' },
    keywords: { '': 'star', es: 'estrella' },
    resources: [RESOURCE],
  };
  const [spanish, german] = [await read(descriptor, 'es-MX'), await read(descriptor, 'de')];
  assert.deepEqual(
    [spanish.metadata.title, spanish.metadata.keywords, german.metadata.title, spanish.findings],
    ['Sol', ['estrella'], 'Sun', []],
  );
});

test('a format comes from format, mediatype or extension, however it is written', async () => {
  const written = [
    { format: 'CSV' },
    { format: 'text/csv' },
    { format: 'csv.zip' },
    { mediatype: 'text/tsv' },
    { path: 'a.ndjson.gz' },
    { path: 'a.zip#b.yml' },
    { mediatype: 'text/plain', path: 'a.csv' },
  ];
  const { resources } = await read({
    resources: written.map((more, at) => ({ name: `r${at}`, path: 'file', ...more })),
  });
  assert.deepEqual(
    resources.map(({ format }) => format),
    ['csv', 'csv', 'csv', 'tsv', 'jsonl', 'yaml', 'csv'],
  );
});

test('one licence has one name', () => {
  const idsOf = (...names) => new Set(names.map((name) => licencesOf([{ name }])[0].id));
  assert.deepEqual(
    idsOf('CC-BY-4.0', 'CC BY 4.0', 'https://creativecommons.org/licenses/by/4.0/', 'Creative Commons Attribution 4.0'),
    new Set(['CC-BY-4.0']),
  );
  assert.deepEqual(
    idsOf('odc-pddl', 'ODC-PDDL-1.0', 'cc-zero', 'CC0', 'cc-by-nc-sa 3.0'),
    new Set(['PDDL-1.0', 'CC0-1.0', 'CC-BY-NC-SA-3.0']),
  );
});

test('spatial properties become one section', async () => {
  const { metadata } = await read({
    spatial_ref: 'EPSG:4326',
    transform: [0, 0.5, 0, 10, 0, -0.5],
    columns: 4,
    rows: 2,
    resources: [{ name: 'b1', path: 'b.tif', format: 'raster', NoDataValue: -9 }],
  });
  assert.deepEqual(metadata.spatial, {
    crs: 'EPSG:4326',
    extent: [0, 9, 2, 10],
    bands: [{ name: 'b1', noData: '-9' }],
    resolution: '0.5 × 0.5',
    dimensions: '4 × 2',
  });
});

test('any value in any place of a descriptor gives findings, never a crash', async () => {
  const field = {
    name: 'a',
    type: 'array',
    format: 'default',
    unit: { value: 'EUR' },
    categories: [{ value: 1 }],
    missingValues: [''],
    arrayItem: { type: 'date', format: '%Y' },
    'es:schema': { fields: [{ name: 'k' }] },
    constraints: { enum: [1], minimum: 1, pattern: 'a', jsonSchema: {} },
  };
  const schema = {
    fields: [field],
    primaryKey: ['a'],
    uniqueKeys: [['a']],
    foreignKeys: [{ fields: ['a'], reference: { resource: 'd', fields: ['a'] } }],
  };
  const sound = {
    name: 'p',
    profile: 'data-package',
    licenses: [{ name: 'x', path: 'y' }],
    contributors: [{ title: 't', roles: ['a'] }],
    author: { name: 'n' },
    sources: [{ title: 's' }],
    extent: { xmin: 0 },
    crs: 'x',
    views: [
      {
        specType: 'plot',
        resources: [{ name: 'd' }],
        spec: {
          x: { type: 'log' },
          filter: { field: 'a', gt: 1 },
          marks: [{ type: 'line', x: 'a', y: 'a', sort: { y: 'x' }, staticData: [{}] }],
        },
      },
    ],
    resources: [
      {
        name: 'd',
        path: ['d.csv'],
        cache: 'c',
        require: { resource: 'r' },
        dialect: { headerRows: [1] },
        schema,
        resources: [{ path: 'm' }],
      },
    ],
  };
  const pathsIn = (value) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
      : [];
  const odd = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(null, '', [], {}, [null], [[]], [{}], 'constructor', { toString: 1 }),
  );
  const property = fc.asyncProperty(fc.constantFrom(...pathsIn(sound)), odd, async (path, value) => {
    const descriptor = structuredClone(sound);
    path.slice(0, -1).reduce((above, key) => above[key], descriptor)[path.at(-1)] = value;
    const { findings } = await read(descriptor);
    assert.doesNotMatch(findings.map(({ message }) => message).join(), /undefined|\[object/);
  });
  await fc.assert(property, { seed: 1, numRuns: 4000 });
});

test('a syntax error gives its line and column; a trailing comma still lets the package be read', async () => {
  const broken = await checkFiles({ 'datapackage.json': '{\n  "name": "a"\n  "resources": []\n}' });
  assert.deepEqual(
    [broken.status, /line \d+, column \d+/.exec(broken.findings[0].message)[0]],
    ['unavailable', 'line 3, column 3'],
  );
  assert.match(
    (await checkFiles({ 'datapackage.yaml': 'name: a\ntitle: b: c\n' })).findings[0].message,
    /line 2, column 8/,
  );
  const slipped = await checkFiles({ 'datapackage.json': '{"resources": [{"name": "d", "data": [{"a": 1}]},\n]}' });
  assert.deepEqual([slipped.status, slipped.resources[0].rows], ['invalid', 1]);
});

test('unquoted dates in YAML stay text', async () => {
  const yaml =
    'created: 2020-01-01T00:00:00Z\nresources:\n  - name: d\n    data: [[day], [2020-01-02]]\n    schema:\n      fields: [{name: day, type: date, constraints: {minimum: 2020-01-01}}]\n';
  assert.deepEqual((await checkFiles({ 'datapackage.yml': yaml })).findings, []);
});

test('schemas and dialects are read from files, pointers and the schemas of the package', async () => {
  const schema = { fields: fields('a:integer', 'b') };
  const resources = ['s.json', 'all.yaml#/tables/0', 'own', { $ref: 's.json' }].map((reference, at) => ({
    name: `r${at}`,
    path: 'd.csv',
    dialect: 'dialect.json',
    schema: reference,
  }));
  const result = await checkFiles({
    'datapackage.json': { schemas: { own: schema }, resources },
    's.json': schema,
    'all.yaml': { tables: [schema] },
    'dialect.json': { delimiter: '~' },
    'd.csv': 'a~b\nx~1\n',
  });
  assert.deepEqual(
    errorsOf(result).map(({ code, resource }) => `${code} ${resource}`),
    ['type-error r0', 'type-error r1', 'type-error r2', 'type-error r3'],
  );
});

test('a custom profile is fetched and applied; the official ones never are; offline it is not checked', async () => {
  const server = await serve({
    'profile.json': { allOf: [{ $ref: V2 }, { $ref: 'more.json' }] },
    'more.json': { required: ['project'], properties: { name: { anyOf: [{ const: 'x' }, { pattern: '^y' }] } } },
  });
  const files = {
    'datapackage.json': { $schema: `${server.url}profile.json`, name: 'z', resources: [{ name: 'd', data: [] }] },
  };
  assert.deepEqual(
    errorsOf(await checkFiles(files)).map(({ message }) => message.split(/[.,]/)[0]),
    ['The descriptor needs the property "project"', 'name is "z"'],
  );
  assert.equal((await checkFiles(files, { offline: true })).status, 'incomplete');
});
