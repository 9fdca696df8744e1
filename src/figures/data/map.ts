import { isObject, listOf } from '../../base/json.ts';
import type { Extent, GeoMap, Omission, Position, Shape } from '../../model/figure.ts';
import type { Field } from '../../model/schema.ts';
import type { Crs } from '../../model/table.ts';
import { parseNumber } from '../../table/types/numbers.ts';
import { acrossAntimeridian } from './antimeridian.ts';

/** The columns that say where a row is: one of geometries or geopoints, or longitude and latitude. */
export interface Places {
  columns: number[];
  /** In German, longitude and latitude are also length and width. */
  mayBeSizes?: boolean;
}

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

/** Turns a position in a file's own coordinates into longitude and latitude. */
export type ToDegrees = (position: Position) => Position;

export function isInDegrees(crs: Crs | undefined): boolean {
  if (!crs) return true;
  return /^GEO(?:GCS|GCRS|DCRS)/.test(crs.definition ?? '') || /CRS84|(?<!\d)4\d{3}$/i.test(crs.name);
}

const inDegrees = ([x, y]: Position): boolean => Math.abs(x) <= 180.5 && Math.abs(y) <= 90.5;

/** A table's places as a flat drawing, which makes the winding of rings irrelevant. `values` are those of `places.columns`. */
export function makeMap(
  { mayBeSizes }: Places,
  [first = [], second]: unknown[][],
  crs: Crs | undefined,
  toDegrees?: ToDegrees,
): GeoMap | undefined {
  const asNumber = (value: unknown): unknown => (typeof value === 'string' ? parseNumber(value) : value);
  let placeless = 0;
  let shapes = first.flatMap((value, row) => {
    const place = second ? [asNumber(value), asNumber(second[row])] : value;
    const own = shapesOf(Array.isArray(place) ? { type: 'Point', coordinates: place } : place, row);
    if (own.length === 0) placeless++;
    return own;
  });
  if (toDegrees && !second) shapes = shapes.map((shape) => moved(shape, toDegrees));
  const positionsOf = (list: Shape[]): Position[] => list.flatMap(({ paths }) => paths.flat());
  let positions = positionsOf(shapes);
  if (positions.length === 0) return undefined;
  // Nobody measures a size to four decimals.
  if (mayBeSizes && !positions.some((position) => position.every((value) => /\.\d{4}/.test(String(value)))))
    return undefined;
  const degrees =
    (isInDegrees(crs) || toDegrees !== undefined) && positions.filter(inDegrees).length >= positions.length * 0.95;
  const all = shapes.length;
  if (degrees) {
    // A few impossible coordinates must not shrink the rest of the map to a dot.
    shapes = shapes.filter(({ kind, paths }) => kind !== 'point' || paths.flat().every(inDegrees));
    positions = positionsOf(shapes).filter(inDegrees);
    for (const shape of shapes.filter(({ kind }) => kind !== 'point'))
      shape.paths = shape.paths.flatMap((path) => acrossAntimeridian(path, shape.kind === 'area'));
  }
  const omissions: Omission[] = [
    { kind: 'placeless', n: placeless, total: first.length },
    { kind: 'impossible', n: all - shapes.length, total: first.length },
  ];
  return { kind: 'map', extent: extentOf(positions), degrees, shapes, thinned: false, omissions };
}

function moved(shape: Shape, to: ToDegrees): Shape {
  return {
    ...shape,
    paths: shape.paths.map((path) => path.map(to).filter((position) => position.every(Number.isFinite))),
  };
}

function shapesOf(geometry: unknown, row: number): Shape[] {
  if (!isObject(geometry)) return [];
  const pathOf = (list: unknown): Position[] =>
    listOf(list).flatMap((at): Position[] =>
      Array.isArray(at) && Number.isFinite(at[0]) && Number.isFinite(at[1]) ? [[at[0], at[1]]] : [],
    );
  const type = String(geometry.type);
  const own = (type.startsWith('Multi') ? listOf(geometry.coordinates) : [geometry.coordinates]).flatMap(
    (part): Shape[] => {
      if (type.endsWith('Point')) return [{ kind: 'point', paths: [pathOf([part])], row }];
      if (type.endsWith('LineString')) return [{ kind: 'line', paths: [pathOf(part)], row }];
      return type.endsWith('Polygon') ? [{ kind: 'area', paths: listOf(part).map(pathOf), row }] : [];
    },
  );
  const inner = [geometry.geometry, ...listOf(geometry.geometries), ...listOf(geometry.features)];
  return [...own.filter(({ paths }) => paths[0]?.length), ...inner.flatMap((each) => shapesOf(each, row))];
}

function extentOf(positions: Position[]): Extent {
  let [west, south] = positions[0] ?? [0, 0];
  let [east, north] = [west, south];
  for (const [x, y] of positions)
    [west, south, east, north] = [Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y)];
  return [west, south, east, north];
}
