import { compact } from '../../base/json.ts';
import type { Field, FieldType } from '../../model/schema.ts';

const TYPES: Partial<Record<FieldType, string>> = {
  integer: 'long',
  year: 'integer',
  number: 'double',
  boolean: 'boolean',
  geopoint: 'geo_point',
  geojson: 'geo_shape',
};
const DATE_FORMATS: Partial<Record<FieldType, string>> = {
  date: 'strict_date',
  datetime: 'strict_date_optional_time',
  time: 'strict_hour_minute_second',
  yearmonth: 'strict_year_month',
};
const JAVA_LETTERS: Record<string, string> = {
  Y: 'yyyy',
  y: 'yy',
  m: 'M',
  d: 'd',
  j: 'D',
  b: 'MMM',
  B: 'MMMM',
  a: 'EEE',
  A: 'EEEE',
  H: 'H',
  I: 'h',
  p: 'a',
  M: 'mm',
  S: 'ss',
};

/** An Elasticsearch mapping for a table's fields. */
export function elasticsearchMapping(fields: Field[]): string {
  const lines = fields.map(
    (field) =>
      `      ${JSON.stringify(field.name)}: ${JSON.stringify(mappingOf(field), null, 1).replace(/\n */g, ' ')}`,
  );
  return `{\n  "mappings": {\n    "properties": {\n${lines.join(',\n')}\n    }\n  }\n}`;
}

function mappingOf(field: Field): object {
  const { type, format, item, properties, opaque, constraints, categories } = field;
  // Any field holds arrays in Elasticsearch, but only "nested" keeps the objects of one apart.
  if (item) return item.properties ? { ...mappingOf(item), type: 'nested' } : mappingOf(item);
  if (type === 'object' || format === 'topojson') {
    return compact({
      type: 'object',
      enabled: opaque || format === 'topojson' ? false : undefined,
      properties: properties && Object.fromEntries(properties.map((inner) => [inner.name, mappingOf(inner)])),
    });
  }
  if (type === 'string') {
    if (format === 'binary') return { type: 'binary' };
    return format || constraints?.enum || constraints?.pattern || categories
      ? { type: 'keyword' }
      : { type: 'text', fields: { keyword: { type: 'keyword' } } };
  }
  const dateFormat = DATE_FORMATS[type] && (format === undefined ? DATE_FORMATS[type] : javaPattern(format));
  return dateFormat ? { type: 'date', format: dateFormat } : { type: TYPES[type] ?? 'keyword' };
}

/** A strptime pattern as Java writes it; nothing if it has no sure equivalent. */
function javaPattern(format: string): string | undefined {
  const letters = [...format.matchAll(/%(.)/g)].map(([, letter]) => letter ?? '');
  if (letters.length === 0 || letters.some((letter) => !Object.hasOwn(JAVA_LETTERS, letter))) return undefined;
  // Numbers with nothing between them can only be split at fixed widths.
  const isPacked = /%.%/.test(format);
  return format.replace(/%(.)|[a-z']+/gi, (word, letter) =>
    letter
      ? (JAVA_LETTERS[letter] as string).replace(/^[MdHh]$/, isPacked ? '$&$&' : '$&')
      : `'${word.replaceAll("'", "''")}'`,
  );
}
