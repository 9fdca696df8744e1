import { escapeMarkup } from '../../base/markup.ts';
import type { GeoMap } from '../../model/figure.ts';
import { mapMarkup } from './map.ts';
import { outline } from './outline.ts';
import { viewportOf } from './viewport.ts';

export function mapSvg(map: GeoMap, label: string): string {
  const view = viewportOf(map);
  const { width, height } = view;
  return `<svg class="plot" role="img" aria-label="${escapeMarkup(label)}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${mapMarkup(map, view, outline)}</svg>`;
}
