import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import { once } from '../../base/concurrency.ts';
import type { Position } from '../../model/figure.ts';
import { acrossAntimeridian } from '../data/antimeridian.ts';
import type { Detail } from './map.ts';

const outlines = new Map<Detail, Position[][]>();

/** The rings of all countries, from Natural Earth. */
export function outline(detail: Detail): Position[][] {
  return once(outlines, detail, () => {
    const world = createRequire(import.meta.url)(`world-atlas/countries-${detail}.json`);
    const { features } = feature(world, world.objects.countries) as unknown as {
      features: { geometry: { type: string; coordinates: Position[][][] } }[];
    };
    const rings = features.flatMap(
      ({ geometry: { type, coordinates } }) =>
        (type === 'Polygon' ? coordinates : coordinates.flat()) as unknown as Position[][],
    );
    return rings.flatMap((ring) => acrossAntimeridian(ring, true));
  });
}

/** For the browser: each ring as steps of hundredths of a degree. */
export function outlineSteps(detail: Detail): number[][] {
  return outline(detail).map((ring) => {
    const flat = ring.flat().map((degrees) => Math.round(degrees * 100));
    return flat.map((value, at) => value - (flat[at - 2] ?? 0));
  });
}
