import { messageOf } from '../../../base/errors.ts';
import { csvLine } from '../../../base/markup.ts';
import { textIn } from '../../../table/cell-text.ts';
import type { ExplorerSetup } from '../../explorer-setup.ts';
import { button, copy, debounced, h, setQuery } from '../dom.ts';
import { ChartPanel } from './chart-panel.ts';
import { Grid } from './grid.ts';
import { breathe, loadTable, Refusal } from './load.ts';
import { paramsOf, readState } from './state.ts';
import type { Table } from './table.ts';

const preview = document.querySelector('[data-preview]') as HTMLElement;
const notice = h('p', { class: 'notice calm', role: 'status' });
let explorer: { element: HTMLElement; update(): Promise<void> } | undefined;
let isLoading = false;

function report(error: unknown): void {
  notice.className = 'notice';
  notice.textContent =
    error instanceof Refusal ? error.message : datashelf.t('explorer.failed', { reason: messageOf(error) });
  preview.before(notice);
}

/** Switches between the preview and the whole table, which is loaded the first time. If that fails, the preview stays. */
export async function toggle(trigger: HTMLButtonElement): Promise<void> {
  const { t } = datashelf;
  if (isLoading) return;
  if (!explorer) {
    const setup: ExplorerSetup = JSON.parse(document.getElementById('explorer-setup')?.textContent ?? '');
    const progress = (rows: number): void => notice.replaceChildren(t('explorer.loading', { n: rows }));
    isLoading = true;
    notice.className = 'notice calm';
    preview.before(notice);
    progress(0);
    try {
      explorer = explorerOf(await loadTable(setup, progress), setup.name);
    } catch (error) {
      return report(error);
    } finally {
      isLoading = false;
    }
    notice.remove();
    preview.after(explorer.element);
  }
  const opens = !preview.hidden;
  preview.hidden = opens;
  explorer.element.hidden = !opens;
  trigger.textContent = t(opens ? 'explorer.close' : 'explorer.open');
  if (opens) await explorer.update();
  else setQuery(new URLSearchParams());
}

function explorerOf(table: Table, name: string): NonNullable<typeof explorer> {
  const { t } = datashelf;
  const names = table.fields.map((field) => field.name);
  const { selection, chart } = readState(new URLSearchParams(location.search), names);
  const status = h('span', { role: 'status' });
  let order: Uint32Array = new Uint32Array();

  const remember = (): void => setQuery(paramsOf({ selection, chart: panel.choice }, names));
  const redraw = (): Promise<void> => {
    remember();
    return panel.draw(order).catch(report);
  };
  let prepared = 0;
  const update = async (): Promise<void> => {
    // One column at a time, so that typing goes on while a large table is made searchable.
    for (; selection.text !== '' && prepared < names.length; await breathe()) table.texts(prepared++);
    order = table.select(selection);
    grid.show(order, selection.sort);
    status.textContent = t('explorer.count', { shown: order.length, n: table.rows.length });
    await redraw();
  };
  const updateSoon = debounced(update, 150);
  const grid = new Grid(table, selection, (isTyping) => (isTyping ? updateSoon() : update()));
  const panel = new ChartPanel(table, chart, redraw);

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
  const charter = button('button', t('explorer.chart'), () => {
    charter.ariaExpanded = String(!panel.element.toggleAttribute('hidden'));
    void redraw();
  });
  charter.ariaExpanded = String(!!chart);
  const toolbar = h(
    'div',
    { class: 'toolbar' },
    find,
    status,
    charter,
    button('button', t('explorer.download'), () => download(table, order, name)),
    button('button', t('explorer.share'), (trigger) => copy(location.href, trigger)),
  );
  return {
    element: h(
      'div',
      { class: 'explorer' },
      toolbar,
      panel.element,
      grid.element,
      h('p', { class: 'note' }, t('explorer.help')),
    ),
    update,
  };
}

function download({ fields, rows }: Table, order: Uint32Array, name: string): void {
  const lines = Array.from(order, (row) => csvLine(fields.map((field, column) => textIn(field, rows[row]?.[column]))));
  // Without the byte order mark, Excel would not read it as UTF-8.
  const href = URL.createObjectURL(
    new Blob([`\uFEFF${csvLine(fields.map((field) => field.name))}${lines.join('')}`], { type: 'text/csv' }),
  );
  h('a', { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
