import type { Figure } from '../model/figure.ts';
import type { Package, Resource } from '../model/package.ts';
import type { Renderer } from './renderer.ts';

/** A package's views. Without any, the first figure that one of its first tables has of its own. */
export function viewsOf({ views, resources }: Package, renderer: Renderer): { figure: Figure; resource?: Resource }[] {
  if (views.length === 0) {
    const resource = resources.slice(0, 3).find(({ hasFigure }) => hasFigure);
    return (renderer.detail(resource?.detail)?.figures.slice(0, 1) ?? []).map((figure) => ({ figure, resource }));
  }
  return views.flatMap((view) => {
    const resource = resources[view.resource ?? -1];
    const figure = 'figure' in view ? view.figure : renderer.detail(resource?.detail)?.views[view.index];
    return figure ? [{ figure, resource }] : [];
  });
}
