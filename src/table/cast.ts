import { isObject, own, tryJson } from '../base/json.ts';
import type { Field, FieldType } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';
import { typedCaster } from './cast-typed.ts';
import { cellText } from './cell-text.ts';
import { isBinary, isDelimited } from './formats/index.ts';
import { isGeoJson, isTopoJson, parseGeopoint } from './types/geo.ts';
import { exactDatetime, parseDuration, parseYear, parseYearmonth } from './types/iso.ts';
import { parseExactNumber, parseInteger, withNotation } from './types/numbers.ts';
import type { TemporalType } from './types/strptime.ts';
import { temporalParser } from './types/temporal.ts';
import type { Caster, CellReader, Value } from './value.ts';

export const STRING_FORMATS: Record<string, (text: string) => boolean> = {
  email: (text) => text.length <= 254 && /^[^\s@,;<>]+@[^\s@.,;<>]+(?:\.[^\s@.,;<>]+)+$/.test(text),
  uri: (text) => /^[a-z][a-z0-9+.-]*:\S*$/i.test(text),
  uuid: (text) => /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text),
  binary: (text) => text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text),
};

export const TRUE_VALUES = ['true', 'True', 'TRUE', '1'];
export const FALSE_VALUES = ['false', 'False', 'FALSE', '0'];

const asItIs: Caster = (cell) => cell as Value;

/** Text is parsed; any other JSON value stands only if `native` takes it. */
function caster(parse: (text: string) => Value | undefined, native?: Caster): Caster {
  return (cell) => (typeof cell === 'string' ? parse(cell) : native?.(cell));
}

function jsonCaster(fits: (value: unknown) => boolean): Caster {
  return (cell) => {
    const value = typeof cell === 'string' ? tryJson(cell) : cell;
    return fits(value) ? (value as Value) : undefined;
  };
}

function temporal(type: TemporalType): (field: Field) => Caster {
  return (field) => {
    const isStandard = type === 'datetime' && field.format === undefined;
    const parse = isStandard ? exactDatetime : temporalParser(type, field.format, field.dayFirst);
    // A format that cannot be understood is reported once, not in every cell.
    return parse ? caster(parse) : asItIs;
  };
}

function wholeNumber(cell: unknown): Value | undefined {
  if (typeof cell === 'bigint' || Number.isSafeInteger(cell)) return cell as Value;
  return Number.isInteger(cell) ? BigInt(cell as number) : undefined;
}

const CASTERS: Record<FieldType, (field: Field) => Caster> = {
  any: () => asItIs,
  string({ format = '' }) {
    const fits = own(STRING_FORMATS, format);
    return (cell) => (typeof cell === 'string' && (!fits || fits(cell)) ? cell : undefined);
  },
  number: (field) =>
    caster(withNotation(field, parseExactNumber), (cell) => {
      if (typeof cell === 'bigint') return parseExactNumber(String(cell));
      return typeof cell === 'number' ? cell : undefined;
    }),
  integer: (field) => caster(withNotation(field, parseInteger), wholeNumber),
  boolean: ({ trueValues = TRUE_VALUES, falseValues = FALSE_VALUES }) =>
    caster(
      (text) => (trueValues.includes(text) ? true : falseValues.includes(text) ? false : undefined),
      (cell) => (typeof cell === 'boolean' ? cell : undefined),
    ),
  object({ properties = [] }) {
    const readers = properties.map((property) => [property.name, nestedReader(property)] as const);
    return jsonCaster(
      (value) => isObject(value) && readers.every(([name, read]) => read(own(value, name)) !== undefined),
    );
  },
  array({ item }) {
    const read = item && nestedReader(item);
    return jsonCaster((value) => Array.isArray(value) && (!read || value.every((each) => read(each) !== undefined)));
  },
  list({ delimiter = ',', item }) {
    const cast = item ? casterFor(item) : asItIs;
    return (cell) => {
      const items = typeof cell === 'string' ? cell.split(delimiter) : cell;
      const values = Array.isArray(items) ? items.map((each) => (each === null ? null : cast(each))) : undefined;
      return values?.includes(undefined) ? undefined : values;
    };
  },
  date: temporal('date'),
  time: temporal('time'),
  datetime: temporal('datetime'),
  year: () => caster(parseYear, (cell) => (Number.isInteger(cell) ? (cell as number) : undefined)),
  yearmonth: () => caster(parseYearmonth),
  duration: () => caster(parseDuration),
  geopoint:
    ({ format }) =>
    (cell) =>
      parseGeopoint(cell, format),
  geojson: ({ format }) => jsonCaster(format === 'topojson' ? isTopoJson : isGeoJson),
};

export function casterFor(field: Field): Caster {
  return CASTERS[field.type](field);
}

/** Reads an item of an array, or a property of an object. */
export function nestedReader(field: Field): CellReader {
  const cast = casterFor(field);
  const missing: unknown[] = field.missingValues?.map(({ value }) => value) ?? [];
  return (cell) => (cell === null || cell === undefined || missing.includes(cell) ? null : cast(cell));
}

/** Reads a column's cells: the missing-value test on the text, then the cast. `missingValues` is the field's own. */
export function cellReader(field: Field, plan: ReadPlan): CellReader {
  const cast = casterFor(field);
  const missing = field.missingValues?.map(({ value }) => String(value)) ?? [''];
  if (plan.dialect.nullSequence !== undefined && isDelimited(plan.format)) missing.push(plan.dialect.nullSequence);
  if (isBinary(plan.format)) {
    const castTyped = typedCaster(field, cast);
    // The number -99 is a missing value as much as the text "-99" is.
    const mayBeTyped = missing.some((text) => text !== '');
    return (cell) => {
      const isMissing = cell === null || ((mayBeTyped || cell === '') && missing.includes(cellText(cell)));
      return isMissing ? null : castTyped(cell);
    };
  }
  if (missing.length === 1 && missing[0] === '') return (cell) => (cell === '' || cell === null ? null : cast(cell));
  return (cell) => (cell === null || missing.includes(cell as string) ? null : cast(cell));
}

/** The field's values lie on a scale: they have a range, a mean and a histogram. */
export function isMeasured({ type, format }: Field): boolean {
  if (type === 'date' || type === 'time' || type === 'datetime') return temporalParser(type, format) !== undefined;
  return type === 'number' || type === 'integer' || type === 'year' || type === 'yearmonth';
}

/** A value on a field's scale, as text. */
export function measureText(value: number | bigint, type: FieldType): string {
  if (typeof value === 'bigint' || type === 'number' || type === 'integer' || type === 'year') return String(value);
  const iso = new Date(Math.floor(value)).toISOString();
  const [day = '', time = ''] = iso.split('T');
  if (type === 'yearmonth') return day.slice(0, -3);
  return type === 'date' ? day : type === 'time' ? time.slice(0, 8) : `${day} ${time.slice(0, 8)}`;
}
