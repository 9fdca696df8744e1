import type { Field } from '../../../model/schema.ts';
import type { ReadPlan } from '../../../model/table.ts';
import { cellReader } from '../../../table/cast.ts';
import { DAY } from '../../../table/types/calendar.ts';
import { parseInteger, parseNumber } from '../../../table/types/numbers.ts';
import { temporalParser } from '../../../table/types/temporal.ts';

export type Measure = number | bigint;

/** What a typed value spans: "2021" is that whole year, and a number only itself. */
type Span = [first: Measure, last: Measure];

const COMPARISONS: Record<string, (value: Measure, span: Span) => boolean> = {
  '>': (value, [, last]) => value > last,
  '>=': (value, [first]) => value >= first,
  '<': (value, [first]) => value < first,
  '<=': (value, [, last]) => value <= last,
  '=': (value, [first, last]) => value >= first && value <= last,
};

function periodOf(written: string, start: number): Span {
  const date = new Date(start);
  const isYear = /^\d{4}$/.test(written);
  if (isYear || /^(?:\d{4}\D\d\d?|\d\d?\D\d{4})$/.test(written))
    return [start, date.setUTCMonth(date.getUTCMonth() + (isYear ? 12 : 1)) - 0.001];
  return [start, written.includes(':') ? start : start + DAY - 0.001];
}

/** A bound may be written as the column's cells are, or plainly. */
function spanOf(written: string, field: Field, plan: ReadPlan): Span | undefined {
  const own = cellReader(field, plan)(written) ?? undefined;
  if (/date|month/.test(field.type)) {
    const start = own ?? temporalParser('datetime', 'any')?.(written);
    return start === undefined ? undefined : periodOf(written, Number(start));
  }
  const plain =
    field.type === 'time' ? temporalParser('time', 'any')?.(written) : (parseInteger(written) ?? parseNumber(written));
  const value = own ?? plain;
  if (value === undefined) return undefined;
  return typeof value === 'bigint' ? [value, value] : [Number(value), Number(value)];
}

/** The test that a comparison or a range stands for, such as ">5", "2020..2021" or "10..". Nothing for other text. */
export function measureTest(filter: string, field: Field, plan: ReadPlan): ((value: Measure) => boolean) | undefined {
  const range = /^(.*?)\s*\.\.\s*(.*)$/.exec(filter);
  const [, sign = '', written = ''] = /^(>=|<=|>|<|=)=?\s*(.*)$/.exec(filter) ?? [];
  const parts = range
    ? [
        ['>=', range[1]],
        ['<=', range[2]],
      ].filter(([, end]) => end)
    : [[sign, written]];
  const tests = parts.map(([each = '', end = '']) => ({ holds: COMPARISONS[each], span: spanOf(end, field, plan) }));
  if (tests.length === 0 || !tests.every(({ holds, span }) => holds && span)) return undefined;
  return (value) => tests.every(({ holds, span }) => span && holds?.(value, span));
}
