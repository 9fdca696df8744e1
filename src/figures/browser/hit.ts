import type { Position, Shape } from '../../model/figure.ts';
import type { Viewport } from '../draw/viewport.ts';

function distanceToSegment([x, y]: Position, [ax, ay]: Position, [bx, by]: Position): number {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay));
}

/** An area that holds the pixel counts as just within reach, so that a point or a line on it wins. */
function distanceTo({ kind, paths }: Shape, pixel: Position, view: Viewport, reach: number): number {
  const [x, y] = pixel;
  let least = Number.POSITIVE_INFINITY;
  let isInside = false;
  for (const path of paths) {
    let last: Position | undefined;
    for (const position of path) {
      const next = view.toPixel(position);
      const from = last ?? next;
      if (kind !== 'area') least = Math.min(least, distanceToSegment(pixel, from, next));
      else if (from[1] > y !== next[1] > y && x < from[0] + ((next[0] - from[0]) * (y - from[1])) / (next[1] - from[1]))
        isInside = !isInside;
      last = next;
    }
  }
  return isInside ? reach : least;
}

/** The shape at a pixel of the picture, or within `reach` of it. */
export function shapeAt(shapes: Shape[], pixel: Position, view: Viewport, reach: number): Shape | undefined {
  let best: Shape | undefined;
  let least = reach;
  for (const shape of shapes) {
    const distance = distanceTo(shape, pixel, view, reach);
    if (distance <= least) [best, least] = [shape, distance];
  }
  return best;
}

export function middleOf({ kind, paths: [path = []] }: Shape): Position {
  if (kind !== 'area') return path[path.length >> 1] ?? [0, 0];
  const mean = (side: 0 | 1): number => path.reduce((sum, position) => sum + position[side], 0) / path.length;
  return [mean(0), mean(1)];
}
