import type { Chart } from '../../model/figure.ts';

/** Defined in the style sheet, once for each theme. */
export const SERIES_COLOURS = Array.from({ length: 12 }, (_, at) => `var(--series-${at + 1})`);

/** The names of a chart's series, in the order of their colours. */
export function seriesOf({ marks }: Chart): string[] {
  return [...new Set(marks.flatMap(({ points }) => points.flatMap(({ series }) => series ?? [])))];
}
