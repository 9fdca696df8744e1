import type { Point, Position } from '../../model/figure.ts';

/** Keeps the ends of a line, and in each of `buckets` stretches its lowest and highest point and one gap. */
export function thinLine(points: Point[], buckets: number): Point[] {
  if (points.length <= buckets * 2) return points;
  const kept = new Set([0, points.length - 1]);
  const size = Math.ceil(points.length / buckets);
  for (let start = 0; start < points.length; start += size) {
    let [low, high, gap] = [-1, -1, -1];
    for (let at = start; at < Math.min(start + size, points.length); at++) {
      const y = points[at]?.y;
      if (y === null) gap = at;
      else {
        if (low < 0 || Number(y) < Number(points[low]?.y)) low = at;
        if (high < 0 || Number(y) > Number(points[high]?.y)) high = at;
      }
    }
    kept.add(low).add(high).add(gap);
  }
  return points.filter((_, at) => kept.has(at));
}

/** Drops the positions of a path that lie within `step` of the one before, and rounds the rest to match. */
export function thinPath(path: Position[], step: number): Position[] {
  const kept: Position[] = [];
  for (const [at, position] of path.entries()) {
    const last = kept.at(-1);
    const isNear = last && Math.abs(position[0] - last[0]) < step && Math.abs(position[1] - last[1]) < step;
    if (!isNear || at === path.length - 1) kept.push(position);
  }
  const digits = Math.min(15, Math.max(0, 1 - Math.floor(Math.log10(step))));
  return kept.map(([x, y]) => [Number(x.toFixed(digits)), Number(y.toFixed(digits))]);
}
