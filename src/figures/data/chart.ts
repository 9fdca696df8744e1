import { compact } from '../../base/json.ts';
import { clip, quote } from '../../base/text.ts';
import type { Axis, Chart, ChartSpec, Datum, FilterTest, Mark, MarkSpec, Point, Undrawn } from '../../model/figure.ts';
import type { Field } from '../../model/schema.ts';
import { isMeasured, measureText } from '../../table/cast.ts';
import { cellText } from '../../table/cell-text.ts';
import { parseNumber } from '../../table/types/numbers.ts';
import { patternsThatRead, temporalParser } from '../../table/types/temporal.ts';
import type { Value } from '../../table/value.ts';
import { thinLine } from './thin.ts';

const MOST_SERIES = 12;
const MOST_BARS = 150;
const MOST_DOTS = 1500;

interface ChartColumn {
  field: Field;
  values: (Value | null)[];
}

export interface ChartTable {
  column(name: string): ChartColumn | undefined;
  /** Text fields that may tell apart rows which share an x. */
  splitters: string[];
  /** Only some of the rows were kept. */
  isSampled(): boolean;
}

/** Stops a chart that would be wrong. */
class Undrawable extends Error {}

const TESTS: Record<FilterTest, (a: string | number, b: string | number) => boolean> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

const parseAnyDate = temporalParser('datetime', 'any') as (text: string) => number | undefined;

/** The names of all fields that a chart may read. */
export function fieldsUsedBy(spec: ChartSpec): string[] {
  const channels = spec.marks.flatMap((mark) => (mark.rows ? [] : [mark.x, mark.y, mark.text, mark.seriesField]));
  return [...channels, ...spec.filters.map(({ field }) => field)].filter((name) => name !== undefined);
}

/** Binds a view to the table's values, or says why that cannot be done faithfully. */
export function makeChart(spec: ChartSpec, table: ChartTable): Chart | Undrawn {
  const { title, description, height } = spec;
  try {
    const [x, y] = [axisOf('x', spec, table), axisOf('y', spec, table)];
    const rows = rowsThatPass(spec, table);
    const whole = spec.marks.map((mark) => bind(mark, x, y, rows, table));
    const count = (marks: Mark[]): number => marks.reduce((sum, mark) => sum + mark.points.length, 0);
    if (count(whole.filter((_, at) => !spec.marks[at]?.rows)) === 0)
      throw new Undrawable('The table has no values to draw.');
    const marks = mergeBars(whole).map((mark) => thin(mark, table));
    return compact({
      kind: 'chart',
      title,
      description,
      height,
      x,
      y,
      marks,
      thinned: table.isSampled() || count(marks) < count(whole),
    });
  } catch (error) {
    if (error instanceof Undrawable) return compact({ kind: 'undrawn', title, description, reason: error.message });
    throw error;
  }
}

function columnOf(name: string, table: ChartTable): ChartColumn {
  const column = table.column(name);
  if (!column) throw new Undrawable(`It uses the field ${quote(name)}, which the table does not have.`);
  return column;
}

/** What kind of scale a column lies on: by its type, or failing that by what its cells look like. */
function kindOf({ field, values }: ChartColumn, isDate: boolean): Axis['kind'] {
  if (field.type === 'year' || (field.type === 'integer' && (isDate || /^year$/i.test(field.name)))) return 'year';
  if (field.type === 'number' || field.type === 'integer') return 'number';
  if (isDate || (isMeasured(field) && field.type !== 'time')) return 'time';
  const texts = values
    .filter((value) => value !== null)
    .slice(0, 200)
    .map(cellText);
  if (field.type === 'time') return 'category';
  if (texts.every((text) => parseNumber(text) !== undefined)) return /^year$/i.test(field.name) ? 'year' : 'number';
  return texts.every((text) => parseAnyDate(text) !== undefined) ? 'time' : 'category';
}

function axisOf(side: 'x' | 'y', spec: ChartSpec, table: ChartTable): Axis {
  const marks = spec.marks.filter((mark) => !mark.rows && mark[side] !== undefined);
  const columns = [...new Set(marks.flatMap((mark) => mark[side] ?? []))].map((name) => columnOf(name, table));
  const kinds = new Set(columns.map((column) => kindOf(column, spec.dateFields.includes(column.field.name))));
  const isBand = marks.some(({ type }) => type === (side === 'x' ? 'barY' : 'barX'));
  const isValue = marks.some(({ type }) =>
    side === 'x' ? type === 'barX' : type === 'barY' || type === 'line' || type === 'area',
  );
  if (kinds.size > 1 && !isValue && !isBand)
    throw new Undrawable(`The fields on its ${side} axis are of different kinds.`);
  const [first] = columns;
  const sharesUnit = columns.every(({ field }) => JSON.stringify(field.unit) === JSON.stringify(first?.field.unit));
  return compact({
    label: columns.length === 1 ? (first?.field.title ?? first?.field.name) : undefined,
    unit: sharesUnit ? first?.field.unit : undefined,
    ...spec[side],
    kind: isBand ? 'category' : isValue ? 'number' : ([...kinds][0] ?? 'number'),
  });
}

/** A value on an axis; `undefined` if it does not belong there. */
function datumOf(value: Value | null, kind: Axis['kind'], field?: Field): Datum | undefined {
  if (value === null) return null;
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  if (kind === 'category')
    return clip(isNumber && field && isMeasured(field) ? measureText(value, field.type) : cellText(value), 60);
  if (isNumber) return Number.isFinite(Number(value)) ? Number(value) : null;
  const text = cellText(value);
  if (kind === 'time') {
    // 01/02/2024 is two different days, and a chart must not pick one.
    return /^\d\d?[/-]\d/.test(text) && patternsThatRead(text, 'date').length > 1 ? undefined : parseAnyDate(text);
  }
  const number = parseNumber(text);
  return number === undefined || Number.isFinite(number) ? number : null;
}

function channel(name: string, kind: Axis['kind'], table: ChartTable): Datum[] {
  const { field, values } = columnOf(name, table);
  const data = values.map((value) => datumOf(value, kind, field));
  if (data.filter((datum) => datum === undefined).length > data.length / 10) {
    throw new Undrawable(`Many cells of ${quote(name)} cannot be read as ${kind === 'time' ? 'dates' : 'numbers'}.`);
  }
  return data.map((datum) => datum ?? null);
}

function rowsThatPass(spec: ChartSpec, table: ChartTable): (row: number) => boolean {
  const tests = spec.filters.map(({ field, test, value }) => {
    const found = kindOf(columnOf(field, table), spec.dateFields.includes(field));
    const bound = datumOf(value, found);
    if (bound === undefined || bound === null)
      throw new Undrawable(`Its filter compares ${quote(field)} with ${quote(value)}, a value of another kind.`);
    const data = channel(field, found, table);
    return (row: number) => data[row] !== null && TESTS[test](data[row] as string | number, bound);
  });
  return (row) => tests.every((test) => test(row));
}

function bind(spec: MarkSpec, x: Axis, y: Axis, passes: (row: number) => boolean, table: ChartTable): Mark {
  const { type, style, sort, grouped, rows } = spec;
  const read = (name: string | undefined, kind: Axis['kind']): Datum[] | undefined => {
    if (name === undefined) return undefined;
    return rows ? rows.map((row) => datumOf(row[name] ?? null, kind) ?? null) : channel(name, kind, table);
  };
  const [xs, ys, texts, series] = [
    read(spec.x, x.kind),
    read(spec.y, y.kind),
    read(spec.text, 'category'),
    read(spec.seriesField, 'category'),
  ];
  const joins = type === 'line' || type === 'area';
  const pointsBy = (names: Datum[] | undefined): Point[] =>
    (xs ?? ys ?? []).flatMap((_, row) => {
      // A missing y breaks a line, so that a gap stays a gap.
      if ((!rows && !passes(row)) || xs?.[row] === null || (ys?.[row] === null && !joins)) return [];
      const name = [spec.seriesName, names && String(names[row] ?? '')].filter((part) => part !== undefined).join(', ');
      return [{ x: xs?.[row], y: ys?.[row], text: texts && String(texts[row] ?? ''), series: name || undefined }];
    });

  let points = pointsBy(series);
  if (joins && repeatsX(points)) {
    // A line through several values for one x is a zigzag. Split it by what tells the rows apart, or draw dots.
    const split =
      rows || series
        ? undefined
        : table.splitters
            .map((name) => pointsBy(read(name, 'category')))
            .find((each) => !repeatsX(each) && seriesIn(each) <= MOST_SERIES);
    if (!split) return { type: 'dot', style, points: points.filter((point) => point.y !== null) };
    points = split;
  }
  if (seriesIn(points) > MOST_SERIES)
    throw new Undrawable(`It has ${seriesIn(points)} series, too many to tell apart.`);
  if (joins && x.kind !== 'category') points.sort((a, b) => Number(a.x) - Number(b.x));
  return compact({ type, style, sort, grouped, points });
}

function seriesIn(points: Point[]): number {
  return new Set(points.map((point) => point.series)).size;
}

function repeatsX(points: Point[]): boolean {
  return new Set(points.map((point) => `${point.x} ${point.series}`)).size < points.length * 0.99;
}

/** Bars that stand side by side are one mark to the plotter. */
function mergeBars(marks: Mark[]): Mark[] {
  const [first] = marks;
  return first?.grouped ? [{ ...first, points: marks.flatMap((mark) => mark.points) }] : marks;
}

function thin(mark: Mark, table: ChartTable): Mark {
  const { type, points } = mark;
  if (type === 'line' || type === 'area') {
    const lines = [...Map.groupBy(points, (point) => point.series).values()];
    return { ...mark, points: lines.flatMap((line) => thinLine(line, lines.length > 3 ? 120 : 300)) };
  }
  if (type === 'dot')
    return { ...mark, points: points.filter((_, at) => at % Math.ceil(points.length / MOST_DOTS) === 0) };
  // Leaving out bars or labels would change what the chart says.
  if (points.length > MOST_BARS || (table.isSampled() && type.startsWith('bar')))
    throw new Undrawable('It has too many bars or labels to draw.');
  return mark;
}
