import type { ChartSpec } from '../../model/figure.ts';
import type { Field, Schema } from '../../model/schema.ts';
import { isMeasured } from '../../table/cast.ts';
import type { ChartTable } from './chart.ts';

const FEWEST_ROWS = 8;
const MOST_SERIES = 6;
/** Numbers that name or count off things, and measure nothing. */
const NOT_A_MEASURE =
  /(?:^|[^a-z])(?:id|code|no|nr|number|index|key|zip|year|quarter|month|week|day|hour|date|time|lat|lon|latitude|longitude)$/i;

export interface TimeSeries {
  spec: ChartSpec;
  /** How many measures the table has, drawn or not. */
  measures: number;
}

/** The fields that hold amounts. */
export function measuresOf(fields: Field[], schema: Schema | undefined): Field[] {
  const linking = schema?.foreignKeys.flatMap((foreign) => foreign.fields) ?? [];
  return fields.filter(
    ({ name, type, categories, constraints }) =>
      (type === 'number' || type === 'integer') &&
      !NOT_A_MEASURE.test(name) &&
      !categories &&
      !constraints?.enum &&
      !linking.includes(name),
  );
}

/** The chart for a table whose rows are plainly points in time: time comes first, or is the key, and measures follow. */
export function timeSeriesOf(fields: Field[], schema: Schema | undefined): TimeSeries | undefined {
  const key = schema?.primaryKey ?? [];
  const time = key.length === 1 ? fields.find(({ name }) => name === key[0]) : fields[0];
  if (!time || key.length > 1 || !isMeasured(time)) return undefined;
  if (
    !['date', 'datetime', 'yearmonth', 'year'].includes(time.type) &&
    !(time.type === 'integer' && /^year$/i.test(time.name))
  )
    return undefined;
  const measures = measuresOf(fields, schema).filter((field) => field !== time);
  const [first] = measures;
  if (!first) return undefined;
  // Measures share an axis only when they are known to share a unit.
  const drawn = first.unit
    ? measures.filter(({ unit }) => JSON.stringify(unit) === JSON.stringify(first.unit)).slice(0, MOST_SERIES)
    : [first];
  const marks = drawn.map(({ name, title }) => ({
    type: 'line' as const,
    x: time.name,
    y: name,
    seriesName: drawn.length > 1 ? (title ?? name) : undefined,
    style: {},
  }));
  return { spec: { kind: 'spec', x: {}, y: {}, marks, dateFields: [], filters: [] }, measures: measures.length };
}

/** The table has one row for each time, in order, and enough of them to make a line. */
export function isRegular({ spec, measures }: TimeSeries, table: ChartTable, varyingTexts: number): boolean {
  // With more words than measures, rows are events that have a date, such as orders, and a line would join strangers.
  if (varyingTexts > measures) return false;
  const times = table.column(spec.marks[0]?.x ?? '')?.values ?? [];
  const measured = table.column(spec.marks[0]?.y ?? '')?.values.filter((value) => typeof value === 'number') ?? [];
  if (measured.length < FEWEST_ROWS || times.some((time) => typeof time !== 'number')) return false;
  const steps = new Set(times.slice(1).map((time, at) => Math.sign(Number(time) - Number(times[at]))));
  return steps.size === 1 && !steps.has(0);
}
