import { clip } from '../../../base/text.ts';
import { thinLine } from '../../../figures/data/thin.ts';
import type { Axis, Chart, Point } from '../../../model/figure.ts';
import type { Field } from '../../../model/schema.ts';
import type { Histogram } from '../../../model/table.ts';
import { measureText } from '../../../table/cast.ts';
import { textIn } from '../../../table/cell-text.ts';
import { Distribution } from '../../../table/stats/distribution.ts';
import type { Table } from './table.ts';

const MOST_BARS = 20;
const MOST_DOTS = 2000;

function axisOf({ name, unit, type }: Field): Axis {
  return { label: name, unit, kind: type === 'year' ? 'year' : /date|month/.test(type) ? 'time' : 'number' };
}

function barName(histogram: Histogram, at: number, { type }: Field): string {
  const { t } = datashelf;
  if ('width' in histogram) {
    const start = Number((histogram.start + at * histogram.width).toPrecision(14));
    const text = type === 'number' || type === 'integer' ? t.exact(start) : measureText(start, type);
    return histogram.width === 1 && type !== 'number' ? text : `≥ ${text}`;
  }
  const start = histogram.starts[at] ?? 0;
  if (histogram.scale === 'log') return start === 0 ? '0' : `${start < 0 ? '≤' : '≥'} ${t.rounded(start, 'short')}`;
  return measureText(start, 'date').slice(0, { day: undefined, month: -3, year: -6 }[histogram.scale]);
}

/** The chart that suits two columns of some rows. Without `y`, it counts the rows. */
export function quickChart(
  table: Table,
  order: Uint32Array,
  x: number,
  y: number | undefined,
): { chart: Chart; note?: string } {
  const { t } = datashelf;
  const across = table.fields[x] as Field;
  const up = table.fields[y ?? -1];
  const values = y === undefined ? undefined : table.measures(y);
  const rows = Array.from(order).filter((row) => !values || Number.isFinite(values[row]));
  const counts: Axis = { kind: 'number', label: t('explorer.rowCount') };
  const chart = (xAxis: Axis, yAxis: Axis, type: Chart['marks'][number]['type'], points: Point[]): Chart => ({
    kind: 'chart',
    x: xAxis,
    y: yAxis,
    marks: [{ type, points, style: {} }],
    thinned: false,
  });

  if (!table.isMeasured(x) || across.type === 'time' || across.type === 'duration') {
    const groups = [...Map.groupBy(rows, (row) => clip(textIn(table.fields[x], table.rows[row]?.[x]), 60))];
    const bars = groups.map(([name, members]) => ({
      y: name || '—',
      x: values ? members.reduce((sum, row) => sum + (values[row] as number), 0) / members.length : members.length,
    }));
    const measure = up
      ? {
          ...axisOf(up),
          kind: 'number' as const,
          label: groups.length < rows.length ? t('explorer.meanOf', { column: up.name }) : up.name,
        }
      : counts;
    const note = bars.length > MOST_BARS ? t('explorer.topBars', { n: MOST_BARS }) : undefined;
    return {
      chart: chart(
        measure,
        { kind: 'category', label: across.name },
        'barX',
        bars.sort((a, b) => b.x - a.x).slice(0, MOST_BARS),
      ),
      note,
    };
  }
  const positions = table.measures(x);
  const placed = rows.filter((row) => Number.isFinite(positions[row]));
  if (!values || !up) {
    const distribution = new Distribution(across.type);
    for (const row of placed) distribution.add(positions[row] as number);
    const histogram = placed.length > 0 ? distribution.finish() : undefined;
    const bars = histogram?.counts.map((count, at) => ({ x: barName(histogram, at, across), y: count })) ?? [];
    return { chart: chart({ ...axisOf(across), kind: 'category' }, counts, 'barY', bars) };
  }
  const points = placed
    .map((row) => ({ x: positions[row] as number, y: values[row] as number }))
    .sort((a, b) => a.x - b.x);
  // A line is true only where each time has one value.
  const isLine =
    axisOf(across).kind !== 'number' && points.length > 1 && points.every((point, at) => point.x !== points[at - 1]?.x);
  const drawn = isLine
    ? thinLine(points, 500)
    : points.filter((_, at) => at % Math.ceil(points.length / MOST_DOTS) === 0);
  return {
    chart: chart(axisOf(across), axisOf(up), isLine ? 'line' : 'dot', drawn),
    note: drawn.length < points.length ? t('figure.thinned') : undefined,
  };
}
