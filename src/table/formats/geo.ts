import { feature } from 'topojson-client';
import { messageOf, ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, listOf, objectOf, own } from '../../base/json.ts';
import { quote } from '../../base/text.ts';
import type { ReadPlan } from '../../model/table.ts';
import { isGeoJson } from '../types/geo.ts';
import { inBatches, type Records } from './reader.ts';

/** Learns the columns of some features: an id if they have one, their properties, and then the geometry. */
export class FeatureShape {
  readonly #names = new Set<string>();
  #hasId = false;
  #count = 0;

  see(item: unknown): void {
    this.#count++;
    if (!isObject(item))
      throw new ReadError('failed', `Feature ${this.#count} is ${quote(item)}, not an object. Remove it.`);
    for (const name of Object.keys(propertiesOf(item))) this.#names.add(name);
    this.#hasId ||= item.id !== undefined;
  }

  /** How the features of this document become rows. */
  reader(
    plan: ReadPlan,
    document: JsonObject,
  ): Pick<Records, 'keys' | 'geo' | 'crs'> & { toRecord(item: unknown): unknown[] } {
    const keys = [...this.#names];
    const hasId = this.#hasId && !this.#names.has('id');
    let geometry = plan.geometryColumn ?? 'geometry';
    while (this.#names.has(geometry)) geometry = `_${geometry}`;
    const crs = isObject(document.crs) && isObject(document.crs.properties) ? document.crs.properties.name : undefined;
    return {
      keys: [...(hasId ? ['id'] : []), ...keys, geometry],
      geo: { format: document.type === 'Topology' ? 'topojson' : 'geojson' },
      crs: typeof crs === 'string' && crs !== '' ? { name: crs } : undefined,
      toRecord(item) {
        const known = objectOf(item);
        const properties = propertiesOf(known);
        const cells = keys.map((key) => own(properties, key) ?? null);
        return [...(hasId ? [known.id ?? null] : []), ...cells, known.geometry ?? null];
      },
    };
  }
}

/** The features of a whole GeoJSON or TopoJSON document as rows. Nothing for other JSON. */
export function geoRecords(document: JsonObject, plan: ReadPlan): Iterable<Records> | undefined {
  const isTopology = document.type === 'Topology' && isObject(document.objects);
  if (!isTopology && !isGeoJson(document)) return undefined;
  const features = (isTopology ? layersOf(document) : [document]).flatMap(featuresOf);
  const shape = new FeatureShape();
  for (const item of features) shape.see(item);
  const { toRecord, ...shared } = shape.reader(plan, document);
  return inBatches(features, toRecord, shared);
}

function layersOf(topology: JsonObject): JsonObject[] {
  const convert = feature as (topology: unknown, layer: unknown) => unknown;
  try {
    return Object.values(topology.objects as JsonObject).map((layer) => convert(topology, layer) as JsonObject);
  } catch (error) {
    throw new ReadError('failed', `The TopoJSON cannot be turned into shapes (${messageOf(error)}). Export it again.`);
  }
}

function featuresOf(item: JsonObject): unknown[] {
  if (item.type === 'FeatureCollection') return listOf(item.features);
  return [item.type === 'Feature' ? item : { geometry: item }];
}

function propertiesOf(item: JsonObject): JsonObject {
  return objectOf(item.properties);
}
