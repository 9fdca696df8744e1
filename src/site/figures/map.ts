import { createRequire } from 'node:module';
import * as Plot from '@observablehq/plot';
import { feature } from 'topojson-client';
import { acrossAntimeridian } from '../../base/antimeridian.ts';
import { once } from '../../base/concurrency.ts';
import type { Extent, GeoMap, Position } from '../../model/figure.ts';

const WIDTH = 760;
const outlines = new Map<string, Position[][]>();

/** The rings of all countries, from Natural Earth. */
function outline(scale: '110m' | '50m'): Position[][] {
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

/** The part of the plane to show: the data with some room around it, in the shape of the picture. */
function frameOf({ extent, degrees }: GeoMap): { frame: Extent; height: number } {
  // An extent whose west is east of its east crosses the 180th meridian.
  const [west, south, east, north] = extent[0] > extent[2] ? [-180, extent[1], 180, extent[3]] : extent;
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  const squeeze = degrees && east - west < 180 ? Math.cos((Math.min(Math.abs(y), 70) * Math.PI) / 180) : 1;
  const least = east === west && north === south ? 8 : 0;
  const [wide, tall] = [Math.max((east - west) * squeeze, least) * 1.16, Math.max(north - south, least / 2) * 1.16];
  if (degrees && wide > 300) return { frame: [-180, -90, 180, 90], height: WIDTH / 2 };
  const height = Math.round(Math.min(480, Math.max(300, (WIDTH * tall) / wide)));
  const perPixel = Math.max(wide / WIDTH, tall / height);
  const [halfWide, halfTall] = [(WIDTH * perPixel) / squeeze / 2, (height * perPixel) / 2];
  return { frame: [x - halfWide, y - halfTall, x + halfWide, y + halfTall], height };
}

/** Draws on a flat plane, where it makes no difference which way a ring winds. */
export function plotMap(map: GeoMap, document: Document): Element {
  const {
    frame: [west, south, east, north],
    height,
  } = frameOf(map);
  const toPixel = ([x, y]: Position): Position => [
    ((x - west) / (east - west)) * WIDTH,
    ((north - y) / (north - south)) * height,
  ];
  const paths = (list: Position[][]): Position[][] => list.map((path) => path.map(toPixel));
  const land = map.degrees
    ? paths(outline(east - west > 50 ? '110m' : '50m'))
        .map((ring) => coarse(ring, height))
        .filter((ring) => ring.length > 3)
    : [];
  const shapes = (type: string, list: unknown[], className: string): Plot.Markish =>
    list.length > 0 ? Plot.geo([{ type, coordinates: list }], { className }) : null;
  return Plot.plot({
    document,
    width: WIDTH,
    height,
    margin: 0,
    projection: { type: 'identity', clip: false },
    marks: [
      shapes('MultiLineString', land, 'land'),
      shapes('MultiPolygon', map.polygons.map(paths), 'areas'),
      shapes('MultiLineString', paths(map.lines), 'routes'),
      // A line of no length with round ends is a dot, in a fraction of the markup.
      shapes(
        'MultiLineString',
        paths(map.points.map((point) => [point, point])),
        map.points.length > 300 ? 'crowd' : 'places',
      ),
    ],
  });
}

/** A ring in whole pixels, with what lies outside the picture pressed flat against its edge. */
function coarse(ring: Position[], height: number): Position[] {
  const clamp = (value: number, most: number): number => Math.round(Math.min(Math.max(value, -WIDTH), most + WIDTH));
  if (
    ([0, 1] as const).some(
      (side) => ring.every((at) => at[side] < 0) || ring.every((at) => at[side] > (side === 0 ? WIDTH : height)),
    )
  )
    return [];
  const kept: Position[] = [];
  for (const [x, y] of ring) {
    const next: Position = [clamp(x, WIDTH), clamp(y, height)];
    const last = kept.at(-1);
    const isFar = Math.max(-x, -y, x - WIDTH, y - height) > 80;
    if (!last || Math.abs(next[0] - last[0]) + Math.abs(next[1] - last[1]) >= (isFar ? 60 : 3)) kept.push(next);
  }
  return kept.length > 2 ? [...kept, kept[0] as Position] : [];
}
