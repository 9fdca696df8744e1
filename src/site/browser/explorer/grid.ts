import { clip } from '../../../base/text.ts';
import { unitText } from '../../../fields/units.ts';
import { shownText } from '../../../table/cell-text.ts';
import { isNumeric } from '../../html/preview.ts';
import { button, h } from '../dom.ts';
import type { Selection, Table } from './table.ts';

/** As in the style sheet. */
const ROW_HEIGHT = 30;
const ROWS_DRAWN = 40;
const ROWS_ABOVE = 8;
/** Browsers cap an element's height, so past this a pixel of scrolling moves by more than a pixel of rows. */
const TALLEST = 12_000_000;

const COMMONEST = 20;

/** Where a cell leads, if anywhere. */
export type LinkOf = (cells: unknown[], column: number) => string | undefined;

/** A table of any length, of which only the rows in view are in the page. */
export class Grid {
  readonly element: HTMLElement;
  readonly #table: Table;
  readonly #heads: HTMLElement[];
  readonly #body = h('tbody');
  #order: Uint32Array = new Uint32Array();
  #drawn = '';

  readonly #linkOf: LinkOf | undefined;

  constructor(table: Table, selection: Selection, onChange: (isTyping: boolean) => void, linkOf?: LinkOf) {
    this.#linkOf = linkOf;
    const { t } = datashelf;
    this.#table = table;
    const widths = table.fields.map(({ name }, column) => {
      const longest = Math.max(
        name.length + 2,
        ...table.rows
          .slice(0, 200)
          .map((cells) => this.#textOf(cells, column).replace(/[\u2e80-\uffff]/g, '..').length),
      );
      return Math.round(Math.min(Math.max(longest * 8 + 28, 140), 340));
    });
    this.#heads = table.fields.map((field, column) => {
      const name = field.name.trim() || '—';
      const sorter = button('', name, () => {
        const was = selection.sort?.column === column ? selection.sort : undefined;
        selection.sort = was?.descending ? undefined : { column, descending: !!was };
        onChange(false);
      });
      const filter = h('input', {
        type: 'text',
        dir: 'auto',
        value: selection.filters[column],
        'aria-label': t('explorer.filter', { column: name }),
        placeholder: t(table.isMeasured(column) ? 'explorer.filterRange' : 'explorer.filterText'),
      });
      filter.addEventListener('input', () => {
        selection.filters[column] = filter.value;
        onChange(true);
      });
      const kind = [field.type, field.unit && unitText(field.unit, t.scales)].filter(Boolean).join(' · ');
      return h(
        'th',
        { scope: 'col', class: isNumeric(field) && 'n', style: `width:${widths[column]}px` },
        sorter,
        h('small', {}, kind),
        h('div', { class: 'filter' }, filter, this.#commonest(column, name, filter)),
      );
    });
    const head = h(
      'thead',
      {},
      h('tr', { 'aria-rowindex': 1 }, h('th', { scope: 'col' }, t('resource.row')), ...this.#heads),
    );
    const grid = h(
      'table',
      { class: 'data', style: `width:${widths.reduce((sum, width) => sum + width, 76)}px` },
      head,
      this.#body,
    );
    this.element = h('div', { class: 'scroll', tabindex: 0, role: 'group', 'aria-label': t('explorer.label') }, grid);
    this.element.addEventListener('scroll', () => this.#draw());
  }

  show(order: Uint32Array, sort: Selection['sort']): void {
    this.#order = order;
    this.#drawn = '';
    this.#heads.forEach((head, column) => {
      head.ariaSort = sort?.column === column ? (sort.descending ? 'descending' : 'ascending') : null;
    });
    this.#body.parentElement?.setAttribute('aria-rowcount', String(order.length + 1));
    this.element.scrollTop = 0;
    this.#draw();
  }

  /** The list that sets a column's filter. It is filled after the page has painted. */
  #commonest(column: number, name: string, filter: HTMLInputElement): HTMLElement | undefined {
    const { t } = datashelf;
    if (/^(?:number|datetime|geojson|geopoint|object|array)$/.test(this.#table.fields[column]?.type ?? ''))
      return undefined;
    const label = t('explorer.commonest', { column: name });
    const list = h(
      'select',
      { 'aria-label': label, title: label, hidden: true },
      h('option', { value: '' }, t('explorer.anyValue')),
    );
    setTimeout(() => {
      for (const [text, count] of this.#table.commonest(column, COMMONEST))
        list.append(
          h(
            'option',
            { value: text === '' ? '=' : `==${text}` },
            `${clip(text, 50) || t('explorer.empty')} (${t.number(count)})`,
          ),
        );
      list.hidden = list.length === 1;
    });
    list.addEventListener('change', () => {
      filter.value = list.value;
      filter.dispatchEvent(new Event('input'));
    });
    filter.addEventListener('input', () => {
      list.value = filter.value;
    });
    return list;
  }

  #textOf(cells: unknown[], column: number): string {
    return clip(shownText(this.#table.fields[column], cells[column]), 2000);
  }

  #draw(): void {
    const { fields, rows, numbers } = this.#table;
    const count = Math.min(ROWS_DRAWN, this.#order.length);
    const room = Math.min(this.#order.length * ROW_HEIGHT, TALLEST) - count * ROW_HEIGHT;
    const top = Math.min(Math.max(0, Math.floor(this.element.scrollTop / ROW_HEIGHT) - ROWS_ABOVE) * ROW_HEIGHT, room);
    const first = room === 0 ? 0 : Math.round((top / room) * (this.#order.length - count));
    // Drawing the same rows again would take the focus from a link.
    if (this.#drawn === `${first} ${top}`) return;
    this.#drawn = `${first} ${top}`;
    const focused = this.#body.querySelector('a:focus')?.closest('td');
    const focusedRow = focused?.parentElement?.ariaRowIndex;
    const spacer = (height: number): HTMLElement[] =>
      height > 0
        ? [
            h(
              'tr',
              { class: 'spacer', 'aria-hidden': 'true', style: `height:${height}px` },
              h('td'),
              h('td', { colspan: fields.length }),
            ),
          ]
        : [];
    const drawn = Array.from(this.#order.subarray(first, first + count), (row, at) => {
      const cells = fields.map((field, column) => {
        const text = this.#textOf(rows[row] as unknown[], column);
        const href = text === '' ? undefined : this.#linkOf?.(rows[row] ?? [], column);
        return h(
          'td',
          { class: isNumeric(field) && 'n', title: text.length > 12 && text },
          href ? h('a', { href }, text) : text,
        );
      });
      return h('tr', { 'aria-rowindex': first + at + 2 }, h('th', { scope: 'row' }, String(numbers[row])), ...cells);
    });
    this.#body.replaceChildren(...spacer(top), ...drawn, ...spacer(room - top));
    const again = focused && drawn.find((row) => row.ariaRowIndex === focusedRow)?.cells[focused.cellIndex];
    again?.querySelector('a')?.focus({ preventScroll: true });
  }
}
