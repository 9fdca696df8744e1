import { isObject, type JsonObject, listOf, own } from '../base/json.ts';
import { editDistance, nearest, quote } from '../base/text.ts';
import { FIELD_TYPES, type FieldType } from '../model/schema.ts';
import type { Place } from './place.ts';
import { dropEmpty } from './upgrade-package.ts';

const DRAFT_TYPES: Record<string, FieldType> = {
  gYear: 'year',
  gYearMonth: 'yearmonth',
  gyear: 'year',
  gyearmonth: 'yearmonth',
  null: 'any',
};

/** Types from SQL, R and pandas, and the nearest standard one. */
const FOREIGN_TYPES: [RegExp, FieldType][] = [
  [/\[\]$| array$/, 'array'],
  [/^(?:u?(?:big|small|tiny)?int\d*|long|(?:big)?serial)$/, 'integer'],
  [/^(?:float\d*|double(?: precision)?|decimal|real|numeric)$/, 'number'],
  [/^(?:n?(?:var)?char(?:acter)?(?: varying)?|text|str|factor|category)$/, 'string'],
  [/^(?:bool|logical)$/, 'boolean'],
  [/^(?:timestamp.*|date-time|datetime64.*)$/, 'datetime'],
  [/^(?:jsonb?|dict)$/, 'object'],
];

/** Rewrites a Table Schema in today's spelling. */
export function upgradeSchema(schema: JsonObject, place: Place): void {
  place.wantList(schema, 'fields');
  upgradeFields(schema, place);
  place.rename(schema, 'primaryKeys', 'primaryKey');
  wrapName(schema, 'primaryKey', place);
  place.wantList(schema, 'foreignKeys');
  dropEmpty(schema, ['foreignKeys', 'primaryKey'], place);
  listOf(schema.foreignKeys).forEach((key, at) => {
    if (!isObject(key) || !isObject(key.reference)) return;
    const here = place.at('foreignKeys', at, 'reference');
    wrapName(key, 'fields', place.at('foreignKeys', at));
    wrapName(key.reference, 'fields', here);
    here.rename(key.reference, 'datapackage', 'package');
    if (key.reference.package === '') delete key.reference.package;
    if (key.reference.resource === '' || key.reference.resource === 'self') {
      delete key.reference.resource;
      here.at('resource').old('no "resource" at all, for a key into the same table,');
    }
  });
}

function wrapName(object: JsonObject, key: string, place: Place): void {
  if (typeof object[key] !== 'string') return;
  object[key] = object[key] === '' ? [] : [object[key]];
  place.at(key).old(`a list, ${quote(object[key])},`);
}

function upgradeFields(schema: JsonObject, place: Place): void {
  listOf(schema.fields).forEach((written, at, fields) => {
    const here = place.at('fields', at);
    // A field keeps its position whatever is wrong with it, or every later column would be blamed.
    const field = isObject(written) ? written : { name: typeof written === 'string' ? written : `field${at + 1}` };
    if (field !== written)
      here.error(`must be an object, such as ${JSON.stringify(field)}.`, typeof written === 'string');
    if (place.isMending && field !== written && typeof written !== 'string') return;
    fields[at] = field;
    here.rename(field, 'id', 'name');
    const isNumber = Number.isSafeInteger(field.name);
    if (typeof field.name !== 'string' && (isNumber || !place.isMending)) {
      if (field.name === undefined) here.error('needs a "name": the label of its column.');
      else here.at('name').error(`must be text, not ${quote(field.name)}. Put it in quotes.`, isNumber);
      field.name =
        typeof field.name === 'number' || typeof field.name === 'boolean' ? String(field.name) : `field${at + 1}`;
    }
    upgradeField(field, here);
  });
}

function upgradeField(field: JsonObject, place: Place): void {
  place.rename(field, 'label', 'title');
  if (field.missingValue !== undefined && field.missingValues === undefined) {
    place.rename(field, 'missingValue', 'missingValues');
    field.missingValues = listOf(field.missingValues);
  }
  if (isObject(field.constraints)) place.at('constraints').rename(field.constraints, 'oneOf', 'enum');
  if (typeof field.format === 'string' && field.format.startsWith('fmt:')) {
    field.format = field.format.slice(4);
    place.at('format').old(quote(field.format));
  }
  if (field.format === 'currency') {
    delete field.format;
    field.bareNumber = false;
    place.at('format').old('"bareNumber": false');
  }
  settleType(field, 'type', place);
  for (const key of ['itemType', 'es:itemType']) settleType(field, key, place);
  if (isObject(field.constraints)) settleType(field.constraints, 'typeOf', place.at('constraints'));
  if (isObject(field.arrayItem)) upgradeField(field.arrayItem, place.at('arrayItem'));
  if (isObject(field['es:schema'])) upgradeFields(field['es:schema'], place.at('es:schema'));
}

function settleType(object: JsonObject, key: string, place: Place): void {
  const written = object[key];
  if (typeof written !== 'string' || FIELD_TYPES.includes(written as FieldType)) return;
  const draft = own(DRAFT_TYPES, written);
  const plain = written
    .slice(0, 100)
    .toLowerCase()
    .replace(/\s*\(.*\)/, '')
    .trim();
  const foreign = FOREIGN_TYPES.find(([spelling]) => spelling.test(plain))?.[1];
  const near = foreign ?? nearest(plain, FIELD_TYPES);
  // Two letters off may be another word. A type that is not known must never become "any", which checks nothing.
  const isCertain =
    foreign !== undefined || (near !== undefined && editDistance(plain, near) <= (near.length > 4 ? 1 : 0));
  if (draft || isCertain || !place.isMending) object[key] = draft ?? near ?? 'any';
  if (draft) place.at(key).old(`"${draft}"`);
  else if (near)
    place
      .at(key)
      .error(`is ${quote(written)}, which is not a standard type. It was read as "${near}": write that.`, isCertain);
  else place.at(key).error(`is ${quote(written)}, which is not a standard type. Use one of ${FIELD_TYPES.join(', ')}.`);
}
