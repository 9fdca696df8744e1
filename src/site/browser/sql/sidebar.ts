import { encodePath } from '../../../base/links.ts';
import { sqlName } from '../../../base/markup.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { button, debounced, h } from '../dom.ts';
import { startersFor } from './starters.ts';
import type { PortalTables, SqlPackage, SqlTable } from './tables.ts';

type Search = typeof import('../search/main.ts');

export interface Editor {
  insert(text: string): void;
  run(sql: string): void;
  report(error: unknown): void;
}

const MOST_FOUND = 6;

/** The tables and their columns, the starter queries, and a search for other packages. */
export class Sidebar {
  readonly element: HTMLElement;
  readonly #list = h('div');
  readonly #listed = new Set<string>();
  readonly #tables: PortalTables;
  readonly #editor: Editor;

  constructor(tables: PortalTables, editor: Editor) {
    const { t } = datashelf;
    this.#tables = tables;
    this.#editor = editor;
    const input = h('input', { type: 'search', dir: 'auto', placeholder: t('search.short') });
    const found = h('ul', { class: 'found', 'aria-live': 'polite' });
    input.addEventListener(
      'input',
      debounced(() => void this.#find(input, found).catch(editor.report), 120),
    );
    const finder = h('label', {}, t(tables.own ? 'sql.addPackage' : 'sql.choosePackage'), input);
    this.element = h('aside', { 'aria-label': t('sql.tables') }, this.#list, finder, found);
  }

  /** Lists the packages that have become known. `open` is the slug of the table to unfold. */
  refresh(open?: string): void {
    for (const each of this.#tables.known.values()) {
      if (this.#listed.has(each.slug)) continue;
      this.#listed.add(each.slug);
      this.#list.append(this.#packageOf(each, open ?? each.tables[0]?.setup.slug));
    }
  }

  #packageOf({ slug, title, tables }: SqlPackage, open: string | undefined): HTMLElement {
    const heading = h('h2', { dir: 'auto' }, h('a', { href: datashelf.pageUrl(encodePath(packagePath(slug))) }, title));
    const none = tables.length === 0 && h('p', { class: 'note' }, datashelf.t('sql.noTables'));
    return h('section', {}, heading, none, ...tables.map((table) => this.#tableOf(table, table.setup.slug === open)));
  }

  #tableOf(table: SqlTable, isOpen: boolean): HTMLElement {
    const { t } = datashelf;
    const { name, setup, columns } = table;
    const size = setup.rows === undefined ? '' : t('count.rows', { n: setup.rows });
    const details = h('details', { open: isOpen }, h('summary', {}, h('bdi', {}, name), ' ', h('small', {}, size)));
    const inserter = (text: string): HTMLElement => button('name', text, () => this.#editor.insert(sqlName(text)));
    const fill = (): void => {
      if (!details.open || details.childElementCount > 1) return;
      const starters = startersFor(table, this.#tables).map(({ title, sql }) =>
        button('button small', title, () => this.#editor.run(sql)),
      );
      const items = columns.map((column, at) => h('li', {}, inserter(column), h('small', {}, setup.fields[at]?.type)));
      details.append(h('ul', {}, ...items), h('div', { class: 'actions' }, ...starters));
    };
    details.addEventListener('toggle', fill);
    fill();
    return details;
  }

  async #find(input: HTMLInputElement, found: HTMLElement): Promise<void> {
    const text = input.value;
    if (text.trim() === '') return found.replaceChildren();
    const { search } = await datashelf.load<Search>('search');
    const results = await (await search({ text, chosen: {}, sort: 'relevance' }, false)).first(MOST_FOUND);
    if (text !== input.value) return;
    const add = async (slug: string): Promise<void> => {
      await this.#tables.package(slug);
      this.refresh();
      input.value = '';
      found.replaceChildren();
      this.#list.lastElementChild?.querySelector('summary')?.focus();
    };
    const items = results.flatMap((result) =>
      'card' in result
        ? h(
            'li',
            {},
            button('name', result.card.title, () => void add(result.card.slug).catch(this.#editor.report)),
          )
        : [],
    );
    found.replaceChildren(...(items.length > 0 ? items : [h('li', {}, datashelf.t('search.none'))]));
  }
}
