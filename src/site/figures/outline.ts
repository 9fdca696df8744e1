import { createRequire } from 'node:module';
import { feature } from 'topojson-client';
import { acrossAntimeridian } from '../../base/antimeridian.ts';
import { once } from '../../base/concurrency.ts';
import type { Extent, Position } from '../../model/figure.ts';

/** A part of the plane, and the picture that shows it. */
export interface Viewport {
  frame: Extent;
  width: number;
  height: number;
  toPixel(position: Position): Position;
}

type Scale = '110m' | '50m';

const outlines = new Map<Scale, Position[][]>();

/** The rings of all countries, from Natural Earth. */
function outline(scale: Scale): Position[][] {
  return once(outlines, scale, () => {
    const world = createRequire(import.meta.url)(`world-atlas/countries-${scale}.json`);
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

/** The land in a viewport, in whole pixels. What lies well outside it is drawn only roughly. */
export function landIn({ frame, width, height, toPixel }: Viewport, scale: Scale): Position[][] {
  const isBeside = (ring: Position[], side: 0 | 1): boolean =>
    ring.every((at) => at[side] < (frame[side] as number)) ||
    ring.every((at) => at[side] > (frame[side + 2] as number));
  return outline(scale).flatMap((ring) => {
    const kept: Position[] = [];
    for (const [x, y] of isBeside(ring, 0) || isBeside(ring, 1) ? [] : ring.map(toPixel)) {
      const last = kept.at(-1);
      const step = Math.max(3, Math.max(-x, -y, x - width, y - height) / 2);
      if (!last || Math.abs(x - last[0]) + Math.abs(y - last[1]) >= step) kept.push([Math.round(x), Math.round(y)]);
    }
    return kept.length > 2 ? [[...kept, kept[0] as Position]] : [];
  });
}
