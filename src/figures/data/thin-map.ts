import type { GeoMap, Position, Shape } from '../../model/figure.ts';
import { thinPath } from './thin.ts';

const MOST_POINTS = 3000;
const MOST_VERTICES = 7000;

function evenly<T>(items: T[], most: number): T[] {
  return items.filter((_, at) => at % Math.ceil(items.length / most) === 0);
}

const startOf = ({ paths }: Shape): Position => paths[0]?.[0] ?? [0, 0];

/** Points that would be drawn on top of each other go first, so that lone ones stay. */
function thinPoints(all: Shape[], span: number): Shape[] {
  let points = all;
  for (let cell = span / 1000; points.length > MOST_POINTS; cell *= 1.5) {
    const cellOf = (point: Shape): string =>
      startOf(point)
        .map((value) => Math.floor(value / cell))
        .join();
    points = [...new Map(points.map((point) => [cellOf(point), point])).values()];
  }
  // With the digits that zooming in needs.
  return points.map((point) => ({ ...point, kind: 'point', paths: [thinPath([startOf(point)], span / 50_000)] }));
}

function thinOutlines(all: Shape[], span: number): Shape[] {
  for (let step = span / 700; ; step *= 1.4) {
    const kept = all
      .map((shape) => {
        const fewest = shape.kind === 'area' ? 4 : 2;
        return {
          ...shape,
          paths: shape.paths.map((path) => thinPath(path, step)).filter(({ length }) => length >= fewest),
        };
      })
      .filter(({ paths }) => paths.length > 0);
    const vertices = kept.reduce((sum, { paths }) => sum + paths.flat().length, 0);
    if (vertices <= MOST_VERTICES || step > span / 200) return evenly(kept, MOST_VERTICES);
  }
}

/** A map that is small enough for a page. `cellsOf` gives what a row of the table says of its shapes. */
export function thinMap(map: GeoMap, labels: string[], cellsOf: (row: number) => string[]): GeoMap {
  const [west, south, east, north] = map.extent;
  const span = Math.max(east - west, north - south) || 1;
  const outlines = thinOutlines(
    map.shapes.filter(({ kind }) => kind !== 'point'),
    span,
  );
  // Shapes too small to have an outline at this scale, such as buildings across a country, become points.
  const points = thinPoints(outlines.length > 0 ? map.shapes.filter(({ kind }) => kind === 'point') : map.shapes, span);
  const kept = [...outlines, ...points];
  const positions = new Map([...new Set(kept.map(({ row }) => row))].map((row, at) => [row, at]));
  return {
    ...map,
    shapes: kept.map((shape) => ({ ...shape, row: positions.get(shape.row) ?? 0 })),
    properties: { labels, rows: [...positions.keys()].map(cellsOf) },
    thinned: kept.length < map.shapes.length,
  };
}
