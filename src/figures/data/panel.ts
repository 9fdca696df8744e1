import { compact } from '../../base/json.ts';
import { clip, compareText } from '../../base/text.ts';
import type { Axis, Chart, Omission, Series } from '../../model/figure.ts';
import type { Field, Schema } from '../../model/schema.ts';
import { isMeasured } from '../../table/cast.ts';
import { cellText } from '../../table/cell-text.ts';
import { mayBeYear } from '../../table/infer/column.ts';
import type { Value } from '../../table/value.ts';
import { linesOf } from './series-lines.ts';
import { thinLine } from './thin.ts';
import { measuresOf } from './time-series.ts';

const SHOWN = 6;
const MOST_SERIES = 1500;
const MOST_NAMING_COLUMNS = 6;
const FEWEST_TIMES = 3;
/** With fewer rows than this for each time, the table is a list of events, and lines between them would mislead. */
const FEWEST_ROWS_PER_TIME = 1.5;

/** A table of places or categories over time. The times are in a column, or each has a column of its own. */
export interface Panel {
  names: Field[];
  time?: Field;
  /** One field, or one for each year. */
  values: Field[];
  /** How many measures the table has, drawn or not. */
  measures: number;
}

type ColumnOf = (field: Field) => (Value | null)[];

const isTime = (field: Field): boolean =>
  (/^(?:year|yearmonth|date|datetime)$/.test(field.type) && isMeasured(field)) ||
  (field.type === 'integer' && mayBeYear(field.name));

export function panelIn(fields: Field[], schema: Schema | undefined): Panel | undefined {
  const names = fields.filter(({ type }) => type === 'string').slice(0, MOST_NAMING_COLUMNS);
  const measures = measuresOf(fields, schema).filter((field) => !isTime(field));
  if (names.length === 0) return undefined;
  const years = measures.filter(({ name }) => /^(?:1[89]|2[01])\d\d$/.test(name.trim()));
  if (years.length >= FEWEST_TIMES) return { names, values: years.slice(-300), measures: 1 };
  const times = fields.filter(isTime);
  const time = times.find(({ type }) => type.includes('date') || type === 'yearmonth') ?? times[0];
  const value = measures.find(({ name }) => /^(?:obs_?)?val(?:ue|eur|or)$|^wert$/i.test(name)) ?? measures[0];
  return time && value && { names, time, values: [value], measures: measures.length };
}

/** Each row's series, by the fewest columns that leave a series one row for each time. Names go before codes. */
function seriesNames({ names, time }: Panel, columnOf: ColumnOf): string[] | undefined {
  const times = time && columnOf(time);
  const rows = columnOf(names[0] ?? { name: '', type: 'any' }).length;
  const mostDistinct = Math.min(MOST_SERIES, time ? rows / FEWEST_TIMES : rows);
  const columns = names
    .map((field) => columnOf(field).map(cellText))
    .filter((texts) => new Set(texts).size > 1 && new Set(texts).size <= mostDistinct);
  const wordiness = (texts: string[]): number =>
    Number(texts.slice(0, 50).some((text) => /\p{Ll}{2}|\p{Lo}/u.test(text)));
  columns.sort((a, b) => wordiness(b) - wordiness(a));
  const joined = (chosen: string[][]): string[] =>
    Array.from({ length: rows }, (_, row) =>
      chosen
        .map((texts) => texts[row])
        .filter(Boolean)
        .join(', '),
    );
  const pairs = columns.flatMap((first, at) => columns.slice(at + 1).map((second) => [first, second]));
  for (const chosen of [...columns.map((column) => [column]), ...pairs]) {
    const each = chosen.length === 1 ? (chosen[0] ?? []) : joined(chosen);
    const seen = new Set<string>();
    if (each.every((name, row) => seen.size < seen.add(`${times?.[row]} ${name}`).size)) return each;
  }
  return undefined;
}

function seriesOf(panel: Panel, names: string[], columnOf: ColumnOf): Series[] {
  const times = panel.time && columnOf(panel.time);
  const columns = panel.values.map((field) => ({ year: Number(field.name), values: columnOf(field) }));
  const amount = (value: Value | null | undefined): number | null =>
    (typeof value === 'number' || typeof value === 'bigint') && Number.isFinite(Number(value)) ? Number(value) : null;
  return [...Map.groupBy(names.keys(), (row) => names[row] ?? '')].flatMap(([name, rows]) => {
    const points = rows
      .flatMap((row) =>
        columns.map(({ year, values }) => ({ x: times ? amount(times[row]) : year, y: amount(values[row]) })),
      )
      .filter(({ x }) => x !== null)
      .sort((a, b) => Number(a.x) - Number(b.x));
    if (points.every(({ y }) => y === null)) return [];
    const kept = thinLine(points, 120).map(({ x, y }): Series['points'][number] => [
      Number(x),
      y === null ? null : Number(y),
    ]);
    return [{ name: clip(name, 80) || '—', points: kept }];
  });
}

/** A line for each place or category. It starts with those whose latest value is largest. */
export function panelChart(panel: Panel, columnOf: ColumnOf): Chart | undefined {
  const { time, values, measures } = panel;
  const times = time && columnOf(time);
  if (times && new Set(times).size * FEWEST_ROWS_PER_TIME > times.length) return undefined;
  const names = seriesNames(panel, columnOf);
  if (!names) return undefined;
  const choices = seriesOf(panel, names, columnOf);
  const drawn = choices.reduce((sum, { points }) => sum + points.length, 0);
  if (choices.length < 2 || choices.length > MOST_SERIES || drawn < choices.length * FEWEST_TIMES) return undefined;
  const latest = ({ points }: Series): number => Math.abs(points.findLast(([, y]) => y !== null)?.[1] ?? 0);
  const shown = choices
    .toSorted((a, b) => latest(b) - latest(a))
    .slice(0, choices.length <= SHOWN + 2 ? undefined : SHOWN);
  const x: Axis = compact({
    kind: !time || /year$|integer/.test(time.type) ? 'year' : 'time',
    label: time?.title ?? time?.name,
  });
  const [value] = values;
  const omissions: Omission[] = [
    { kind: 'series', n: choices.length - shown.length, total: choices.length },
    { kind: 'measures', n: measures - 1, total: measures },
  ];
  return {
    kind: 'chart',
    x,
    y: compact({ kind: 'number', label: time && (value?.title ?? value?.name), unit: value?.unit }),
    marks: [linesOf(shown)],
    thinned: choices.some(({ points }) => points.length > 120) && drawn < names.length * values.length,
    omissions,
    choices: choices.sort((a, b) => compareText(a.name, b.name)),
  };
}
