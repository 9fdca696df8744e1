import { compact } from '../../base/json.ts';
import type { ChartSpec, Figure, TableView, Undrawn } from '../../model/figure.ts';
import type { Field, Schema } from '../../model/schema.ts';
import type { Column } from '../../model/table.ts';
import type { Value } from '../cast.ts';
import { fieldOf } from '../columns.ts';
import type { Records } from '../formats/reader.ts';
import { type ChartTable, fieldsUsedBy, makeChart } from './chart.ts';
import { makeMap, type Places, placesIn } from './map.ts';
import { Sample } from './sample.ts';
import { isRegular, timeSeriesSpec } from './time-series.ts';

/** Watches the rows go by, and keeps what the table's views, time series and map need. */
export class FigureMaker {
  readonly #views: (ChartSpec | TableView | Undrawn)[];
  readonly #series: ChartSpec | undefined;
  readonly #places: Places | undefined;
  readonly #geo: Records['geo'];
  readonly #sample: Sample;
  readonly #table: ChartTable;

  constructor(
    columns: Column[],
    schema: Schema | undefined,
    views: (ChartSpec | TableView | Undrawn)[],
    geo: Records['geo'],
  ) {
    const fields = columns.map((column) => fieldOf(column, schema));
    const names = new Set(fields.map(({ name }) => name));
    // Where a column carries the name of another field, the two are mixed up and only the label can be trusted.
    const isMixedUp = (at: number): boolean =>
      columns[at]?.label !== fields[at]?.name && names.has(columns[at]?.label ?? '');
    const positionOf = (name: string): number => {
      const labelled = columns.findIndex(({ label }) => label === name);
      return labelled >= 0 ? labelled : fields.findIndex((field, at) => field.name === name && !isMixedUp(at));
    };
    const specs = views.filter((view) => view.kind === 'spec');
    const isOrderly = !fields.some((_, at) => isMixedUp(at));
    const splitters =
      specs.length > 0
        ? fields
            .filter(({ type }) => type === 'string')
            .slice(0, 2)
            .map(({ name }) => name)
        : [];
    this.#views = views;
    this.#geo = geo;
    this.#places = isOrderly ? placesIn(fields) : undefined;
    this.#series = specs.length === 0 && isOrderly && !this.#places ? timeSeriesSpec(fields, schema) : undefined;
    const wanted = [...specs, ...(this.#series ? [this.#series] : [])].flatMap(fieldsUsedBy);
    this.#sample = new Sample([
      ...[...wanted, ...splitters].map(positionOf).filter((at) => at >= 0),
      ...(this.#places?.columns ?? []),
    ]);
    this.#table = {
      splitters,
      isSampled: () => this.#sample.stride > 1,
      column: (name) => {
        const at = positionOf(name);
        return at < 0 ? undefined : { field: fields[at] as Field, values: this.#sample.column(at) };
      },
    };
  }

  see(values: readonly (Value | null | undefined)[], cells: unknown[]): void {
    this.#sample.see(values, cells);
  }

  /** `ragged` says that most rows do not line up with the header, so that no column can be trusted. */
  finish(ragged: boolean): { views: Figure[]; figures: Figure[] } {
    const views = this.#views.map((view): Figure => {
      if (view.kind !== 'spec') return view;
      if (!ragged) return makeChart(view, this.#table);
      return compact({
        kind: 'undrawn',
        title: view.title,
        description: view.description,
        reason: 'Most rows have more or fewer cells than the header, so the chart could show the wrong column.',
      });
    });
    const figures: Figure[] = [];
    if (this.#series && !ragged && isRegular(this.#series, this.#table))
      figures.push(makeChart(this.#series, this.#table));
    const map = this.#places && !ragged && makeMap(this.#places, this.#sample, this.#geo?.crs);
    return { views, figures: [...figures.filter(({ kind }) => kind === 'chart'), ...(map ? [map] : [])] };
  }
}
