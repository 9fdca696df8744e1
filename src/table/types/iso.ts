import { DAY, dayStart, timeOfDay, zoneOffset } from './calendar.ts';
import { type Exact, instant } from './exact.ts';

const DURATION = /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
/** Seconds in each part of a duration; years and months at their Gregorian mean. */
const DURATION_SECONDS = [31_556_952, 2_629_746, 86_400, 3600, 60, 1];

/** NaN unless all `length` characters are digits. */
function digitsAt(text: string, start: number, length: number): number {
  let value = 0;
  for (let at = start; at < start + length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (!(digit >= 0 && digit <= 9)) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

function dateAtStart(text: string): number | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined;
  return dayStart(digitsAt(text, 0, 4), digitsAt(text, 5, 2), digitsAt(text, 8, 2));
}

function timeAt(text: string, at: number): number | undefined {
  if (text[at + 2] !== ':' || text[at + 5] !== ':') return undefined;
  return timeOfDay(digitsAt(text, at, 2), digitsAt(text, at + 3, 2), digitsAt(text, at + 6, 2));
}

/** Dates and instants are milliseconds since 1970; one without a zone counts as UTC. */
export function parseDate(text: string): number | undefined {
  return text.length === 10 ? dateAtStart(text) : undefined;
}

/** Milliseconds since midnight. */
export function parseTime(text: string): number | undefined {
  return text.length === 8 ? timeAt(text, 0) : undefined;
}

export function parseDatetime(text: string): number | undefined {
  const day = text[10] === 'T' ? dateAtStart(text) : undefined;
  if (day === undefined) return undefined;
  // XML Schema allows 24:00:00 for the end of a day.
  const time = timeAt(text, 11) ?? (/^24:00:00(?!\.\d*[1-9])/.test(text.slice(11)) ? DAY : undefined);
  if (time === undefined) return undefined;
  if (text.length === 19 || (text.length === 20 && text[19] === 'Z')) return day + time;
  const tail = /^(\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(text.slice(19));
  const offset = tail ? zoneOffset(tail[2] ?? '') : undefined;
  return offset === undefined ? undefined : day + time - offset + Number(tail?.[1] ?? 0) * 1000;
}

/** Like `parseDatetime`, but instants that differ by a nanosecond stay apart. */
export function exactDatetime(text: string): number | Exact | undefined {
  const [decimals] = (text[19] === '.' && /^\d{4,}/.exec(text.slice(20))) || [];
  if (decimals === undefined) return parseDatetime(text);
  const time = parseDatetime(text.slice(0, 23) + text.slice(20 + decimals.length));
  return time === undefined ? undefined : instant(Math.round(time), Number(decimals.slice(3, 9).padEnd(6, '0')));
}

export function parseYear(text: string): number | undefined {
  return /^-?\d{4,}$/.test(text) ? Number(text) : undefined;
}

/** The start of the month. */
export function parseYearmonth(text: string): number | undefined {
  return text.length === 7 && text[4] === '-' ? dayStart(digitsAt(text, 0, 4), digitsAt(text, 5, 2), 1) : undefined;
}

/** Its length in seconds. */
export function parseDuration(text: string): number | undefined {
  const parts = DURATION.exec(text);
  if (!parts) return undefined;
  const seconds = DURATION_SECONDS.reduce((sum, unit, at) => sum + unit * Number(parts[at + 2] ?? 0), 0);
  return parts[1] ? 0 - seconds : seconds;
}
