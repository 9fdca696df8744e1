import { fieldOf } from '../fields/fields.ts';
import type { Schema } from '../model/schema.ts';
import type { Column, ColumnValues, Years } from '../model/table.ts';
import { mayBeYear } from './infer/column.ts';
import type { Profile } from './stats/profile.ts';

const LONGEST_VALUE = 60;
const MOST_VALUES = 20_000;
/** Dates about the record or the person, not about the time that the data covers. */
const NOT_COVERAGE =
  /updat|modif|creat|retriev|access|insert|import|birth|born|geburt|naissance|nacimiento|nascimento|(?:^|[^a-z])dob(?:$|[^a-z])|expir/i;

/** It has a word, which may end in a few digits as PM10 does, and is no address, identifier or structure. */
function isWorthFinding(value: string): boolean {
  return (
    value.length <= LONGEST_VALUE &&
    /(?<![\d\p{L}])(?:\p{L}{2,}\d{0,3}|[^\P{L}\0-\u2e7f])(?![\d\p{L}])/u.test(value) &&
    !/:\/\/|\S@\S|^[[{<]|[\r\n]|^[\da-f-]{20,}$/i.test(value)
  );
}

/** The values that search should know, within a table's budget. Columns with few values come first. */
export function searchableValues(columns: Column[], profiles: Profile[], schema: Schema | undefined): ColumnValues[] {
  const all = columns.flatMap((column, at): ColumnValues[] => {
    const { type, format } = fieldOf(column, schema);
    const texts = (type === 'string' || type === 'any') && format === undefined ? (profiles[at]?.texts?.() ?? []) : [];
    const values = texts.map((text) => text.trim()).filter(isWorthFinding);
    return values.length > 0 ? [[at, values]] : [];
  });
  let left = MOST_VALUES;
  return all
    .sort((a, b) => a[1].length - b[1].length)
    .flatMap(([at, values]): ColumnValues[] => {
      const kept = values.slice(0, left);
      left -= kept.length;
      return kept.length > 0 ? [[at, kept]] : [];
    });
}

/** The years that a table's dates span, or that its columns are named for. */
export function yearsOf(columns: Column[], schema: Schema | undefined): Years | undefined {
  const inCells = columns.flatMap((column) => {
    const { type } = fieldOf(column, schema);
    const isTime =
      /^(?:date|datetime|year|yearmonth)$/.test(type) ||
      ((type === 'integer' || type === 'number') && mayBeYear(column.label));
    const { min, max } = (isTime && !NOT_COVERAGE.test(column.label) && column.stats?.range) || {};
    const ends = [min, max].map((end = '') => Number(/^\d{4}(?=-|$)/.exec(end)?.[0]));
    // 9999 stands for "still open", and a number of years under 1000 is no year at all.
    return (ends[0] ?? 0) >= 1000 ? ends.filter((year) => year <= 2200) : [];
  });
  const inLabels = columns
    .map(({ label }) => label.trim())
    .filter((label) => /^(?:1[89]|20)\d\d$/.test(label))
    .map(Number);
  const years = [...inCells, ...(inLabels.length > 1 ? inLabels : [])].sort((a, b) => a - b);
  const [first, last] = [years[0], years.at(-1)];
  return first === undefined || last === undefined ? undefined : [first, last];
}
