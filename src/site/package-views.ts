import type { Figure } from '../model/figure.ts';
import type { Package, Resource } from '../model/package.ts';
import type { Renderer } from './renderer.ts';

export interface PlacedFigure {
  figure: Figure;
  resource?: Resource;
  /** Its place in its resource's file of figures. */
  position: number;
}

/** A package's views. Without any, the first figure that one of its first tables has of its own. */
export function viewsOf({ views, resources }: Package, renderer: Renderer): PlacedFigure[] {
  if (views.length === 0) {
    const resource = resources.slice(0, 3).find(({ hasFigure }) => hasFigure);
    const [figure] = renderer.detail(resource?.detail)?.figures ?? [];
    return figure ? [{ figure, resource, position: 0 }] : [];
  }
  return views.flatMap((view) => {
    const resource = resources[view.resource ?? -1];
    if ('figure' in view) return [{ figure: view.figure, resource, position: 0 }];
    const figure = renderer.detail(resource?.detail)?.views[view.index];
    return figure ? [{ figure, resource, position: view.index }] : [];
  });
}
