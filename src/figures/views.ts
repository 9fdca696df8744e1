import { compact, isObject, type JsonObject, listOf, objectOf, own, stringsOf, textOf } from '../base/json.ts';
import { quote } from '../base/text.ts';
import type { Axis, ChartSpec, Datum, FilterTest, MarkSpec, MarkType, View } from '../model/figure.ts';

/** Stops a view that we could only draw wrongly. */
class Unsupported extends Error {}

const MOST_VIEWS = 50;
const SIMPLE_TYPES: Record<string, MarkType> = {
  line: 'line',
  lines: 'line',
  'lines-and-points': 'line',
  points: 'dot',
  scatter: 'dot',
  bar: 'barY',
  column: 'barY',
  columns: 'barY',
  bars: 'barX',
};
const PLOT_MARKS: Record<string, MarkType> = {
  line: 'line',
  lineY: 'line',
  areaY: 'area',
  dot: 'dot',
  barX: 'barX',
  barY: 'barY',
  ruleX: 'ruleX',
  ruleY: 'ruleY',
  text: 'text',
};
const NUMERIC_STYLES = [
  'strokeWidth',
  'strokeOpacity',
  'fillOpacity',
  'opacity',
  'fontSize',
  'rotate',
  'dx',
  'dy',
  'r',
];
const WORD_STYLES: Record<string, RegExp> = {
  strokeDasharray: /^[\d., ]+$/,
  textAnchor: /^(?:start|middle|end)$/,
  fontWeight: /^(?:\d00|bold|normal)$/,
  curve: /^(?:linear|step|step-after|step-before|monotone-x|natural|basis|catmull-rom)$/,
};
/** Options that are read elsewhere, or only add tooltips. */
const OTHER_OPTIONS = [
  'type',
  'x',
  'y',
  'z',
  'text',
  'stroke',
  'fill',
  'sort',
  'staticData',
  'tip',
  'title',
  'marker',
  'clip',
];
const COLOUR =
  /^(?:#[0-9a-f]{3,8}|(?:rgb|hsl)a?\([\d.,% ]+\)|currentColor|none|black|white|gr[ae]y|red|green|blue|orange|purple|brown|teal|navy|steelblue|tomato|crimson|gold)$/i;
const FILTER_TESTS = ['eq', 'ne', 'gt', 'gte', 'lt', 'lte'];

type Drawing = Omit<ChartSpec, 'kind' | 'title' | 'description'>;

/** A package's views as plain specifications. Nothing in them is ever evaluated. */
export function readViews(written: unknown, resourceNames: string[]): View[] {
  return listOf(written)
    .filter(isObject)
    .slice(0, MOST_VIEWS)
    .map((view): View => {
      const caption = compact({
        title: textOf(view.title ?? view.label ?? view.name),
        description: textOf(view.description),
      });
      const [source = view.resourceName ?? view.resource ?? 0, ...others] = listOf(view.resources);
      const wanted = isObject(source) ? source.name : source;
      const position = typeof wanted === 'number' ? wanted : resourceNames.indexOf(String(wanted));
      const resource = resourceNames[position] === undefined ? undefined : position;
      try {
        const kind = textOf(view.specType ?? view.type);
        if (kind === undefined) {
          const isInside = isObject(source) && source.specType !== undefined;
          const mend = isInside ? 'It is inside "resources": move it up, with "spec".' : 'Add one, such as "simple".';
          throw new Unsupported(`Its "specType" is missing. ${mend}`);
        }
        if (!['simple', 'plot', 'table', 'Graph', 'Grid'].includes(kind))
          throw new Unsupported(`Views of the kind ${quote(kind)} are not drawn.`);
        if (view.transform ?? (isObject(source) && source.transform))
          throw new Unsupported('It transforms the data with code, which is never run.');
        if (others.length > 0 || (isObject(source) && (source._values ?? source.data)))
          throw new Unsupported('It draws on several resources, or on rows of its own.');
        if (resource === undefined)
          throw new Unsupported(`It uses the resource ${quote(wanted)}, which the package does not have.`);
        if (kind === 'table' || kind === 'Grid') return { resource, spec: { kind: 'table', ...caption } };
        const spec = [view.spec, view.state].find(isObject) ?? {};
        return {
          resource,
          spec: { kind: 'spec', ...caption, ...(kind === 'plot' ? plotDrawing(spec) : simpleDrawing(spec)) },
        };
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        return compact({ resource, spec: { kind: 'undrawn', ...caption, reason: error.message } });
      }
    });
}

function simpleDrawing(spec: JsonObject): Drawing {
  const written = String(spec.type ?? spec.graphType ?? 'line');
  const type = own(SIMPLE_TYPES, written);
  const [group, series] = [textOf(spec.group), stringsOf(spec.series)];
  if (!type) throw new Unsupported(`Charts of the type ${quote(written)} are not drawn.`);
  if (group === undefined || series.length === 0) throw new Unsupported('It lacks a "group" or "series".');
  const marks = series.map(
    (name): MarkSpec =>
      compact({
        type,
        ...(type === 'barX' ? { x: name, y: group } : { x: group, y: name }),
        seriesName: series.length > 1 ? name : undefined,
        grouped: (type.startsWith('bar') && series.length > 1) || undefined,
        style: {},
      }),
  );
  return { x: {}, y: {}, marks, dateFields: [], filters: [] };
}

function plotDrawing(spec: JsonObject): Drawing {
  const unknown = Object.keys(spec).find(
    (key) =>
      !/^(?:marks|x|y|color|dateFields|filter|height|width|margin\w*|inset\w*|grid|style|title|subtitle|caption)$/.test(
        key,
      ),
  );
  if (unknown) throw new Unsupported(`It uses the option ${quote(unknown)}, which is not supported.`);
  const marks = listOf(spec.marks)
    .filter(isObject)
    .filter(({ type }) => !/^(?:frame|grid[XY]|tip|crosshair[XY]?)$/.test(String(type)))
    .map(markOf);
  const filters = listOf(spec.filter).flatMap((filter) => {
    const { field, ...tests } = isObject(filter) ? filter : { field: undefined };
    const entries = Object.entries(tests);
    if (
      typeof field !== 'string' ||
      entries.some(([test, value]) => !FILTER_TESTS.includes(test) || !['string', 'number'].includes(typeof value))
    ) {
      throw new Unsupported('Its filter is not a plain comparison.');
    }
    return entries.map(([test, value]) => ({ field, test: test as FilterTest, value: value as string | number }));
  });
  const height = typeof spec.height === 'number' ? Math.min(Math.max(spec.height, 150), 800) : undefined;
  return compact({
    x: axisOf(spec.x),
    y: axisOf(spec.y),
    marks,
    filters,
    dateFields: stringsOf(spec.dateFields),
    height,
  });
}

function axisOf(written: unknown): Partial<Axis> {
  const { label, type, domain, tickFormat, ...rest } = objectOf(written);
  const odd = Object.keys(rest).find(
    (key) => !/^(?:grid|nice|zero|ticks?\w*|label\w*|axis|padding\w*|inset\w*|line)$/.test(key),
  );
  const isRange = Array.isArray(domain) && domain.length === 2 && domain.every(Number.isFinite);
  if (
    odd ||
    (domain !== undefined && !isRange) ||
    !/^(?:undefined|linear|log|time|utc|band|point)$/.test(String(type))
  ) {
    throw new Unsupported(
      `It uses the axis option ${quote(odd ?? (domain && !isRange ? 'domain' : type))}, which is not supported.`,
    );
  }
  return compact({
    label: label === null ? '' : textOf(label),
    log: type === 'log' || undefined,
    domain: isRange ? (domain as [number, number]) : undefined,
    tickFormat:
      typeof tickFormat === 'string' && /^[+$]?,?(?:\.\d)?~?[dfse%]?$/.test(tickFormat) ? tickFormat : undefined,
  });
}

function markOf(mark: JsonObject): MarkSpec {
  const type = own(PLOT_MARKS, String(mark.type));
  if (!type) throw new Unsupported(`Marks of the type ${quote(mark.type)} are not drawn.`);
  const odd = Object.keys(mark).find(
    (key) => !OTHER_OPTIONS.includes(key) && !NUMERIC_STYLES.includes(key) && !own(WORD_STYLES, key),
  );
  const varying = NUMERIC_STYLES.find((key) => mark[key] !== undefined && !Number.isFinite(mark[key]));
  const computed = ['x', 'y', 'z', 'text', 'stroke', 'fill'].find(
    (key) => mark[key] !== undefined && typeof mark[key] !== 'string',
  );
  const sort = mark.sort === undefined ? undefined : Object.entries(mark.sort ?? {});
  const oddSort = sort?.some(([axis, by]) => !/^[xy]$/.test(axis) || !/^-?[xy]$/.test(String(by))) ? 'sort' : undefined;
  const refused = odd ?? varying ?? computed ?? oddSort;
  if (refused) throw new Unsupported(`It uses the mark option ${quote(refused)} in a way that is not supported.`);

  const paints = (['stroke', 'fill'] as const).flatMap((key) =>
    mark[key] === undefined ? [] : [[key, mark[key] as string] as const],
  );
  const style = Object.entries(mark).filter(
    ([key, value]) => NUMERIC_STYLES.includes(key) || own(WORD_STYLES, key)?.test(String(value)),
  );
  const [x, y, text] = [mark.x, mark.y, mark.text] as (string | undefined)[];
  if ((type !== 'ruleY' && x === undefined) || (type !== 'ruleX' && y === undefined))
    throw new Unsupported(`Its ${type} mark lacks an "x" or a "y".`);
  const isScalar = (entry: [string, unknown]): entry is [string, Datum] =>
    typeof entry[1] === 'string' || typeof entry[1] === 'number';
  return compact({
    type,
    x,
    y,
    text,
    seriesField: paints.find(([, paint]) => !COLOUR.test(paint))?.[1] ?? (mark.z as string | undefined),
    style: Object.fromEntries([...style, ...paints.filter(([, paint]) => COLOUR.test(paint))]) as MarkSpec['style'],
    sort: sort && Object.fromEntries(sort),
    rows:
      mark.staticData === undefined
        ? undefined
        : listOf(mark.staticData)
            .filter(isObject)
            .map((row) => Object.fromEntries(Object.entries(row).filter(isScalar))),
  });
}
