import type { SchemaElement } from 'hyparquet';
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js';
import { own } from '../../base/json.ts';
import type { Field } from '../../model/schema.ts';
import { parseExact } from '../formats/structured.ts';
import { BinaryCell, ClockCell, DateCell, SpelledCell } from '../typed-cell.ts';
import { DAY } from '../types/calendar.ts';

/** A value as Parquet stores it, before its logical type gives it a meaning. */
export type Stored = number | bigint | boolean | Uint8Array;

/** How to read the values of one logical type. */
export interface Reading {
  /** Absent where only the values can tell. */
  type?: Omit<Field, 'name'>;
  cell(stored: Stored): unknown;
}

const NANOS_IN: Record<string, bigint> = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

const bytesOf = (stored: Stored): Uint8Array => {
  if (stored instanceof Uint8Array) return stored;
  throw new Error('a column is not stored as its type must be');
};
const wholeOf = (stored: Stored): bigint => (stored instanceof Uint8Array ? bigEndian(stored) : BigInt(stored));
const narrowed = (whole: bigint): number | bigint => (Number.isSafeInteger(Number(whole)) ? Number(whole) : whole);

const TEXT: Reading = { cell: (stored) => UTF8.decode(bytesOf(stored)) };
const GEOMETRY: Reading = {
  type: { type: 'geojson' },
  cell: (stored) => DEFAULT_PARSERS.geometryFromBytes(bytesOf(stored)),
};

const timestamp = (unit: string, isUtc: boolean): Reading => ({
  type: { type: 'datetime' },
  cell(stored) {
    const [time, nanos] = split(wholeOf(stored), unit);
    return new DateCell('datetime', time, { nanos, isUtc });
  },
});
const time = (unit: string): Reading => ({
  type: { type: 'time' },
  cell: (stored) => new ClockCell('time', ...split(wholeOf(stored), unit)),
});
const unsigned = (bits: number): Reading => ({
  type: { type: 'integer' },
  cell: (stored) => narrowed(BigInt.asUintN(bits, wholeOf(stored))),
});
const decimal = (scale: number): Reading => ({
  type: { type: scale > 0 ? 'number' : 'integer' },
  cell: (stored) =>
    scale > 0 ? new SpelledCell('number', decimalText(wholeOf(stored), scale)) : narrowed(wholeOf(stored)),
});

/** By the name of a logical type, or of the "converted type" that older files have in its place. */
const READINGS: Record<string, Reading> = {
  STRING: TEXT,
  UTF8: TEXT,
  ENUM: TEXT,
  JSON: { cell: (stored) => parseExact(UTF8.decode(bytesOf(stored))) },
  UUID: { type: { type: 'string', format: 'uuid' }, cell: (stored) => DEFAULT_PARSERS.uuidFromBytes(bytesOf(stored)) },
  GEOMETRY,
  GEOGRAPHY: GEOMETRY,
  DATE: { type: { type: 'date' }, cell: (stored) => new DateCell('date', Number(stored) * DAY) },
  TIME_MILLIS: time('MILLIS'),
  TIME_MICROS: time('MICROS'),
  TIMESTAMP_MILLIS: timestamp('MILLIS', false),
  TIMESTAMP_MICROS: timestamp('MICROS', false),
  INTERVAL: {
    type: { type: 'duration' },
    cell: (stored) => new SpelledCell('duration', intervalText(bytesOf(stored))),
  },
  UINT_32: unsigned(32),
  UINT_64: unsigned(64),
  FLOAT16: {
    type: { type: 'number' },
    cell: (stored) => shortest(parseFloat16(bytesOf(stored)) ?? Number.NaN, 11, -14),
  },
  // What is left has no meaning beyond how it is stored.
  BOOLEAN: { type: { type: 'boolean' }, cell: (stored) => stored },
  INT32: { type: { type: 'integer' }, cell: (stored) => stored },
  INT64: { type: { type: 'integer' }, cell: (stored) => narrowed(wholeOf(stored)) },
  INT96: timestamp('NANOS', false),
  FLOAT: { type: { type: 'number' }, cell: (stored) => shortest(Number(stored), 24, -126) },
  DOUBLE: { type: { type: 'number' }, cell: (stored) => stored },
};
const BYTES: Reading = { cell: (stored) => new BinaryCell(bytesOf(stored)) };

export function readingOf({ type, converted_type: converted, logical_type: logical, scale }: SchemaElement): Reading {
  if (logical?.type === 'TIMESTAMP') return timestamp(logical.unit, logical.isAdjustedToUTC);
  if (logical?.type === 'TIME') return time(logical.unit);
  if (logical?.type === 'DECIMAL') return decimal(logical.scale);
  if (logical?.type === 'INTEGER' && !logical.isSigned) return unsigned(logical.bitWidth);
  if (converted === 'DECIMAL') return decimal(scale ?? 0);
  return [logical?.type, converted, type].flatMap((name) => own(READINGS, name ?? '') ?? [])[0] ?? BYTES;
}

/** Whole milliseconds, and the nanoseconds past them. */
function split(count: bigint, unit: string): [number, number] {
  const nanos = count * (NANOS_IN[unit] ?? 1n);
  const past = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  return [Number((nanos - past) / 1_000_000n), Number(past)];
}

function bigEndian(bytes: Uint8Array): bigint {
  return BigInt.asIntN(
    bytes.length * 8,
    bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function decimalText(unscaled: bigint, scale: number): string {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(Math.min(scale, 1000) + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function intervalText(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [months = 0, days = 0, millis = 0] = [0, 4, 8].map((at) => view.getUint32(at, true));
  const part = (count: number, letter: string): string => (count === 0 ? '' : count + letter);
  const date = part(Math.floor(months / 12), 'Y') + part(months % 12, 'M') + part(days, 'D');
  const clock =
    part(Math.floor(millis / 3_600_000), 'H') +
    part(Math.floor(millis / 60_000) % 60, 'M') +
    part((millis % 60_000) / 1000, 'S');
  if (clock === '') return date === '' ? 'PT0S' : `P${date}`;
  return `P${date}T${clock}`;
}

/** The shortest decimal that a narrow float stands for: 0.3, and not 0.30000001192092896. */
function shortest(value: number, bits: number, leastExponent: number): number {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) <= 2 ** bits)) return value;
  const halfStep = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), leastExponent) - bits);
  for (let digits = bits > 11 ? 6 : 3; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (bits > 11 ? Math.fround(rounded) === value : Math.abs(rounded - value) < halfStep) return rounded;
  }
  return Number(value.toPrecision(9));
}
