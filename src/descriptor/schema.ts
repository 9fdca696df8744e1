import { compact, isObject, type JsonObject, listOf, stringsOf, textOf, toJson, unlessEmpty } from '../base/json.ts';
import { quote, quoteAll, suggestion } from '../base/text.ts';
import type {
  Constraints,
  Field,
  FieldsMatch,
  FieldType,
  ForeignKey,
  Labelled,
  Schema,
  Unit,
} from '../model/schema.ts';
import { STRING_FORMATS } from '../table/cast.ts';
import { checksFor } from '../table/constraints.ts';
import { temporalParser } from '../table/types/temporal.ts';
import { extrasOf } from './extras.ts';
import { warnOfMisplaced } from './misplaced.ts';
import { warnOfMisspelt } from './misspelt.ts';
import type { Place } from './place.ts';
import { upgradeSchema } from './upgrade-schema.ts';
import { validateAndPrune } from './validate.ts';

const COPIED = [
  'title',
  'description',
  'rdfType',
  'categoriesOrdered',
  'decimalChar',
  'groupChar',
  'bareNumber',
  'trueValues',
  'falseValues',
  'delimiter',
];
const KNOWN = new Set([
  ...COPIED,
  'name',
  'type',
  'format',
  'example',
  'constraints',
  'missingValues',
  'categories',
  'unit',
  'units',
  'scaler',
  'arrayItem',
  'itemType',
  'es:itemType',
  'es:schema',
  'es:enabled',
  'enumLabels',
  'enumOrdered',
  'inferred',
]);
const CONSTRAINTS = [
  'required',
  'unique',
  'minLength',
  'maxLength',
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'pattern',
  'enum',
  'jsonSchema',
];
const FORMATS: Partial<Record<FieldType, string[]>> = {
  string: Object.keys(STRING_FORMATS),
  geopoint: ['array', 'object'],
  geojson: ['topojson'],
};
const LIST_ITEMS: FieldType[] = ['string', 'integer', 'number', 'boolean', 'date', 'time', 'datetime'];
const DATE_TOKENS: Record<string, string> = { yyyy: '%Y', yy: '%y', mm: '%m', dd: '%d', hh: '%H', ss: '%S' };

/** Upgrades and checks a Table Schema in place, and gives what can be understood of it. */
export function readSchema(written: JsonObject, namespaces: JsonObject, place: Place): Schema | undefined {
  upgradeSchema(written, place);
  validateAndPrune(written, 'schema', place);
  const fields = listOf(written.fields).map((field, at) =>
    readField(field as JsonObject, namespaces, place.at('fields', at)),
  );
  if (fields.length === 0) return undefined;
  const names = fields.map(({ name }) => name);
  const known = new Set(names);
  if (known.size < names.length)
    place
      .at('fields')
      .warn(
        `has the name ${quote(names.find((name, at) => names.indexOf(name) < at))} twice. Give each field its own.`,
      );

  const isKey = (key: string[], here: Place): boolean => {
    const stray = key.find((name) => !known.has(name));
    if (stray !== undefined)
      here.error(
        `names ${quote(stray)}, which is not a field of this schema.${suggestion(stray, names) || ' Add the field, or correct the name.'}`,
        here.path.endsWith('primaryKey') && sameButForCase(stray, names) !== undefined,
      );
    return stray === undefined && key.length > 0;
  };
  const primaryKey = stringsOf(written.primaryKey);
  const foreignKeys = (listOf(written.foreignKeys) as Partial<ForeignKey>[]).flatMap(
    ({ fields: own, reference }, at): ForeignKey[] => {
      const here = place.at('foreignKeys', at);
      if (!own || !reference?.fields || !isKey(own, here.at('fields'))) return [];
      if (own.length === reference.fields.length)
        return [
          {
            fields: own,
            reference: compact({ package: reference.package, resource: reference.resource, fields: reference.fields }),
          },
        ];
      here.error(`pairs ${quoteAll(own)} with ${quoteAll(reference.fields)}. The two lists must be equally long.`);
      return [];
    },
  );
  return compact({
    title: textOf(written.title),
    description: textOf(written.description),
    fields,
    fieldsMatch: (written.fieldsMatch ?? 'exact') as FieldsMatch,
    missingValues: labelledList(written, 'missingValues', place),
    primaryKey: isKey(primaryKey, place.at('primaryKey')) ? primaryKey : [],
    uniqueKeys: (listOf(written.uniqueKeys) as string[][]).filter((key, at) => isKey(key, place.at('uniqueKeys', at))),
    foreignKeys,
  });
}

/** The one name that differs from `written` in nothing but letter case. */
export function sameButForCase(written: unknown, names: string[]): string | undefined {
  const same = names.filter((name) => typeof written === 'string' && name.toLowerCase() === written.toLowerCase());
  return same.length === 1 ? same[0] : undefined;
}

function picked(object: JsonObject, keys: string[]): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([key]) => keys.includes(key)));
}

function readField(written: JsonObject, namespaces: JsonObject, place: Place, isNested = false): Field {
  const type = (written.type ?? 'any') as FieldType;
  warnOfMisplaced(written, 'field', place);
  if (isObject(written.constraints)) warnOfMisspelt(written.constraints, 'constraints', place.at('constraints'));
  const constraints: Constraints = isObject(written.constraints) ? picked(written.constraints, CONSTRAINTS) : {};
  const field: Field = compact({
    name: String(written.name ?? ''),
    type,
    ...picked(written, COPIED),
    format: formatOf(written, type, place.at('format')),
    example:
      written.example === undefined || typeof written.example === 'string' ? written.example : toJson(written.example),
    unit: unitOf(written),
    isInferred: written.inferred === true || undefined,
    constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
    missingValues: labelledList(written, 'missingValues', place),
    categories: labelledList(written, 'categories', place),
    ...innerFields(written, type, namespaces, place),
    extras: unlessEmpty(extrasOf(written, KNOWN, namespaces)),
  });
  // The outermost field's checks take in those of the fields inside it.
  if (isNested) return field;
  checksFor(field, (why, constraint, message) => {
    const here = constraint === 'categories' ? place.at(constraint) : place.at('constraints', constraint);
    here[({ wrong: 'error', unsuited: 'warn', beyond: 'unchecked' } as const)[why]](message);
  });
  return field;
}

function innerFields(
  written: JsonObject,
  type: FieldType,
  namespaces: JsonObject,
  place: Place,
): Pick<Field, 'item' | 'properties' | 'opaque'> {
  const opaque = written['es:enabled'] === false || undefined;
  const inner = isObject(written['es:schema']) && !opaque ? listOf(written['es:schema'].fields) : [];
  const properties = unlessEmpty(
    inner.map((each, at) => readField(each as JsonObject, namespaces, place.at('es:schema', 'fields', at), true)),
  );
  if (type === 'object') return { properties, opaque };
  const typeOf = isObject(written.constraints) ? written.constraints.typeOf : undefined;
  const itemType = (written.itemType ?? written['es:itemType'] ?? typeOf ?? (properties && 'object')) as
    | FieldType
    | undefined;
  if (type === 'list' && itemType) {
    if (LIST_ITEMS.includes(itemType)) return { item: { name: '', type: itemType } };
    place
      .at('itemType')
      .error(`is ${quote(itemType)}, but the items of a list must be one of ${LIST_ITEMS.join(', ')}.`);
  }
  if (type !== 'array') return {};
  if (isObject(written.arrayItem))
    return { item: readField({ type: itemType, ...written.arrayItem }, namespaces, place.at('arrayItem'), true) };
  return itemType
    ? { item: compact({ name: '', type: itemType, ...(itemType === 'object' ? { properties, opaque } : {}) }) }
    : {};
}

/** The standard's pattern for one that is written as spreadsheets have it, such as `dd/mm/yyyy`. */
export function patternMeantBy(format: string, type: 'date' | 'time' | 'datetime'): string | undefined {
  if (temporalParser(type, format)) return undefined;
  const meant = format
    .replace(/(?<=:)mm|mm(?=:ss)/gi, '%M')
    .replace(/yyyy|yy|mm|dd|hh|ss/gi, (token) => DATE_TOKENS[token.toLowerCase()] ?? token);
  // Other letters, as in "dd-mmm-yy" or "hh:mm a", would stand for themselves.
  const isWhole = !/(?<!%)[a-su-z]/i.test(meant.replace(/Z$/, ''));
  return isWhole && temporalParser(type, meant) ? meant : undefined;
}

function formatOf(written: JsonObject, type: FieldType, place: Place): string | undefined {
  const format = written.format as string | undefined;
  if (format === undefined || format === 'default') return undefined;
  if (format === '') {
    place.warn('is empty. Leave it out.');
    return undefined;
  }
  if (type === 'date' || type === 'time' || type === 'datetime') {
    if (temporalParser(type, format)) return format;
    const meant = patternMeantBy(format, type);
    const example = meant ?? (type === 'time' ? '%H:%M' : '%d/%m/%Y');
    place.error(
      `is ${quote(format)}, which is not a pattern that the standard has, so the cells were not checked. Write one such as ${quote(example)}.`,
      meant !== undefined,
    );
    return format;
  }
  const allowed = FORMATS[type] ?? [];
  if (allowed.includes(format)) return format;
  const message = `is ${quote(format)}, which the type ${type} does not have. ${allowed.length > 0 ? `Use ${quoteAll(allowed)}, or leave it out` : 'Leave it out'}.`;
  // Where the type has no formats to choose from, a stray one changes nothing about the data.
  if (allowed.length > 0) place.error(message);
  else place.warn(message);
  return undefined;
}

function unitOf(written: JsonObject): Unit | undefined {
  const unit = written.unit ?? written.units;
  const text = textOf(isObject(unit) ? (unit.value ?? unit.symbol ?? unit.name) : unit);
  const scaler = Number(written.scaler ?? (isObject(unit) ? unit.scaler : undefined));
  const isScaled = Number.isFinite(scaler) && scaler !== 1 && scaler !== 0;
  if (text === undefined && !isScaled) return undefined;
  return compact({
    text: text ?? '',
    date: isObject(unit) ? textOf(unit.date) : undefined,
    scaler: isScaled ? scaler : undefined,
  });
}

function labelledList(owner: JsonObject, key: string, place: Place): Labelled[] | undefined {
  if (owner[key] === undefined) return undefined;
  const list = listOf(owner[key])
    .map((item) => (isObject(item) ? picked(item, ['value', 'label']) : { value: item }) as unknown as Labelled)
    .filter(({ value }) => value !== undefined);
  for (const part of ['value', 'label'] as const) {
    const seen = new Set<unknown>();
    const repeat = list.find((item) => item[part] !== undefined && seen.size === seen.add(item[part]).size);
    if (repeat) place.at(key).error(`has the ${part} ${quote(repeat[part])} twice. Remove one.`);
  }
  return list;
}
