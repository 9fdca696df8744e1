import { isObject, own, tryJson } from '../../base/json.ts';
import type { Position } from '../../model/figure.ts';
import { parseNumber } from './numbers.ts';

/** The list that each kind of GeoJSON object must have. */
const LIST_OF: Record<string, string> = {
  Point: 'coordinates',
  MultiPoint: 'coordinates',
  LineString: 'coordinates',
  MultiLineString: 'coordinates',
  Polygon: 'coordinates',
  MultiPolygon: 'coordinates',
  GeometryCollection: 'geometries',
  FeatureCollection: 'features',
};

export function isGeoJson(value: unknown): boolean {
  if (!isObject(value) || typeof value.type !== 'string') return false;
  if (value.type === 'Feature') return 'properties' in value && (value.geometry === null || isGeoJson(value.geometry));
  const list = own(LIST_OF, value.type);
  return list !== undefined && Array.isArray(value[list]);
}

export function isTopoJson(value: unknown): boolean {
  return isObject(value) && value.type === 'Topology' && isObject(value.objects) && Array.isArray(value.arcs);
}

/** A point as longitude and latitude, in any of the three formats. */
export function parseGeopoint(cell: unknown, format: string | undefined): Position | undefined {
  let pair: unknown;
  if (format === undefined)
    pair = typeof cell === 'string' ? cell.split(',').map((part) => parseNumber(part.trim())) : undefined;
  else {
    const value = typeof cell === 'string' ? tryJson(cell) : cell;
    if (format === 'array') pair = value;
    else if (isObject(value) && Object.keys(value).length === 2) pair = [value.lon, value.lat];
  }
  return Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite) ? (pair as Position) : undefined;
}
