import type { Position } from '../../model/figure.ts';

/**
 * A path that jumps across the 180th meridian, as paths that can be drawn flat: one that runs on past the edge of the
 * map, and a copy that comes in at the other edge. Any other path stays as it is.
 */
export function acrossAntimeridian(path: Position[], isRing: boolean): Position[][] {
  let turn = 0;
  let side = 0;
  const unwrapped = path.map(([x, y], at): Position => {
    const [before = x, above = y] = path[at - 1] ?? [];
    // An edge from -180 to 180 at one latitude is the side of a box, unless the ring is stitched there.
    const isBoxSide = Math.abs(x - before) === 360 && above === y && (path.length <= 5 || Math.abs(y) > 85);
    if (Math.abs(x - before) > 300 && !isBoxSide) turn += before > x ? 360 : -360;
    side ||= turn;
    return [x + turn, y];
  });
  const [first, last] = [unwrapped[0], unwrapped.at(-1)];
  if (side === 0 || !first || !last) return [path];
  // A ring that does not come back has gone round a pole.
  if (isRing && turn !== 0)
    unwrapped.push([last[0], Math.sign(last[1]) * 90], [first[0], Math.sign(first[1]) * 90], first);
  return [unwrapped, unwrapped.map(([x, y]) => [x - side, y])];
}
