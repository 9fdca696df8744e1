import { ClockCell, type Shown } from '../typed-cell.ts';
import { parseDate, parseDatetime, parseDuration } from '../types/iso.ts';
import { dateCell } from './number-format.ts';

/** A date, time or duration that a workbook stores in ISO 8601. Text that is none of them stays text. */
export function isoCell(text: string, shown?: Shown): unknown {
  const day = parseDate(text);
  if (day !== undefined) return dateCell(day, shown ?? 'date');
  const moment = parseDatetime(text);
  if (moment !== undefined) return dateCell(Math.round(moment), shown ?? 'datetime');
  const time = parseDatetime(`1970-01-01T${text.replace(/^T/, '')}`);
  if (time !== undefined) return new ClockCell('time', Math.round(time));
  const seconds = parseDuration(text);
  return seconds === undefined ? text : new ClockCell('time', Math.round(seconds * 1000));
}
