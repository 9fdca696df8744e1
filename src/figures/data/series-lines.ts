import type { Mark, Series } from '../../model/figure.ts';

export function linesOf(chosen: Series[]): Mark {
  return {
    type: 'line',
    style: {},
    points: chosen.flatMap(({ name, points }) => points.map(([x, y]) => ({ x, y, series: name }))),
  };
}
