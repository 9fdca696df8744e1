import type { Field } from '../model/schema.ts';
import { DAY } from './types/calendar.ts';

// Cells of workbooks and Parquet files that plain strings, numbers and booleans cannot hold faithfully.

const TYPED: unique symbol = Symbol.for('datashelf.cell');

export type TypedCell = DateCell | ClockCell | FormattedNumber | SpelledCell | SheetBoolean | BinaryCell | StrayCell;

export function isTyped(cell: unknown): cell is TypedCell {
  return typeof cell === 'object' && cell !== null && TYPED in cell;
}

/** A cell that knows its own type. In the browser each script has its own copy of these classes, so `form` tells them apart. */
abstract class Typed {
  /** No value parsed from a file has this key. */
  get [TYPED](): true {
    return true;
  }

  /** Its true value, as text. A field can bring out what a spreadsheet shows of it instead. */
  abstract textIn(field?: Field): string;

  toString(): string {
    return this.textIn();
  }

  toJSON(): string {
    return this.textIn();
  }
}

/** The parts of a point in time that a spreadsheet's format lets the person see. */
export type Shown = 'year' | 'yearmonth' | 'date' | 'time' | 'datetime';

/** A day, or a day with a time. */
export class DateCell extends Typed {
  readonly form = 'date';
  readonly kind: 'date' | 'datetime';
  /** Whole milliseconds since 1970. */
  readonly time: number;
  /** Nanoseconds past the millisecond. */
  readonly nanos: number;
  readonly isUtc: boolean;
  readonly shown: Shown;

  constructor(kind: 'date' | 'datetime', time: number, more: { nanos?: number; isUtc?: boolean; shown?: Shown } = {}) {
    super();
    this.kind = kind;
    this.time = time;
    this.nanos = more.nanos ?? 0;
    this.isUtc = more.isUtc ?? false;
    this.shown = more.shown ?? kind;
  }

  get sinceMidnight(): number {
    return ((this.time % DAY) + DAY) % DAY;
  }

  /** Reading it as this type drops nothing that the person could see. */
  standsFor(type: string): boolean {
    const isMidnight = this.sinceMidnight === 0 && this.nanos === 0;
    if (type === 'datetime' || type === this.shown) return true;
    if (type === 'date') return isMidnight || (this.shown !== 'datetime' && this.shown !== 'time');
    return type === 'yearmonth' && isMidnight && new Date(this.time).getUTCDate() === 1;
  }

  textIn(field?: Field): string {
    const date = new Date(this.time);
    // Parquet can count further than any calendar that we have.
    if (Number.isNaN(date.getTime())) return this.time < 0 ? '-infinity' : 'infinity';
    const [day = ''] = date.toISOString().split('T');
    const type = field && field.type !== 'datetime' && this.standsFor(field.type) ? field.type : this.kind;
    if (type === 'date') return day;
    if (type === 'yearmonth') return day.slice(0, -3);
    if (type === 'year') return day.slice(0, -6);
    const clock = clockText(this.sinceMidnight, this.nanos);
    return type === 'time' ? clock : `${day}T${clock}${this.isUtc ? 'Z' : ''}`;
  }
}

/** A time of day, or time that has elapsed, which goes on past 24 hours. */
export class ClockCell extends Typed {
  readonly form = 'clock';
  readonly kind: 'time' | 'duration';
  /** Whole milliseconds. */
  readonly time: number;
  readonly nanos: number;

  constructor(kind: 'time' | 'duration', time: number, nanos = 0) {
    super();
    this.kind = time < 0 || time >= DAY ? 'duration' : kind;
    this.time = time;
    this.nanos = nanos;
  }

  textIn(): string {
    return (this.time < 0 ? '-' : '') + clockText(Math.abs(this.time), this.nanos);
  }
}

/** A number under a spreadsheet's format, such as `00000` or `0.00%`. */
export class FormattedNumber extends Typed {
  readonly form = 'formatted';
  readonly value: number;
  readonly format: NumberDisplay;

  constructor(value: number, format: NumberDisplay) {
    super();
    this.value = value;
    this.format = format;
  }

  textIn(field?: Field): string {
    return this.format.isCode || field?.type === 'string' ? this.format.show(this.value) : String(this.value);
  }
}

export interface NumberDisplay {
  /** It pads with zeros, as for a postcode, so what it shows is the value. */
  isCode: boolean;
  show(value: number): string;
}

/** A cell whose text is the standard's own spelling of its type: an exact decimal, or a duration in months. */
export class SpelledCell extends Typed {
  readonly form = 'spelled';
  readonly kind: 'number' | 'duration';
  readonly text: string;

  constructor(kind: 'number' | 'duration', text: string) {
    super();
    this.kind = kind;
    this.text = text;
  }

  textIn(): string {
    return this.text;
  }
}

/** A boolean that reads as spreadsheets show it. */
export class SheetBoolean extends Typed {
  readonly form = 'boolean';
  readonly value: boolean;

  constructor(value: boolean) {
    super();
    this.value = value;
  }

  textIn(): string {
    return this.value ? 'TRUE' : 'FALSE';
  }
}

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Bytes. Some writers of Parquet store text so, without saying that it is text. */
export class BinaryCell extends Typed {
  readonly form = 'binary';
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    super();
    this.bytes = bytes;
  }

  /** Nothing unless the bytes are readable UTF-8. */
  get readable(): string | undefined {
    try {
      const text = STRICT_UTF8.decode(this.bytes);
      return /[^\P{Cc}\t\r\n]/u.test(text) ? undefined : text;
    } catch (error) {
      if (error instanceof TypeError) return undefined;
      throw error;
    }
  }

  textIn(field?: Field): string {
    const text = field?.format === 'binary' ? undefined : this.readable;
    return text ?? btoa(Array.from(this.bytes, (byte) => String.fromCharCode(byte)).join(''));
  }
}

/** A cell of a sheet that lies outside the table's columns. */
export class StrayCell extends Typed {
  readonly form = 'stray';
  readonly text: string;
  /** Its column in the sheet, from 0. */
  readonly column: number;

  constructor(text: string, column: number) {
    super();
    this.text = text;
    this.column = column;
  }

  textIn(): string {
    return this.text;
  }
}

/** `hh:mm:ss`, with as many groups of three decimals as it takes. */
function clockText(time: number, nanos: number): string {
  const seconds = Math.floor(time / 1000);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const clock = parts.map((part) => String(part).padStart(2, '0')).join(':');
  const fraction = (time % 1000) * 1_000_000 + nanos;
  if (fraction === 0) return clock;
  const decimals = String(fraction).padStart(9, '0');
  return `${clock}.${decimals.replace(/(?:000)+$/, '')}`;
}
