import { messageOf } from '../../../base/errors.ts';
import { encodePath } from '../../../base/links.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { CONTENTS_FILE, type PackageContents, type TableSetup } from '../../browser-files.ts';
import { button, copy, h, setQuery } from '../dom.ts';
import { siteJson } from '../site-json.ts';
import { keyLinks } from './key-links.ts';
import { loadTable, Refusal } from './load.ts';
import { paramsOf, readState } from './state.ts';
import type { Table } from './table.ts';
import { type TableView, tableView } from './view.ts';

const preview = document.querySelector('[data-preview]') as HTMLElement;
const notice = h('p', { class: 'notice calm', role: 'status' });
let explorer: TableView | undefined;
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
    const progress = (rows: number): void => notice.replaceChildren(t('explorer.loading', { n: rows }));
    isLoading = true;
    notice.className = 'notice calm';
    preview.before(notice);
    progress(0);
    try {
      const setup = await setupFor(trigger.dataset);
      explorer = explorerOf(await loadTable(setup, progress), setup, trigger.dataset.explore ?? '');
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
  // The explorer has a map of its own, which follows its filters.
  document.querySelector('#figures:has(.map:only-of-type)')?.toggleAttribute('hidden', opens);
  trigger.textContent = t(opens ? 'explorer.close' : 'explorer.open');
  if (opens) await explorer.update();
  else setQuery(new URLSearchParams());
}

/** It is in the page, unless the table is so wide that it would weigh the page down. */
async function setupFor({ explore = '', table }: DOMStringMap): Promise<TableSetup> {
  if (table === undefined) return JSON.parse(document.getElementById('explorer-setup')?.textContent ?? '');
  const { tables } = await siteJson<PackageContents>(encodePath(packagePath(explore) + CONTENTS_FILE));
  const setup = tables.find(({ slug }) => slug === table);
  if (!setup) throw new Error(`${CONTENTS_FILE} lacks the table`);
  return setup;
}

function explorerOf(table: Table, { slug, references, hasMap, crs }: TableSetup, ownPackage: string): TableView {
  const names = table.fields.map((field) => field.name);
  return tableView(table, {
    name: slug,
    state: readState(new URLSearchParams(location.search), names),
    onState: (state) => setQuery(paramsOf(state, names)),
    report,
    linkOf: keyLinks(table, references, ownPackage),
    map: hasMap ? { crs } : undefined,
    tools: [button('button', datashelf.t('explorer.share'), (trigger) => copy(location.href, trigger))],
  });
}
