import { columnKeys } from '../../../fields/fields.ts';
import type { ChartChoice } from './chart-panel.ts';
import type { Selection } from './table.ts';

export interface ExplorerState {
  selection: Selection;
  chart?: ChartChoice;
}

export function readState(params: URLSearchParams, names: string[]): ExplorerState {
  const keys = columnKeys(names);
  const columnOf = (name: string): number | undefined =>
    keys.includes(params.get(name) ?? '') ? keys.indexOf(params.get(name) ?? '') : undefined;
  const [column, x] = [columnOf('sort'), columnOf('x')];
  return {
    selection: {
      text: params.get('q') ?? '',
      filters: keys.map((key) => params.get(`f.${key}`) ?? ''),
      sort: column === undefined ? undefined : { column, descending: params.get('order') === 'desc' },
    },
    chart: x === undefined ? undefined : { x, y: columnOf('y') },
  };
}

export function paramsOf(
  { selection: { text, filters, sort }, chart }: ExplorerState,
  names: string[],
): URLSearchParams {
  const keys = columnKeys(names);
  const pairs = [
    ['explore', '1'],
    ['q', text],
    ...filters.map((filter, at) => [`f.${keys[at]}`, filter]),
    ['sort', keys[sort?.column ?? -1]],
    ['order', sort?.descending ? 'desc' : ''],
    ['x', keys[chart?.x ?? -1]],
    ['y', keys[chart?.y ?? -1]],
  ];
  return new URLSearchParams(pairs.filter((pair): pair is string[] => !!pair[1]));
}
