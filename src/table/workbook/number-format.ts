import { format as formatNumber, isValidFormat, type Token, tokenize } from 'numfmt';
import { ClockCell, DateCell, FormattedNumber, SheetBoolean, type Shown } from '../typed-cell.ts';
import { DAY } from '../types/calendar.ts';

/** How a workbook counts days. `1900` has Excel's day that never was, 29 February 1900; `1899` is LibreOffice's, without. */
export type DateSystem = 1899 | 1900 | 1904;

/** Turns a stored number into the cell that the person sees. */
export type NumberCell = (stored: number) => unknown;

/** The serial of 1 January 1970. */
const EPOCHS = { 1899: 25_569, 1900: 25_569, 1904: 24_107 };
/** The days from the year 1 to 9999. */
const [FIRST_SERIAL, LAST_SERIAL] = [-693_593, 2_958_466];
/** Adding an hour to the cell above, for a year of rows, drifts by a few milliseconds. */
const DRIFT_MS = 10;

/** A spreadsheet keeps 15 digits. The rest of what it stores is noise from binary arithmetic. */
export function fifteenDigits(stored: number): number {
  return Number.isInteger(stored) ? stored + 0 : Number(stored.toPrecision(15));
}

/** The cells of one number format, such as `dd.mm.yyyy` or `00000`. */
export function cellsOfFormat(pattern: string, system: DateSystem): NumberCell {
  if (/^(?:general|@|0|)$/i.test(pattern) || !isValidFormat(pattern)) return fifteenDigits;
  // LibreOffice has no other way to store a boolean in the older formats.
  if (/^"(TRUE|WAHR|VRAI|VERDADERO|VERDADEIRO|VERO)";"\1";"\w+"$/.test(pattern))
    return (stored) => new SheetBoolean(stored !== 0);
  const tokens = tokenize(pattern);
  const end = tokens.findIndex(({ type }) => type === 'BREAK');
  const positive = end < 0 ? tokens : tokens.slice(0, end);
  const shown = shownBy(positive, pattern);
  if (shown) {
    const showsFractions = /s\]?[.,]0/i.test(pattern);
    return (stored) => temporalCell(stored, shown, system, showsFractions);
  }
  const format = {
    isCode: padsWithZeros(positive),
    show: (value: number) => formatNumber(pattern, value, { throws: false }).trim(),
  };
  return (stored) => new FormattedNumber(fifteenDigits(stored), format);
}

function padsWithZeros(tokens: Token[]): boolean {
  const isQuantity = tokens.some(({ type }) => /^(?:POINT|PERCENT|EXP|GROUP|SCALE|QMARK|CURRENCY)$/.test(type));
  return !isQuantity && tokens.filter(({ type }) => type === 'ZERO').length > 1;
}

/** Nothing for a format that shows no date and no time. */
function shownBy(tokens: Token[], pattern: string): Shown | 'elapsed' | undefined {
  // These two stand for the computer's own long date and time, whatever follows them.
  if (/^\[\$-(?:F800|x-sysdate)/i.test(pattern)) return 'date';
  if (/^\[\$-(?:F400|x-systime)/i.test(pattern)) return 'time';
  if (tokens.some(({ type }) => type === 'DURATION')) return 'elapsed';
  const letters = tokens.flatMap(({ type, raw }) => (type === 'DATETIME' ? raw.charAt(0).toLowerCase() : [])).join('');
  if (letters === '') return undefined;
  const hasTime = /[hs]/.test(letters);
  // An "m" after hours or before seconds is minutes.
  const dateLetters = letters.replace(/hm|ms|[hs]/g, '');
  if (hasTime) return dateLetters === '' ? 'time' : 'datetime';
  if (/[da]/.test(dateLetters)) return 'date';
  if (!dateLetters.includes('m')) return 'year';
  return dateLetters === 'm' ? 'date' : 'yearmonth';
}

function temporalCell(stored: number, shown: Shown | 'elapsed', system: DateSystem, showsFractions: boolean): unknown {
  if (!(stored >= FIRST_SERIAL && stored < LAST_SERIAL)) return fifteenDigits(stored);
  const time = showsFractions ? Math.round(stored * DAY) : withoutNoise(stored);
  if (shown === 'elapsed') return new ClockCell('duration', time);
  // A sum of times under a format for the time of day is no moment in 1900.
  if (shown === 'time' && stored < 366) return new ClockCell('time', time);
  const day = Math.floor(time / DAY);
  if (system === 1900 && day === 0 && shown === 'datetime') return new ClockCell('time', time);
  // Excel shows these two days, which no calendar has. As text they fail a date field, as they should.
  if (system === 1900 && day === 0) return '1900-01-00';
  if (system === 1900 && day === 60) return '1900-02-29';
  const isBeforeLeapDay = system === 1900 && day > 0 && day < 60;
  return dateCell(time + (isBeforeLeapDay ? DAY : 0) - EPOCHS[system] * DAY, shown);
}

/** A format that hides the time does not make it untrue. */
export function dateCell(time: number, shown: Shown): DateCell {
  const hasTime = shown === 'datetime' || shown === 'time' || time % DAY !== 0;
  return new DateCell(hasTime ? 'datetime' : 'date', time, { shown });
}

/** Milliseconds, as a whole second if that is what the stored digits mean. */
function withoutNoise(stored: number): number {
  const exact = stored * DAY;
  const second = Math.round(exact / 1000) * 1000;
  const error = Math.abs(exact - second);
  if (error <= DRIFT_MS) return second + 0;
  const decimals = /\.(\d+)$/.exec(String(stored))?.[1]?.length ?? Number.POSITIVE_INFINITY;
  return error <= DAY / 10 ** decimals ? second : Math.round(exact);
}
