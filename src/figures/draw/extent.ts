import type { Extent, GeoMap, Position, Shape } from '../../model/figure.ts';

/** A declared extent as a map. Nothing if it is not in degrees: a bare rectangle says nothing as a picture. */
export function extentMap(extent: Extent): GeoMap | undefined {
  if (extent.some((value, at) => Math.abs(value) > (at % 2 === 0 ? 180.5 : 90.5))) return undefined;
  const [west, south, east, north] = extent;
  const box = (left: number, right: number): Position[][] => [
    [
      [left, south],
      [right, south],
      [right, north],
      [left, north],
      [left, south],
    ],
  ];
  const boxes = west > east ? [box(west, 180), box(-180, east)] : [box(west, east)];
  const isPoint = west === east && south === north;
  const shapes = boxes.map((paths): Shape => ({ kind: isPoint ? 'point' : 'area', paths, row: 0 }));
  return { kind: 'map', extent, degrees: true, thinned: false, shapes };
}
