import { toJson } from '../base/json.ts';
import type { Field, FieldType } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';
import { cellReader, isMeasured, measureText } from '../table/cast.ts';
import { cellText, textIn } from '../table/cell-text.ts';
import { isTyped } from '../table/typed-cell.ts';
import { DAY } from '../table/types/calendar.ts';
import { Exact } from '../table/types/exact.ts';
import type { Value } from '../table/value.ts';

/** An object, a list, or a number with more digits than a double holds, as JSON. */
export interface JsonText {
  json: string;
}

/** A cell without its local spelling. Dates and times are ISO text. */
export type CleanCell = null | string | number | bigint | boolean | JsonText;

type Clean = (value: Value, cell: unknown, field: Field) => CleanCell;

const ENDS_IN_ZONE = /:\d\d(?:[.,]\d+)? ?(?:[ap]m ?)?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)$|T\d{6}(?:Z|[+-]\d{4})$/i;

/** Whole milliseconds, and the nanoseconds past them. */
function partsOf(value: Value): [time: number, nanos: number] {
  if (value instanceof Exact) {
    const [time, nanos] = String(value).split('+');
    return [Number(time), Number(nanos)];
  }
  const time = Math.floor(Number(value));
  const micros = Math.round((Number(value) - time) * 1000);
  return micros === 1000 ? [time + 1, 0] : [time, micros * 1000];
}

function isoInstant(value: Value): string {
  const [time, nanos] = partsOf(value);
  const withNanos = new Date(time).toISOString().slice(0, -1) + String(nanos).padStart(6, '0');
  return withNanos.replace(/\.(\d+?)(?:000)*$/, (_, digits: string) => {
    const groups = digits.padEnd(Math.ceil(digits.length / 3) * 3, '0');
    return Number(groups) === 0 ? '' : `.${groups}`;
  });
}

/** A cell's own JSON keeps its large integers, which parsing it has rounded. */
const asJson: Clean = (value, cell) => ({
  json: typeof cell === 'string' ? cell.replace(/\s*[\r\n]\s*/g, '').trim() : toJson(value),
});

const asItIs: Clean = (value) => (typeof value === 'object' ? { json: toJson(value) } : value);

const CLEANERS: Record<FieldType, Clean> = {
  string: asItIs,
  any: asItIs,
  integer: asItIs,
  year: asItIs,
  boolean: asItIs,
  geopoint: asItIs,
  number: (value, cell, field) =>
    value instanceof Exact
      ? {
          json: String(value)
            .replace(/^(-?)\./, '$10.')
            .replace(/\.$/, ''),
        }
      : asItIs(value, cell, field),
  date: (value) => measureText(Number(value), 'date'),
  yearmonth: (value) => measureText(Number(value), 'yearmonth'),
  time: (value) => isoInstant(((Number(value) % DAY) + DAY) % DAY).slice(11),
  datetime: (value, cell) => isoInstant(value) + (ENDS_IN_ZONE.test(cellText(cell).trim()) ? 'Z' : ''),
  duration: (value, cell) =>
    isTyped(cell) && cell.form === 'clock'
      ? `${Number(value) < 0 ? '-' : ''}PT${Math.abs(Number(value))}S`
      : cellText(cell),
  object: asJson,
  array: asJson,
  geojson: asJson,
  list(value, cell, { item, delimiter = ',' }) {
    const written: unknown[] = Array.isArray(cell) ? cell : cellText(cell).split(delimiter);
    const values: (Value | null)[] = Array.isArray(value) ? value : [];
    const items = values.map((each, at) =>
      each === null ? null : CLEANERS[item?.type ?? 'any'](each, written[at], item ?? { name: '', type: 'any' }),
    );
    return { json: `[${items.map(jsonOf).join(',')}]` };
  },
};

/** A date under a format that cannot be understood is only text. */
export function cleanType(field: Field): FieldType {
  return /^(?:date|time|datetime)$/.test(field.type) && !isMeasured(field) ? 'string' : field.type;
}

/** Reads a column's cells. One that is not of the field's type gives `undefined`. */
export function cleanerFor(field: Field, plan: ReadPlan): (cell: unknown) => CleanCell | undefined {
  const read = cellReader(field, plan);
  const clean: Clean = cleanType(field) === field.type ? CLEANERS[field.type] : (_, cell) => textIn(field, cell);
  return (cell) => {
    const value = read(cell ?? null);
    return value === null || value === undefined ? value : clean(value, cell, field);
  };
}

/** In the standard's own spelling. */
export function cleanText(cell: CleanCell): string {
  if (cell === null) return '';
  if (typeof cell === 'object') return cell.json;
  return cell === Number.POSITIVE_INFINITY ? 'INF' : cell === Number.NEGATIVE_INFINITY ? '-INF' : String(cell);
}

/** JSON has no NaN or infinity, so they are text, as the standard has them. */
export function jsonOf(cell: CleanCell): string {
  if (cell === null) return 'null';
  const isText = typeof cell === 'string' || (typeof cell === 'number' && !Number.isFinite(cell));
  return isText ? JSON.stringify(cleanText(cell)) : cleanText(cell);
}

/** Makes a row into a JSON object with these keys. */
export function jsonRowWriter(names: string[]): (row: CleanCell[]) => string {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  return (row) => `{${keys.map((key, at) => key + jsonOf(row[at] ?? null)).join(',')}}`;
}
