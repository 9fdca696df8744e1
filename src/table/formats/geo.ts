import { feature } from 'topojson-client';
import { messageOf, ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, listOf, own, textOf } from '../../base/json.ts';
import type { ReadPlan } from '../../model/table.ts';
import { isGeoJson } from '../types/geo.ts';
import { inBatches, type Records } from './reader.ts';

/** The features of a GeoJSON or TopoJSON document as rows: properties, then the geometry. Nothing for other JSON. */
export function geoRecords(document: JsonObject, plan: ReadPlan): Iterable<Records> | undefined {
  const isTopology = document.type === 'Topology' && isObject(document.objects);
  if (!isTopology && !isGeoJson(document)) return undefined;
  const features = (isTopology ? layersOf(document) : [document]).flatMap(featuresOf);
  const names = new Set(features.flatMap((item) => Object.keys(propertiesOf(item))));
  const hasId = !names.has('id') && features.some((item) => item.id !== undefined);
  let geometry = plan.geometryColumn ?? 'geometry';
  while (names.has(geometry)) geometry = `_${geometry}`;
  const keys = [...names];
  const crs =
    isObject(document.crs) && isObject(document.crs.properties) ? textOf(document.crs.properties.name) : undefined;
  return inBatches(
    features,
    (item) => [
      ...(hasId ? [item.id ?? null] : []),
      ...keys.map((key) => own(propertiesOf(item), key) ?? null),
      item.geometry ?? null,
    ],
    { keys: [...(hasId ? ['id'] : []), ...keys, geometry], geo: { format: isTopology ? 'topojson' : 'geojson', crs } },
  );
}

function layersOf(topology: JsonObject): JsonObject[] {
  const convert = feature as (topology: unknown, layer: unknown) => unknown;
  try {
    return Object.values(topology.objects as JsonObject).map((layer) => convert(topology, layer) as JsonObject);
  } catch (error) {
    throw new ReadError('failed', `The TopoJSON cannot be turned into shapes (${messageOf(error)}). Export it again.`);
  }
}

function featuresOf(item: JsonObject): JsonObject[] {
  if (item.type === 'FeatureCollection') return listOf(item.features).filter(isObject);
  return [item.type === 'Feature' ? item : { geometry: item }];
}

function propertiesOf(item: JsonObject): JsonObject {
  return isObject(item.properties) ? item.properties : {};
}
