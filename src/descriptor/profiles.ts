import { FIELD_TYPES, FIELDS_MATCH } from '../model/schema.ts';

// JSON Schemas for descriptors in today's spelling. `mend` is our own keyword: what to say when that part fails.
// Rules that span several properties are checked in code, where the message can be exact.

const text = { type: 'string' };
const flag = { type: 'boolean' };
const count = { type: 'integer', minimum: 0 };
const listOf = (items: object, more: object = {}): object => ({ type: 'array', items, ...more });
const objectOf = (properties: object, more: object = {}): object => ({ type: 'object', properties, ...more });
const email = { type: 'string', format: 'email', mend: 'must be an email address, such as "data@example.org"' };
const character = { type: 'string', minLength: 1, maxLength: 1, mend: 'must be exactly one character' };
const rowNumbers = listOf({ type: 'integer', minimum: 1 });
const names = listOf(text, { minItems: 1, uniqueItems: true });
const labelled = (value: string[]): object =>
  listOf({ type: [...value, 'object'], properties: { value: { type: value }, label: text }, required: ['value'] });

const shared = {
  $schema: text,
  profile: text,
  name: text,
  title: text,
  description: text,
  homepage: { type: 'string', format: 'url', mend: 'must be a full URL, such as "https://example.org/"' },
  licenses: listOf(
    objectOf(
      { name: text, path: text, title: text },
      {
        if: { type: 'object', not: { required: ['path'] } },
        // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
        then: {
          required: ['name'],
          mend: 'needs a "name", such as "CC-BY-4.0", or a "path" to the text of the licence',
        },
      },
    ),
  ),
  sources: listOf(objectOf({ title: text, path: text, email, version: text }, { minProperties: 1 })),
};

const dialect = {
  header: flag,
  headerRows: rowNumbers,
  headerJoin: text,
  commentRows: rowNumbers,
  commentChar: { type: 'string', minLength: 1 },
  delimiter: { type: 'string', minLength: 1 },
  lineTerminator: { type: 'string', minLength: 1 },
  quoteChar: character,
  doubleQuote: flag,
  escapeChar: character,
  nullSequence: text,
  skipInitialSpace: flag,
  property: text,
  itemType: { enum: ['array', 'object'] },
  itemKeys: listOf(text),
  sheetNumber: { type: 'integer', minimum: 1 },
  sheetName: text,
  table: text,
};

export const DIALECT_KEYS = Object.keys(dialect);

const field = objectOf({
  name: text,
  type: { enum: FIELD_TYPES },
  format: text,
  title: text,
  description: text,
  rdfType: text,
  missingValues: labelled(['string']),
  categories: labelled(['string', 'integer']),
  categoriesOrdered: flag,
  decimalChar: text,
  groupChar: text,
  bareNumber: flag,
  trueValues: listOf(text, { minItems: 1 }),
  falseValues: listOf(text, { minItems: 1 }),
  delimiter: { type: 'string', minLength: 1 },
  itemType: { enum: FIELD_TYPES },
  'es:itemType': { enum: FIELD_TYPES },
  arrayItem: { $ref: '#/definitions/field' },
  'es:schema': objectOf({ fields: listOf({ $ref: '#/definitions/field' }) }),
  constraints: objectOf({
    required: flag,
    unique: flag,
    minLength: count,
    maxLength: count,
    pattern: text,
    enum: { type: 'array', minItems: 1 },
    jsonSchema: { type: 'object' },
    typeOf: { enum: FIELD_TYPES },
  }),
});

export const PROFILES = {
  package: objectOf(
    {
      ...shared,
      id: text,
      version: text,
      image: text,
      created: {
        type: 'string',
        format: 'date-time',
        mend: 'must be a date with a time and zone, such as "2024-06-26T00:00:00Z"',
      },
      keywords: listOf(text),
      contributors: listOf(
        objectOf(
          {
            title: text,
            givenName: text,
            familyName: text,
            path: text,
            email,
            organization: text,
            roles: listOf(text),
          },
          { minProperties: 1 },
        ),
      ),
      resources: {
        type: 'array',
        minItems: 1,
        mend: 'must list at least one resource, such as {"name": "data", "path": "data.csv"}',
      },
    },
    { required: ['resources'] },
  ),
  resource: objectOf({
    ...shared,
    path: { type: ['string', 'array'], minLength: 1, minItems: 1, items: { type: 'string', minLength: 1 } },
    data: { type: ['array', 'object', 'string'] },
    type: { enum: ['table'], mend: 'can only be "table". Leave it out for any other file' },
    format: text,
    mediatype: { type: 'string', pattern: '^[^/]+/.', mend: 'must be a media type, such as "text/csv"' },
    encoding: text,
    bytes: count,
    hash: {
      type: 'string',
      pattern: '^([^:]+:[a-fA-F0-9]+|[a-fA-F0-9]{32})$',
      mend: 'must be an MD5 in hex digits, or "sha256:" and hex digits',
    },
    schema: { type: ['object', 'string', 'array'], mend: 'must be a Table Schema, or the path or URL of one' },
    dialect: { type: ['object', 'string'] },
  }),
  dialect: objectOf(dialect),
  schema: objectOf(
    {
      title: text,
      description: text,
      fields: listOf({ $ref: '#/definitions/field' }, { minItems: 1 }),
      fieldsMatch: { enum: FIELDS_MATCH },
      missingValues: labelled(['string']),
      primaryKey: names,
      uniqueKeys: listOf(names, { minItems: 1 }),
      foreignKeys: listOf(
        objectOf(
          {
            fields: names,
            reference: objectOf({ package: text, resource: text, fields: names }, { required: ['fields'] }),
          },
          { required: ['fields', 'reference'] },
        ),
      ),
    },
    { required: ['fields'], definitions: { field } },
  ),
};
