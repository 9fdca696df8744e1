import { acrossAntimeridian } from '../../base/antimeridian.ts';
import { isObject, listOf } from '../../base/json.ts';
import type { Extent, GeoMap, Omission, Position } from '../../model/figure.ts';
import type { Field } from '../../model/schema.ts';
import type { Crs } from '../../model/table.ts';
import { parseNumber } from '../types/numbers.ts';
import { isInDegrees, type ToDegrees } from './projection.ts';
import type { Sample } from './sample.ts';
import { thinPath } from './thin.ts';

const MOST_POINTS = 3000;
const MOST_VERTICES = 7000;

/** The columns that say where a row is: one of geometries or geopoints, or longitude and latitude. */
export interface Places {
  columns: number[];
  /** In German, longitude and latitude are also length and width. */
  mayBeSizes?: boolean;
}

type Shapes = Pick<GeoMap, 'points' | 'lines' | 'polygons'>;

export function placesIn(fields: Field[]): Places | undefined {
  const single = fields.findLastIndex(
    ({ type, format }) => type === 'geopoint' || (type === 'geojson' && format !== 'topojson'),
  );
  if (single >= 0) return { columns: [single] };
  const named = (word: RegExp): number[] =>
    fields.flatMap(({ name, type }, at) =>
      word.test(name.replace(/([a-z])([A-Z])/g, '$1 $2')) && ['number', 'integer', 'string', 'any'].includes(type)
        ? [at]
        : [],
    );
  const [lon] = named(/(?:^|[^a-z])(?:lon|lng|long|longitud(?:e|ine)?)(?:$|[^a-z])|^[経经]度$|^경도$/i);
  const [lat] = named(/(?:^|[^a-z])(?:lat|latitud(?:e|ine)?)(?:$|[^a-z])|^[緯纬]度$|^위도$/i);
  if (lon !== undefined && lat !== undefined && lon !== lat) return { columns: [lon, lat] };
  const [[length], [breadth]] = [
    named(/^(?:geogr\S* )?l(?:ä|ae)nge(?:ngrad)?$/i),
    named(/^(?:geogr\S* )?breite(?:ngrad)?$/i),
  ];
  return length === undefined || breadth === undefined ? undefined : { columns: [length, breadth], mayBeSizes: true };
}

/** The sampled places as a small, flat drawing. Drawing flat makes the winding of rings irrelevant. */
export function makeMap(
  { columns, mayBeSizes }: Places,
  sample: Sample,
  crs: Crs | undefined,
  toDegrees?: ToDegrees,
): GeoMap | undefined {
  const [first = [], second] = columns.map((column) => sample.column(column));
  let shapes: Shapes = { points: [], lines: [], polygons: [] };
  const asNumber = (value: unknown): unknown => (typeof value === 'string' ? parseNumber(value) : value);
  const count = (): number => shapes.points.length + shapes.lines.length + shapes.polygons.length;
  let placeless = 0;
  first.forEach((value, row) => {
    const before = count();
    const place = second ? [asNumber(value), asNumber(second[row])] : value;
    addGeometry(Array.isArray(place) ? { type: 'Point', coordinates: place } : place, shapes);
    if (count() === before) placeless++;
  });
  if (toDegrees && !second) shapes = moved(shapes, toDegrees);
  const inDegrees = ([x, y]: Position): boolean => Math.abs(x) <= 180.5 && Math.abs(y) <= 90.5;
  const all = (): Position[] => [...shapes.points, ...shapes.lines.flat(), ...shapes.polygons.flat(2)];
  let positions = all();
  if (positions.length === 0) return undefined;
  // Nobody measures a size to four decimals.
  if (mayBeSizes && !positions.some((position) => position.every((value) => /\.\d{4}/.test(String(value)))))
    return undefined;
  const degrees =
    (isInDegrees(crs) || toDegrees !== undefined) && positions.filter(inDegrees).length >= positions.length * 0.95;
  const impossible = degrees ? shapes.points.filter((point) => !inDegrees(point)).length : 0;
  if (degrees) {
    // A few impossible coordinates must not shrink the rest of the map to a dot.
    shapes.points = shapes.points.filter(inDegrees);
    positions = all().filter(inDegrees);
    shapes.lines = shapes.lines.flatMap((line) => acrossAntimeridian(line, false));
    shapes.polygons = shapes.polygons.map((rings) => rings.flatMap((ring) => acrossAntimeridian(ring, true)));
  }
  const extent = extentOf(positions);
  const thinned = thinShapes(shapes, Math.max(extent[2] - extent[0], extent[3] - extent[1]) || 1);
  const lost =
    thinned.points.length < shapes.points.length ||
    thinned.lines.length < shapes.lines.length ||
    thinned.polygons.length < shapes.polygons.length;
  const omissions: Omission[] = [
    { kind: 'placeless', n: placeless, total: first.length },
    { kind: 'impossible', n: impossible, total: first.length },
  ];
  return { kind: 'map', extent, degrees, ...thinned, thinned: lost, omissions };
}

function moved({ points, lines, polygons }: Shapes, to: ToDegrees): Shapes {
  const path = (positions: Position[]): Position[] =>
    positions.map(to).filter((position) => position.every(Number.isFinite));
  return { points: path(points), lines: lines.map(path), polygons: polygons.map((rings) => rings.map(path)) };
}

function addGeometry(geometry: unknown, shapes: Shapes): void {
  if (!isObject(geometry)) return;
  const pathOf = (list: unknown): Position[] =>
    listOf(list).flatMap((at): Position[] =>
      Array.isArray(at) && Number.isFinite(at[0]) && Number.isFinite(at[1]) ? [[at[0], at[1]]] : [],
    );
  const type = String(geometry.type);
  for (const part of type.startsWith('Multi') ? listOf(geometry.coordinates) : [geometry.coordinates]) {
    if (type.endsWith('Point')) shapes.points.push(...pathOf([part]));
    else if (type.endsWith('LineString')) shapes.lines.push(pathOf(part));
    else if (type.endsWith('Polygon')) shapes.polygons.push(listOf(part).map(pathOf));
  }
  for (const inner of [geometry.geometry, ...listOf(geometry.geometries), ...listOf(geometry.features)])
    addGeometry(inner, shapes);
}

function extentOf(positions: Position[]): Extent {
  let [west, south] = positions[0] ?? [0, 0];
  let [east, north] = [west, south];
  for (const [x, y] of positions)
    [west, south, east, north] = [Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y)];
  return [west, south, east, north];
}

function thinShapes(shapes: Shapes, span: number): Shapes {
  const evenly = <T>(items: T[], most: number): T[] =>
    items.filter((_, at) => at % Math.ceil(items.length / most) === 0);
  // Points that would be drawn on top of each other go first, so that lone ones stay.
  let { points } = shapes;
  for (let cell = span / 1000; points.length > MOST_POINTS; cell *= 1.5) {
    points = [
      ...new Map(
        points.map((point) => [`${Math.floor(point[0] / cell)} ${Math.floor(point[1] / cell)}`, point]),
      ).values(),
    ];
  }
  points = points.flatMap((point) => thinPath([point], span / 1000));
  for (let step = span / 700; ; step *= 1.4) {
    const lines = shapes.lines.map((line) => thinPath(line, step)).filter((line) => line.length > 1);
    const polygons = shapes.polygons
      .map((rings) => rings.map((ring) => thinPath(ring, step)).filter((ring) => ring.length > 3))
      .filter((rings) => rings.length > 0);
    // Shapes too small to have an outline at this scale, such as buildings across a country, become points.
    if (polygons.length + lines.length === 0)
      return {
        lines,
        polygons,
        points: [
          ...points,
          ...evenly(
            shapes.polygons.flatMap((rings) => rings[0]?.slice(0, 1) ?? []),
            MOST_POINTS,
          ),
        ],
      };
    const vertices = lines.flat().length + polygons.flat(2).length;
    if (vertices <= MOST_VERTICES || step > span / 200)
      return { points, lines: evenly(lines, MOST_VERTICES), polygons: evenly(polygons, MOST_VERTICES) };
  }
}
