import type { Field } from '../model/schema.ts';
import { type ClockCell, type DateCell, isTyped, type TypedCell } from './typed-cell.ts';
import { DAY, dayStart } from './types/calendar.ts';
import { instant } from './types/exact.ts';
import { parseDuration } from './types/iso.ts';
import { parseExactNumber, parseInteger } from './types/numbers.ts';
import type { Caster, Value } from './value.ts';

/** What a number may stand for besides itself: 20240305 under the format `%Y%m%d`, or 1 among the `trueValues`. */
const READ_FROM_DIGITS = ['date', 'time', 'datetime', 'boolean', 'list'];

/**
 * Casts the cells of a format that stores types. `cast` is the field's own caster. A cell that arrives as a number or
 * date never meets the field's rules for spelling numbers.
 */
export function typedCaster(field: Field, cast: Caster): Caster {
  const readsDigits = READ_FROM_DIGITS.includes(field.type);
  const fromNumber = (value: number | bigint): Value | undefined =>
    cast(value) ?? (readsDigits ? cast(String(value)) : undefined);

  function fromTyped(cell: TypedCell): Value | undefined {
    switch (cell.form) {
      case 'formatted':
        return fromNumber(cell.value) ?? (readsDigits ? cast(cell.textIn()) : undefined);
      case 'boolean':
        return field.type === 'boolean' ? cell.value : undefined;
      case 'date':
        return fromDate(cell, field);
      case 'clock':
        return fromClock(cell, field);
      case 'spelled': {
        if (cell.kind === 'duration') return field.type === 'duration' ? parseDuration(cell.text) : undefined;
        if (field.type === 'number') return parseExactNumber(cell.text);
        const whole = parseInteger(cell.text.replace(/\.0+$/, ''));
        return whole === undefined ? undefined : fromNumber(whole);
      }
      default:
        return cast(cell.textIn(field));
    }
  }

  if (field.type === 'string') return (cell) => cast(isTyped(cell) ? cell.textIn(field) : scalarText(cell));
  if (field.type === 'any') return (cell) => (isTyped(cell) ? plainValue(cell) : cast(cell));
  return (cell) => {
    if (typeof cell === 'number' || typeof cell === 'bigint') return fromNumber(cell);
    return isTyped(cell) ? fromTyped(cell) : cast(cell);
  };
}

/** A list or object stays one, and so is no string. */
function scalarText(cell: unknown): unknown {
  return typeof cell === 'object' ? cell : String(cell);
}

function plainValue(cell: TypedCell): Value {
  if (cell.form === 'boolean') return cell.value;
  return cell.form === 'formatted' && !cell.format.isCode ? cell.value : cell.textIn();
}

function fromDate(cell: DateCell, { type }: Field): Value | undefined {
  if (Math.abs(cell.time) > 1e8 * DAY || !cell.standsFor(type)) return undefined;
  if (type === 'datetime') return instant(cell.time, cell.nanos);
  if (type === 'date') return cell.time - cell.sinceMidnight;
  if (type === 'time') return cell.sinceMidnight;
  const date = new Date(cell.time);
  return type === 'year' ? date.getUTCFullYear() : dayStart(date.getUTCFullYear(), date.getUTCMonth() + 1, 1);
}

function fromClock({ time, nanos }: ClockCell, { type }: Field): Value | undefined {
  const exact = time + nanos / 1e6;
  if (type === 'duration') return exact / 1000;
  return type === 'time' && time >= 0 && time < DAY ? exact : undefined;
}
