import { LiveChart } from '../../../figures/browser/live-chart.ts';
import { measuresOf } from '../../../figures/data/time-series.ts';
import { isNumeric } from '../../html/preview.ts';
import { h } from '../dom.ts';
import { quickChart } from './quick-chart.ts';
import type { Table } from './table.ts';

/** The columns on the two axes. Without `y`, rows are counted. */
export interface ChartChoice {
  x: number;
  y?: number;
}

/** Two lists of columns, and the chart of the rows that are selected. */
export class ChartPanel {
  readonly element: HTMLElement;
  readonly #table: Table;
  readonly #canvas = h('div', { class: 'canvas' });
  readonly #live = new LiveChart(this.#canvas);
  readonly #note = h('p', { class: 'note' });
  readonly #x: HTMLSelectElement;
  readonly #y: HTMLSelectElement;

  constructor(table: Table, choice: ChartChoice | undefined, onChange: () => void) {
    const { t } = datashelf;
    const { fields } = table;
    this.#table = table;
    const options = (fits: (column: number) => boolean): HTMLElement[] =>
      fields.flatMap(({ name }, column) => (fits(column) ? h('option', { value: column }, name) : []));
    const x =
      choice?.x ??
      Math.max(
        0,
        fields.findIndex(({ type }) => /date|year/.test(type)),
      );
    const measure = [...measuresOf(fields, undefined), ...fields.filter(isNumeric)].find(
      (field) => field !== fields[x],
    );
    const y = choice ? choice.y : measure && fields.indexOf(measure);
    this.#x = h('select', { name: 'x' }, ...options(() => true));
    this.#y = h(
      'select',
      { name: 'y' },
      h('option', { value: -1 }, t('explorer.rowCount')),
      ...options((column) => fields.some((field, at) => at === column && isNumeric(field))),
    );
    this.#x.value = String(x);
    this.#y.value = String(y ?? -1);
    const controls = h(
      'div',
      { class: 'toolbar' },
      h('label', {}, t('explorer.x'), this.#x),
      h('label', {}, t('explorer.y'), this.#y),
    );
    this.element = h('div', { class: 'figure', hidden: !choice }, controls, this.#canvas, this.#note);
    this.element.addEventListener('change', onChange);
  }

  /** Nothing while the panel is closed. */
  get choice(): ChartChoice | undefined {
    return this.element.hidden
      ? undefined
      : { x: Number(this.#x.value), y: this.#y.selectedIndex > 0 ? Number(this.#y.value) : undefined };
  }

  async draw(order: Uint32Array): Promise<void> {
    const { t } = datashelf;
    const { choice } = this;
    if (!choice) return;
    const { chart, note = '' } = quickChart(this.#table, order, choice.x, choice.y);
    const isEmpty = chart.marks.every(({ points }) => points.length === 0);
    const label = t('figure.chart', { x: chart.x.label, y: chart.y.label });
    await this.#live.draw(isEmpty ? undefined : chart, label, Math.max(320, this.#canvas.clientWidth));
    this.#note.textContent = isEmpty ? t('explorer.noChart') : note;
  }
}
