import { messageOf } from '../../../base/errors.ts';
import { button, copy, h, setQuery } from '../dom.ts';
import { save } from '../download/save.ts';
import { Refusal } from '../explorer/load.ts';
import { readState } from '../explorer/state.ts';
import { tableView } from '../explorer/view.ts';
import { SqlError, Stopped } from './connection.ts';
import { explain } from './explain.ts';
import { tableOf } from './result.ts';
import { Session } from './session.ts';
import { Sidebar } from './sidebar.ts';
import { startersFor } from './starters.ts';
import { PortalTables } from './tables.ts';

class SqlPage {
  readonly element: HTMLElement;
  readonly #tables: PortalTables;
  readonly #session: Session;
  readonly #sidebar: Sidebar;
  readonly #editor = h('textarea', {
    rows: 7,
    spellcheck: 'false',
    autocapitalize: 'off',
    dir: 'ltr',
    'aria-label': datashelf.t('sql.query'),
  });
  readonly #status = h('span', { role: 'status' });
  readonly #problem = h('div', { role: 'alert' });
  readonly #notes = h('div');
  readonly #result = h('div');
  readonly #stop: HTMLButtonElement;
  #isBusy = false;

  constructor(own: string) {
    const { t } = datashelf;
    this.#tables = new PortalTables(own);
    this.#session = new Session(this.#tables, (text) => this.#status.replaceChildren(text));
    this.#sidebar = new Sidebar(this.#tables, {
      insert: (text) => {
        this.#editor.setRangeText(text, this.#editor.selectionStart, this.#editor.selectionEnd, 'end');
        this.#editor.focus();
      },
      run: (sql) => {
        this.#editor.value = sql;
        this.#editor.focus();
        void this.#run();
      },
      report: (error) => this.#report(error),
    });
    this.#editor.addEventListener(
      'keydown',
      ({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && this.#run(),
    );
    const run = button('button primary', t('sql.run'), () => void this.#run());
    run.title = 'Ctrl+Enter';
    this.#stop = button('button', t('sql.stop'), () => {
      this.#session.stop();
      run.focus();
    });
    this.#stop.hidden = true;
    const share = button('button', t('explorer.share'), (trigger) => {
      this.#remember();
      void copy(location.href, trigger);
    });
    const file = own !== '' && button('button', t('sql.file'), () => void this.#saveFile());
    const toolbar = h('div', { class: 'toolbar' }, run, this.#stop, this.#status, share, file);
    const main = h(
      'div',
      {},
      this.#editor,
      toolbar,
      this.#problem,
      this.#notes,
      this.#result,
      h('p', { class: 'note' }, t('sql.help')),
    );
    this.element = h('div', { class: 'sql' }, main, this.#sidebar.element);
  }

  /** A query from the address is only shown: a stranger's link must not make the browser load or compute anything. */
  async open(params: URLSearchParams): Promise<void> {
    const shared = params.get('sql');
    this.#editor.value = shared ?? '';
    if (shared) this.#status.textContent = datashelf.t('sql.notRun');
    if (this.#tables.own === '') return;
    const { tables } = await this.#tables.package(this.#tables.own);
    const first = tables.find(({ setup }) => setup.slug === params.get('table')) ?? tables[0];
    this.#sidebar.refresh(first?.setup.slug);
    if (first && this.#editor.value === '') this.#editor.value = startersFor(first, this.#tables)[0]?.sql ?? '';
  }

  #remember(): void {
    const { own } = this.#tables;
    setQuery(new URLSearchParams({ ...(own && { package: own }), sql: this.#editor.value }));
  }

  #run(): Promise<void> {
    const { t } = datashelf;
    return this.#work(async () => {
      this.#remember();
      this.#result.replaceChildren();
      const result = await this.#session.query(this.#editor.value);
      if (result.columns.length === 0) return t('sql.noResult');
      const view = tableView(tableOf(result), {
        name: this.#tables.own || 'query',
        state: readState(new URLSearchParams(), result.columns),
        onState() {},
        report: (error) => this.#report(error),
      });
      this.#result.replaceChildren(view.element);
      await view.update();
      return t(result.isCut ? 'sql.cut' : 'count.rows', { n: result.rows.length });
    });
  }

  #saveFile(): Promise<void> {
    return this.#work(async () => {
      save(`${this.#tables.own}.sqlite`, 'application/vnd.sqlite3', [new Uint8Array(await this.#session.file())]);
      return '';
    });
  }

  /** `task` gives the status to end with. */
  async #work(task: () => Promise<string>): Promise<void> {
    const { t } = datashelf;
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#stop.hidden = false;
    this.#problem.replaceChildren();
    try {
      this.#status.textContent = await task();
    } catch (error) {
      this.#status.textContent = error instanceof Stopped ? t('sql.stopped') : '';
      if (!(error instanceof Stopped)) this.#report(error);
      // Anything but a refused query may have left the worker halfway.
      if (!(error instanceof SqlError)) this.#session.stop();
    } finally {
      this.#isBusy = false;
      this.#stop.hidden = true;
    }
    this.#sidebar.refresh();
    const notes = this.#session.misfits.map(({ table, column, count, first }) =>
      h('li', {}, t(column === undefined ? 'sql.extraCells' : 'sql.misfits', { table, column, n: count, ...first })),
    );
    notes.push(...this.#session.textColumns.map((place) => h('li', {}, t('sql.asText', place))));
    this.#notes.replaceChildren(notes.length > 0 ? h('ul', { class: 'notice calm' }, ...notes) : '');
  }

  #report(error: unknown): void {
    let text = datashelf.t('explorer.failed', { reason: messageOf(error) });
    if (error instanceof Refusal) text = error.message;
    if (error instanceof SqlError) text = explain(error.message, this.#tables.all);
    this.#problem.replaceChildren(h('p', { class: 'notice' }, text));
  }
}

export async function sqlPage(container: HTMLElement): Promise<void> {
  const params = new URLSearchParams(location.search);
  const page = new SqlPage(params.get('package')?.replace(/[/.\\]/g, '') ?? '');
  container.append(page.element);
  await page.open(params);
}
