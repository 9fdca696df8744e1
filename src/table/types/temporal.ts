import { once } from '../../base/concurrency.ts';
import { parseDate, parseDatetime, parseTime } from './iso.ts';
import { strptime, type TemporalParser, type TemporalType } from './strptime.ts';

const DEFAULTS = { date: parseDate, time: parseTime, datetime: parseDatetime };

const DAYS = [
  '%Y-%m-%d',
  '%Y/%m/%d',
  '%Y.%m.%d',
  '%m/%d/%Y',
  '%d/%m/%Y',
  '%d.%m.%Y',
  '%d-%m-%Y',
  '%m-%d-%Y',
  '%m/%d/%y',
  '%d/%m/%y',
  '%d.%m.%y',
  '%d %b %Y',
  '%d %B %Y',
  '%d-%b-%Y',
  '%d-%b-%y',
  '%b %d, %Y',
  '%B %d, %Y',
  '%b %d %Y',
  '%B %d %Y',
  '%a, %d %b %Y',
  '%A, %B %d, %Y',
  '%A, %d %B %Y',
  '%Y年%m月%d日',
  '%Y-%b-%d',
  '%Y %b %d',
  '%d/%b/%Y',
  '%d. %m. %Y',
  '%Y. %m. %d.',
  '%d.%m.%Y.',
];
/** Spellings that no time follows. */
const PERIODS = [
  '%Y',
  '%Y-%m',
  '%Y/%m',
  '%b %Y',
  '%B %Y',
  '%b-%Y',
  '%Y-%b',
  '%Y-%B',
  '%Y %b',
  '%Y %B',
  '%B-%Y',
  '%b, %Y',
  '%B, %Y',
  '%m/%Y',
  '%m-%Y',
  '%m.%Y',
  '%YM%m',
  '%Y年%m月',
  '%Y%m%d',
];
const TIMES = [
  ...['%H:%M:%S', '%H:%M', '%H:%M:%S.%f'].flatMap((time) => [time, `${time}%z`, `${time} %z`]),
  '%I:%M %p',
  '%I:%M:%S %p',
  '%I:%M%p',
  '%I %p',
  '%I%p',
  '%H:%M:%S %Z',
  '%H:%M %Z',
];
const DATETIMES = [
  ...TIMES.map((time) => `%Y-%m-%dT${time}`),
  '%Y%m%dT%H%M%S',
  '%Y%m%dT%H%M%S%z',
  ...DAYS.flatMap((date) => TIMES.map((time) => `${date} ${time}`)),
  ...DAYS.slice(3, 8).flatMap((date) => ['%H:%M:%S', '%H:%M', '%I:%M:%S %p'].map((time) => `${date}, ${time}`)),
];

const compiled = new Map<TemporalType, [string, TemporalParser][]>();

/** The usual spellings of a type. We do not use `Date.parse`, whose results depend on the machine. */
function spellings(type: TemporalType): [string, TemporalParser][] {
  return once(compiled, type, () =>
    (type === 'time' ? TIMES : [...DAYS, ...PERIODS, ...DATETIMES]).map((pattern) => [
      pattern,
      strptime(pattern, type) as TemporalParser,
    ]),
  );
}

/** The usual patterns that read this text. More than one means that it is ambiguous. */
export function patternsThatRead(text: string, type: TemporalType): string[] {
  return spellings(type).flatMap(([pattern, parse]) => (parse(text) === undefined ? [] : [pattern]));
}

/** The order of day and month in a pattern that starts with both as numbers. With dots, the day is always first. */
export function orderOf(pattern: string): 'day' | 'month' | undefined {
  if (/^%d[/-]%m/.test(pattern)) return 'day';
  return /^%m[/-]%d/.test(pattern) ? 'month' : undefined;
}

/**
 * The parser for a field's `format`; nothing if the format cannot be understood. Under the format `any`, 01/02/2024
 * is in January unless `dayFirst`.
 */
export function temporalParser(type: TemporalType, format?: string, dayFirst = false): TemporalParser | undefined {
  if (format === undefined) return DEFAULTS[type];
  if (format !== 'any') return strptime(format, type);
  const unwanted = dayFirst ? 'month' : 'day';
  let parsers: TemporalParser[] | undefined;
  return (text) => {
    const plain = DEFAULTS[type](text);
    if (plain !== undefined || text.length > 60 || !/\d/.test(text)) return plain;
    parsers ??= spellings(type)
      .toSorted(([a], [b]) => Number(orderOf(a) === unwanted) - Number(orderOf(b) === unwanted))
      .map(([, parse]) => parse);
    for (const parse of parsers) {
      const value = parse(text.trim());
      if (value !== undefined) return value;
    }
    return undefined;
  };
}
