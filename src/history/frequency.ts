import { isObject, type JsonObject, textOf } from '../base/json.ts';
import { DAY } from '../table/types/calendar.ts';
import { parseDuration } from '../table/types/iso.ts';

const KEYS = /^(?:\w+:)?(?:accrual_?periodicity|update_?(?:frequency|interval)|frequency|periodicity)$/i;

/** The days between updates, by the words of DCAT, CKAN and the shipped languages. "Biweekly" is every two weeks. */
const WORDS: [RegExp, number][] = [
  [/irreg|never|unknown|needed|not.?planned|once$|^other/, Number.NaN],
  [/bi.?weekly|fortnight/, 14],
  [/bi.?monthly/, 62],
  [/(?:semi|bi|half).?(?:annual|year)|annual_2|halbj|semestr/, 184],
  [/biennial/, 731],
  [/triennial/, 1096],
  [/quarter|quartal|viertelj|trimestr/, 92],
  [/daily|^day$|hourly|t[aä]e?glich|quotidien|di[aá]ri[oa]/, 1],
  [/week|w[oö]e?chentlich|hebdo|semanal/, 7],
  [/month|monatlich|mensu[ae]l|mensal/, 31],
  [/ann?ual|year|j[aä]e?hrlich|annuel/, 366],
];
const UNIT_DAYS: Record<string, number> = { hour: 1 / 24, day: 1, week: 7, month: 31, year: 366 };
const LETTER_DAYS: Record<string, number> = { D: 1, W: 7, M: 31, Y: 366 };

function daysIn(written: string): number {
  const iso = /^(?:R\d*\/(?:[^/P]*\/)?)?(P\S+)$/.exec(written)?.[1];
  // DCAT-US writes twice a month as P0.5M.
  const [, amount, letter = ''] = /^P(\d*\.\d+)([DWMY])$/.exec(iso ?? '') ?? [];
  if (amount) return Number(amount) * (LETTER_DAYS[letter] ?? Number.NaN);
  if (iso) return (parseDuration(iso.replace(/(\d+)W/, (_, weeks) => `${weeks * 7}D`)) ?? Number.NaN) / 86_400;
  const words = written.toLowerCase().replace(/^https?:.*[/#]/, '');
  const [, count, unit = ''] = /(\d+) ?(hour|day|week|month|year)/.exec(words) ?? [];
  if (count) return Number(count) * (UNIT_DAYS[unit] ?? Number.NaN);
  return WORDS.find(([pattern]) => pattern.test(words))?.[1] ?? Number.NaN;
}

/** The day by which a package that says how often it is updated should have been, if that has passed by more than a tenth. */
export function missedDay(descriptor: JsonObject, lastUpdate: string, today: string): string | undefined {
  const declared = Object.entries(descriptor).filter(([key]) => KEYS.test(key));
  const periods = declared.map(([, value]) => daysIn(textOf(isObject(value) ? value['@id'] : value) ?? ''));
  const days = periods.find((each) => each > 0 && each < 40_000);
  if (days === undefined) return undefined;
  const due = Date.parse(lastUpdate) + Math.ceil(days) * DAY;
  return Date.parse(today) > due + Math.max(1, days / 10) * DAY ? new Date(due).toISOString().slice(0, 10) : undefined;
}
