import { clip } from '../../../base/text.ts';
import { LiveMap } from '../../../figures/browser/live-map.ts';
import { makeMap, placesIn } from '../../../figures/data/map.ts';
import type { GeoMap } from '../../../model/figure.ts';
import type { Crs } from '../../../model/table.ts';
import { cellReader } from '../../../table/cast.ts';
import { shownText } from '../../../table/cell-text.ts';
import { Exact } from '../../../table/types/exact.ts';
import { h } from '../dom.ts';
import type { Table } from './table.ts';

const MOST_PROPERTIES = 10;

/** The map of the rows that are selected. */
export class MapPanel {
  readonly #canvas = h('div', { class: 'canvas' });
  readonly #note = h('p', { class: 'note' });
  readonly element = h('div', { class: 'figure map' }, this.#canvas, this.#note);
  readonly #drawing: () => Promise<{ map: GeoMap; live: LiveMap } | undefined>;

  constructor(table: Table, crs: Crs | undefined, report: (error: unknown) => void) {
    let made: Promise<{ map: GeoMap; live: LiveMap } | undefined> | undefined;
    this.#drawing = () => (made ??= this.#make(table, crs, report));
  }

  async draw(order: Uint32Array): Promise<void> {
    const { t } = datashelf;
    if (this.element.hidden) return;
    const { map, live } = (await this.#drawing()) ?? {};
    const selected = new Set(order);
    const shapes = map?.shapes.filter(({ row }) => selected.has(row)) ?? [];
    live?.show(shapes);
    const shown = new Set(shapes.map(({ row }) => row)).size;
    this.#note.textContent = `${t('explorer.onMap', { shown, n: order.length })} ${map?.degrees ? t('figure.outline') : ''}`;
  }

  async #make(
    { fields, rows, plan }: Table,
    crs: Crs | undefined,
    report: (error: unknown) => void,
  ): Promise<{ map: GeoMap; live: LiveMap } | undefined> {
    const places = placesIn(fields);
    if (!places) return undefined;
    const values = places.columns.map((at) => {
      const read = cellReader(fields[at] ?? { name: '', type: 'any' }, plan);
      return rows
        .map((cells) => read(cells[at] ?? null))
        .map((value) => (value instanceof Exact ? Number(value) : value));
    });
    const projection =
      crs && (await datashelf.load<typeof import('../../../figures/data/projection.ts')>('projection'));
    const map = makeMap(places, values, crs, await projection?.toDegreesFrom(crs));
    const describe = (row: number): [string, string][] =>
      fields
        .map((field, at): [string, string] => [
          field.name,
          places.columns.includes(at) ? '' : clip(shownText(field, rows[row]?.[at]), 80),
        ])
        .filter(([, text]) => text !== '')
        .slice(0, MOST_PROPERTIES);
    return map && { map, live: new LiveMap(this.#canvas, map, describe, report) };
  }
}
