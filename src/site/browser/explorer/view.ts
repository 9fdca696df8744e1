import type { Crs } from '../../../model/table.ts';
import { button, debounced, h } from '../dom.ts';
import { downloadRows, ROW_FORMATS } from '../download/rows.ts';
import { ChartPanel } from './chart-panel.ts';
import { Grid, type LinkOf } from './grid.ts';
import { letOthersRun } from './load.ts';
import { MapPanel } from './map-panel.ts';
import type { ExplorerState } from './state.ts';
import type { Table } from './table.ts';

export interface ViewOptions {
  /** For the files that it downloads. */
  name: string;
  state: ExplorerState;
  onState(state: ExplorerState): void;
  report(error: unknown): void;
  linkOf?: LinkOf;
  map?: { crs?: Crs };
  /** More for the toolbar. */
  tools?: HTMLElement[];
}

export interface TableView {
  element: HTMLElement;
  update(): Promise<void>;
}

/** A table in memory with its filters, chart, map and downloads. The explorer shows a file so, and SQL a result. */
export function tableView(
  table: Table,
  { name, state, onState, report, linkOf, map, tools = [] }: ViewOptions,
): TableView {
  const { t } = datashelf;
  const { selection } = state;
  const status = h('span', { role: 'status' });
  let order: Uint32Array = new Uint32Array();

  const redraw = async (): Promise<void> => {
    onState({ selection, chart: chartPanel.choice });
    await Promise.all([chartPanel.draw(order), mapPanel?.draw(order)]).catch(report);
  };
  let prepared = 0;
  const update = async (): Promise<void> => {
    // One column at a time, so that typing goes on while a large table is made searchable.
    for (; selection.text !== '' && prepared < table.fields.length; await letOthersRun()) table.texts(prepared++);
    order = table.select(selection);
    grid.show(order, selection.sort);
    status.textContent = t('explorer.count', { shown: order.length, n: table.rows.length });
    await redraw();
  };
  const updateSoon = debounced(update, 150);
  const grid = new Grid(table, selection, (isTyping) => (isTyping ? updateSoon() : update()), linkOf);
  const chartPanel = new ChartPanel(table, state.chart, redraw);
  const mapPanel = map && new MapPanel(table, map.crs, report);

  const find = h('input', {
    type: 'search',
    dir: 'auto',
    value: selection.text,
    'aria-label': t('explorer.find'),
    placeholder: t('explorer.find'),
  });
  find.addEventListener('input', () => {
    selection.text = find.value;
    updateSoon();
  });
  const switchFor = (panel: HTMLElement, text: string): HTMLElement => {
    const trigger = button('button', text, () => {
      trigger.ariaExpanded = String(!panel.toggleAttribute('hidden'));
      void redraw();
    });
    trigger.ariaExpanded = String(!panel.hidden);
    return trigger;
  };
  const downloads = ROW_FORMATS.map((format) => {
    const text = format === 'xlsx' ? format : format.toUpperCase();
    const trigger = button('button', text, () => void downloadRows(table, order, name, format).catch(report));
    return Object.assign(trigger, { ariaLabel: `${t('explorer.download')}: ${text}` });
  });
  const toolbar = h(
    'div',
    { class: 'toolbar' },
    find,
    status,
    switchFor(chartPanel.element, t('explorer.chart')),
    mapPanel && switchFor(mapPanel.element, t('figure.map')),
    h('div', { class: 'downloads' }, h('span', { 'aria-hidden': 'true' }, '↓'), ...downloads),
    ...tools,
  );
  const help = h('p', { class: 'note' }, t('explorer.help'));
  return {
    element: h('div', { class: 'explorer' }, toolbar, chartPanel.element, mapPanel?.element, grid.element, help),
    update,
  };
}
