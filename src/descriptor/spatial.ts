import { compact, isObject, type JsonObject, listOf, textOf, toJson, unlessEmpty } from '../base/json.ts';
import type { Extent } from '../model/figure.ts';
import type { Spatial } from '../model/package.ts';

/** The informal spellings of each spatial property. */
const SPELLINGS = {
  crs: ['crs', 'spatial_ref', 'srs', 'projection', 'datum'],
  geometryType: ['Geometry_type', 'geometry_type', 'geom_type', 'geometryType'],
  noData: ['NoDataValue', 'no_data_value', 'nodata'],
  extent: ['extent', 'bbox', 'spatial'],
  transform: ['geoTransform', 'transform'],
};

const CORNERS = [
  ['xmin', 'ymin', 'xmax', 'ymax'],
  ['minx', 'miny', 'maxx', 'maxy'],
  ['west', 'south', 'east', 'north'],
  ['left', 'bottom', 'right', 'top'],
];

/** What an object says about space, and which of its properties said it. */
export function spatialOf(object: JsonObject): { spatial?: Spatial; used: string[] } {
  const used: string[] = [];
  const first = <T>(keys: string[], read: (value: unknown) => T | undefined): T | undefined => {
    const key = keys.find((each) => object[each] !== undefined && read(object[each]) !== undefined);
    if (key !== undefined) used.push(key);
    return key === undefined ? undefined : read(object[key]);
  };
  const transform = first(SPELLINGS.transform, transformOf);
  const [width, height] = [Number(object.columns ?? object.colums), Number(object.rows)];
  const spatial: Spatial = compact({
    crs: first(SPELLINGS.crs, wordsOf),
    geometryType: first(SPELLINGS.geometryType, wordsOf),
    noData: first(SPELLINGS.noData, wordsOf),
    extent:
      first(SPELLINGS.extent, extentOf) ??
      (transform &&
        extentOf([
          transform[0],
          transform[3] + transform[5] * height,
          transform[0] + transform[1] * width,
          transform[3],
        ])),
    bands: unlessEmpty(listOf(object.resources).filter(isObject).filter(isBand).map(bandOf)),
  });
  // "resolution" and "dimensions" are everyday words, so they count only beside a plainly spatial property.
  if (Object.keys(spatial).length === 0 && !transform && !isBand(object)) return { used: [] };
  const resolution = [first(['resolution'], wordsOf), first(['resolution_units'], wordsOf)].filter(Boolean).join(' ');
  const cell =
    transform && [transform[1], transform[5]].map((size) => Number(Math.abs(size).toPrecision(6))).join(' × ');
  const more = {
    resolution: resolution || cell,
    dimensions: first(['dimensions'], wordsOf) ?? (width && height ? `${width} × ${height}` : undefined),
  };
  const all = compact({ ...spatial, ...more });
  return { spatial: Object.keys(all).length > 0 ? all : undefined, used };
}

/** The package describes one spatial file, and its resources are the layers or bands in it. */
export function isSpatialFile(descriptor: JsonObject): boolean {
  return ['gis_class', 'spatial_ref', 'file_type', 'datum', 'projection', 'group_count', 'dataset_count'].some(
    (key) => key in descriptor,
  );
}

function isBand(resource: JsonObject): boolean {
  return (
    resource.format === 'raster' || ['geoTransform', 'relative_path', 'resolution_units'].some((key) => key in resource)
  );
}

function bandOf(resource: JsonObject): NonNullable<Spatial['bands']>[number] {
  const noData = SPELLINGS.noData.map((key) => wordsOf(resource[key])).find(Boolean);
  return compact({
    name: textOf(resource.name) ?? textOf(resource.parameter) ?? '',
    min: textOf(resource.min),
    max: textOf(resource.max),
    noData,
  });
}

function wordsOf(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.map(wordsOf).join(' × ') || undefined;
  if (isObject(value)) return (isObject(value.properties) && textOf(value.properties.name)) || toJson(value);
  // A template's "--describe it here" that nobody filled in.
  return textOf(value)?.startsWith('--') ? undefined : textOf(value);
}

function numbersIn(value: unknown): number[] {
  return (
    typeof value === 'string' ? (value.match(/-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi) ?? []) : listOf(value).flat()
  ).map((item) => (item === null ? Number.NaN : Number(item)));
}

/** GDAL's six numbers: x origin, pixel width, rotation, y origin, rotation, pixel height. */
function transformOf(value: unknown): [number, number, number, number, number, number] | undefined {
  const numbers = isObject(value)
    ? numbersIn([value.xOrigin, value.pixelWidth, 0, value.yOrigin, 0, value.pixelHeight])
    : numbersIn(value);
  return numbers.length === 6 && numbers.every(Number.isFinite)
    ? (numbers as [number, number, number, number, number, number])
    : undefined;
}

function extentOf(value: unknown): Extent | undefined {
  if (isObject(value)) {
    if (value.bbox ?? value.extent) return extentOf(value.bbox ?? value.extent);
    const positions = numbersIn(listOf(value.coordinates).flat(3));
    if (positions.length >= 2 && positions.length < 20_000) {
      const [xs = [], ys = []] = [0, 1].map((side) => positions.filter((_, at) => at % 2 === side));
      return extentOf([Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]);
    }
    const byKey = new Map(Object.entries(value).map(([key, item]) => [key.toLowerCase().replace('_', ''), item]));
    return CORNERS.map((keys) => extentOf(keys.map((key) => byKey.get(key)))).find(Boolean);
  }
  const numbers = numbersIn(value).map((number) => Number(number.toFixed(6)));
  const [west, south, east, north] = numbers as Extent;
  return numbers.length === 4 && numbers.every(Number.isFinite)
    ? [west, Math.min(south, north), east, Math.max(south, north)]
    : undefined;
}
