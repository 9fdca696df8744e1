import * as Plot from '@observablehq/plot';
import { unitText } from '../../fields/units.ts';
import type { Translate } from '../../language/translate.ts';
import type { Axis, Chart, Datum, Mark, Point } from '../../model/figure.ts';
import { SERIES_COLOURS, seriesOf } from './series.ts';

/** Draws a chart. It runs at build time, and in the explorer. */
export function plotChart(chart: Chart, t: Translate, document: Document, width = 760): ReturnType<typeof Plot.plot> {
  const { x, y, marks } = chart;
  const series = seriesOf(chart);
  const points = marks.flatMap((mark) => mark.points);
  const namesOn = (side: 'x' | 'y'): string[] => [...new Set(points.map((point) => String(point[side] ?? '')))];
  const longest = (side: 'x' | 'y'): number => Math.min(40, Math.max(...namesOn(side).map((name) => name.length)));
  const isCrowded = x.kind === 'category' && namesOn('x').length * (longest('x') * 7 + 6) > width - 80;
  const grouped = marks.find((mark) => mark.grouped)?.type;
  const inOrder = (side: 'x' | 'y'): object =>
    chart[side].kind === 'category' && !marks.some(({ sort }) => sort) ? { domain: namesOn(side) } : {};
  const xScale = {
    ...scaleOf(
      x,
      t,
      points.map((point) => point.x),
    ),
    tickRotate: isCrowded ? -45 : 0,
    ...inOrder('x'),
  };
  const yScale = {
    ...scaleOf(
      y,
      t,
      points.map((point) => point.y),
    ),
    grid: y.kind !== 'category',
    nice: y.kind === 'number' && !y.log && !y.domain,
    ...inOrder('y'),
  };
  return Plot.plot({
    document,
    width,
    height:
      y.kind === 'category'
        ? Math.max(160, 70 + namesOn('y').length * (grouped ? series.length * 14 + 8 : 26))
        : (chart.height ?? 340),
    marginTop: 32,
    marginRight: 24,
    marginLeft: y.kind === 'category' ? Math.min(width / 2.5, longest('y') * 6.8 + 20) : 64,
    marginBottom: isCrowded ? Math.min(170, longest('x') * 5 + 48) : 44,
    ...(grouped === 'barY'
      ? { fx: { ...xScale, axis: 'bottom' }, x: { axis: null, domain: series } }
      : { x: { ...xScale, grid: y.kind === 'category' } }),
    ...(grouped === 'barX' ? { fy: { ...yScale, axis: 'left' }, y: { axis: null, domain: series } } : { y: yScale }),
    ...(series.length > 0 && { color: { type: 'categorical', domain: series, range: SERIES_COLOURS } }),
    marks: marks.map((mark) => markOf(mark, chart)),
  });
}

export function axisLabel({ label, unit }: Axis, t: Translate): string {
  const units = unit && unitText(unit, t.scales);
  // An author's own label often has the unit in it already.
  if (!units || label?.includes(`(${units}`) || label?.endsWith(')')) return label ?? '';
  return label ? `${label} (${units})` : units;
}

function scaleOf(axis: Axis, t: Translate, values: (Datum | undefined)[]): Plot.ScaleOptions {
  const common = { label: axisLabel(axis, t) || null, labelArrow: false };
  if (axis.kind === 'category')
    return { ...common, tickFormat: (name) => (name.length > 40 ? `${name.slice(0, 39)}…` : name) };
  if (axis.kind === 'time') return { ...common, type: 'utc' };
  const largest = values.reduce<number>((most, value) => Math.max(most, Math.abs(Number(value ?? 0))), 0);
  const year = (value: number): string => (Number.isInteger(value) ? String(value) : '');
  const short = (value: number): string => t.rounded(value, 'short');
  // Ticks that lie close together need more digits than a rounded figure has.
  const smallest = values.reduce<number>(
    (least, value) => Math.min(least, Math.abs(Number(value ?? largest))),
    largest,
  );
  const isRough = largest >= 1e6 && smallest < largest * 0.9 && !axis.log;
  const tickFormat =
    axis.kind === 'year'
      ? year
      : (axis.tickFormat ??
        (isRough ? short : axis.log ? undefined : (value: number) => t.exact(Number(value.toPrecision(12)))));
  return { ...common, type: axis.log ? 'log' : 'linear', domain: axis.domain, tickFormat };
}

function markOf({ type, points, style, sort, grouped }: Mark, chart: Chart): Plot.Markish {
  const channel = (side: 'x' | 'y'): ((point: Point) => unknown) | undefined => {
    if (points.every((point) => point[side] === undefined)) return undefined;
    return (point) =>
      chart[side].kind === 'time' && point[side] !== null ? new Date(point[side] as number) : point[side];
  };
  const paint = type === 'line' || type.startsWith('rule') ? 'stroke' : 'fill';
  const hasSeries = points.some((point) => point.series !== undefined);
  const ours = type === 'text' || type.startsWith('rule') ? 'currentColor' : SERIES_COLOURS[0];
  const options = {
    x: channel('x'),
    y: channel('y'),
    ...(type === 'dot' && { r: 2.2, fillOpacity: 0.7 }),
    ...style,
    [paint]: hasSeries ? 'series' : (style[paint] ?? ours),
    // An author's colours are chosen for white paper; the style sheet adapts them to the dark theme.
    className: style[paint] && !hasSeries && style[paint] !== 'currentColor' ? 'authored' : undefined,
    sort: sort as Plot.MarkOptions['sort'],
  };
  if (grouped)
    return type === 'barY'
      ? Plot.barY(points, { ...options, fx: 'x', x: 'series' })
      : Plot.barX(points, { ...options, fy: 'y', y: 'series' });
  const draw = {
    line: Plot.line,
    area: Plot.areaY,
    dot: Plot.dot,
    barX: Plot.barX,
    barY: Plot.barY,
    ruleX: Plot.ruleX,
    ruleY: Plot.ruleY,
    text: Plot.text,
  }[type];
  return draw(points, type === 'text' ? { ...options, text: 'text' } : options);
}

/** Makes Plot's drawing one labelled image, styled by our style sheet. */
export function asImage<Svg extends Element>(svg: Svg, label: string): Svg {
  for (const style of svg.querySelectorAll('style')) style.remove();
  for (const part of svg.querySelectorAll('[aria-label]')) {
    if (part.getAttribute('aria-label')?.endsWith('axis label')) part.setAttribute('class', 'axis-label');
    part.removeAttribute('aria-label');
  }
  for (const name of ['font-family', 'font-size']) svg.removeAttribute(name);
  svg.setAttribute('class', 'plot');
  svg.setAttribute('role', 'img');
  svg.setAttribute('aria-label', label);
  return svg;
}
