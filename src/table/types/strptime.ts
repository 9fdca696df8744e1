import { own } from '../../base/json.ts';
import { DAY, dayStart, isLeapYear, timeOfDay, zoneOffset } from './calendar.ts';

export type TemporalType = 'date' | 'time' | 'datetime';
export type TemporalParser = (text: string) => number | undefined;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');
const short = (names: string[]): string[] => names.map((name) => name.slice(0, 3));
const SHORT_MONTHS = short(MONTHS);

/** What each directive matches. The ranges let "%d%m%Y" split unpadded digits as Python does. */
const DIRECTIVES: Record<string, string> = {
  Y: '\\d{4}',
  y: '\\d\\d',
  m: '1[0-2]|0?[1-9]',
  d: '3[01]|[12]\\d|0?[1-9]',
  j: '\\d{1,3}',
  b: SHORT_MONTHS.join('|'),
  B: MONTHS.join('|'),
  a: short(WEEKDAYS).join('|'),
  A: WEEKDAYS.join('|'),
  H: '2[0-3]|[01]?\\d',
  I: '1[0-2]|0?[1-9]',
  p: 'am|pm',
  M: '[0-5]?\\d',
  S: '[0-5]?\\d',
  f: '\\d{1,6}',
  z: 'Z|[+-]\\d\\d:?\\d\\d',
  Z: '[a-z]{1,5}',
};
const SHORTHANDS: Record<string, string> = {
  '%F': '%Y-%m-%d',
  '%T': '%H:%M:%S',
  '%R': '%H:%M',
  '%D': '%m/%d/%y',
  '%e': '%d',
  '%h': '%b',
  '%r': '%I:%M:%S %p',
  // As the C locale has them.
  '%x': '%m/%d/%y',
  '%X': '%H:%M:%S',
  '%c': '%a %b %d %H:%M:%S %Y',
};

/** A parser for a strptime pattern; nothing if the pattern is not one that the standard has. */
export function strptime(pattern: string, type: TemporalType): TemporalParser | undefined {
  const used: string[] = [];
  let isSound = true;
  const source = pattern
    .replace(/%-?(.)/g, (_, letter) => own(SHORTHANDS, `%${letter}`) ?? `%${letter}`)
    .replace(/%(.?)|(\s+)|[^\w]/gs, (token, letter: string | undefined, space: string | undefined) => {
      if (space) return '\\s+';
      if (letter === undefined || letter === '%') return token[0] === '%' ? '%' : `\\${token}`;
      // A repeated directive is an error in Python too, and could make matching exponential.
      isSound &&= Object.hasOwn(DIRECTIVES, letter) && !used.includes(letter);
      used.push(letter);
      return `(${own(DIRECTIVES, letter)})`;
    });
  if (!isSound || used.length === 0) return undefined;
  const matcher = new RegExp(`^${source}$`, 'i');
  return (text) => {
    const match = matcher.exec(text);
    return match ? assemble(used, match, type) : undefined;
  };
}

function assemble(used: string[], match: string[], type: TemporalType): number | undefined {
  // Without a year, 29 February must still be a day.
  let [year, month, day, hour, minute, second, fraction, afternoon] = [1904, 1, 1, 0, 0, 0, 0, 0];
  let offset: number | undefined = 0;
  let dayOfYear: number | undefined;
  for (let at = 0; at < used.length; at++) {
    const text = match[at + 1] as string;
    switch (used[at]) {
      case 'Y':
        year = Number(text);
        break;
      case 'y':
        year = Number(text) + (Number(text) >= 69 ? 1900 : 2000);
        break;
      case 'm':
        month = Number(text);
        break;
      case 'b':
      case 'B':
        month = SHORT_MONTHS.indexOf(text.slice(0, 3).toLowerCase()) + 1;
        break;
      case 'd':
        day = Number(text);
        break;
      case 'j':
        dayOfYear = Number(text);
        break;
      case 'H':
        hour = Number(text);
        break;
      case 'I':
        hour = Number(text) % 12;
        break;
      case 'p':
        afternoon = used.includes('I') && text.toLowerCase() === 'pm' ? 12 : 0;
        break;
      case 'M':
        minute = Number(text);
        break;
      case 'S':
        second = Number(text);
        break;
      case 'f':
        fraction = Number(`0.${text}`) * 1000;
        break;
      case 'z':
        offset = zoneOffset(text);
        break;
    }
  }
  let date = dayStart(year, month, day);
  if (dayOfYear !== undefined) {
    if (dayOfYear < 1 || dayOfYear > (isLeapYear(year) ? 366 : 365)) return undefined;
    date = (dayStart(year, 1, 1) as number) + (dayOfYear - 1) * DAY;
  }
  const time = timeOfDay(hour + afternoon, minute, second);
  if (date === undefined || time === undefined || offset === undefined) return undefined;
  return type === 'date' ? date : (type === 'time' ? 0 : date) + time + fraction - offset;
}
