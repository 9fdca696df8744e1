import { compact, unlessEmpty } from '../../base/json.ts';
import { clip } from '../../base/text.ts';
import { fieldOf } from '../../fields/fields.ts';
import type { Chart, ChartSpec, Figure, GeoMap, Omission, TableView, Undrawn } from '../../model/figure.ts';
import type { Field, Schema } from '../../model/schema.ts';
import type { Column, Crs } from '../../model/table.ts';
import { detached, shownText } from '../../table/cell-text.ts';
import type { Value } from '../../table/value.ts';
import { type ChartTable, fieldsUsedBy, makeChart } from './chart.ts';
import { makeMap, type Places, placesIn } from './map.ts';
import { type Panel, panelChart, panelIn } from './panel.ts';
import { toDegreesFrom } from './projection.ts';
import { Sample } from './sample.ts';
import { thinMap } from './thin-map.ts';
import { isRegular, type TimeSeries, timeSeriesOf } from './time-series.ts';

/** A feature of a map shows so many of its row's cells. */
const MOST_PROPERTIES = 6;

/** Watches the rows go by, and keeps what the table's views, time series and map need. */
export class FigureMaker {
  readonly #views: (ChartSpec | TableView | Undrawn)[];
  readonly #series: TimeSeries | undefined;
  readonly #columns: { field: Field; column: Column }[];
  readonly #places: Places | undefined;
  readonly #crs: Crs | undefined;
  readonly #sample: Sample;
  readonly #table: ChartTable;
  readonly #panel: Panel | undefined;
  /** Dropped once it no longer holds every row. */
  #panelSample: Sample | undefined;
  readonly #described: number[];

  constructor(
    columns: Column[],
    schema: Schema | undefined,
    views: (ChartSpec | TableView | Undrawn)[],
    crs: Crs | undefined,
  ) {
    const fields = columns.map((column) => fieldOf(column, schema));
    const positionOf = (name: string): number => fields.findIndex((field) => field.name === name);
    const specs = views.filter((view) => view.kind === 'spec');
    const splitters =
      specs.length > 0
        ? fields
            .filter(({ type }) => type === 'string')
            .slice(0, 2)
            .map(({ name }) => name)
        : [];
    this.#columns = columns.map((column, at) => ({ column, field: fields[at] ?? fieldOf(column, schema) }));
    this.#views = views;
    this.#crs = crs;
    this.#places = placesIn(fields);
    this.#series = specs.length === 0 && !this.#places ? timeSeriesOf(fields, schema) : undefined;
    const wanted = [...specs, ...(this.#series ? [this.#series.spec] : [])].flatMap(fieldsUsedBy);
    this.#sample = new Sample([
      ...[...wanted, ...splitters].map(positionOf).filter((at) => at >= 0),
      ...(this.#places?.columns ?? []),
    ]);
    this.#panel = specs.length === 0 && !this.#places ? panelIn(fields, schema) : undefined;
    const { names = [], time = [], values = [] } = this.#panel ?? {};
    this.#panelSample = this.#panel && new Sample([names, time, values].flat().map((field) => fields.indexOf(field)));
    const isPlace = (at: number): boolean => this.#places?.columns.includes(at) ?? true;
    this.#described = [...fields.keys()].filter((at) => !isPlace(at)).slice(0, MOST_PROPERTIES);
    this.#table = {
      splitters,
      isSampled: () => this.#sample.stride > 1,
      column: (name) => {
        const at = positionOf(name);
        const field = fields[at];
        return field && { field, values: this.#sample.column(at) };
      },
    };
  }

  readonly #propertiesOf = (cells: unknown[]): string[] =>
    this.#described.map((at) => detached(clip(shownText(this.#columns[at]?.field, cells[at]), 80)));

  see(values: readonly (Value | null | undefined)[], cells: unknown[]): void {
    this.#sample.see(values, cells, this.#described.length > 0 ? this.#propertiesOf : undefined);
    this.#panelSample?.see(values, cells);
    if (this.#panelSample?.stride !== 1) this.#panelSample = undefined;
  }

  /** `ragged` says that most rows do not line up with the header, so that no column can be trusted. The columns have their statistics by now. */
  async finish(ragged: boolean, rows: number): Promise<{ views: Figure[]; figures: Figure[] }> {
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
    const drawn = ragged ? [] : [this.#timeSeries(rows) ?? this.#panelChart(rows), await this.#map()];
    const kept = Math.ceil(rows / this.#sample.stride);
    const figures = drawn
      .filter((figure) => figure !== undefined)
      .map((figure) => {
        const omissions: Omission[] = [{ kind: 'sampled', n: rows - kept, total: rows }, ...(figure.omissions ?? [])];
        return compact({ ...figure, omissions: unlessEmpty(omissions.filter(({ n }) => n > 0)) });
      });
    return { views, figures };
  }

  async #map(): Promise<GeoMap | undefined> {
    if (!this.#places) return undefined;
    const values = this.#places.columns.map((at) => this.#sample.column(at));
    const map = makeMap(this.#places, values, this.#crs, await toDegreesFrom(this.#crs));
    const labels = this.#described.map((at) => this.#columns[at]?.column.label ?? '');
    return map && thinMap(map, labels, (row) => this.#sample.notes[row] ?? []);
  }

  #panelChart(rows: number): Chart | undefined {
    const [panel, sample] = [this.#panel, this.#panelSample];
    if (!panel || !sample) return undefined;
    const chart = panelChart(panel, (field) => sample.column(this.#columns.findIndex((each) => each.field === field)));
    const drawn = this.#columns.filter(({ field }) => panel.values.includes(field));
    const bad = drawn.reduce((sum, { column }) => sum + (column.stats?.bad ?? 0), 0);
    return (
      chart && {
        ...chart,
        omissions: [...(chart.omissions ?? []), { kind: 'unreadable', n: bad, total: rows * drawn.length }],
      }
    );
  }

  #timeSeries(rows: number): Chart | undefined {
    const varying = this.#columns.filter(
      ({ field, column }) => field.type === 'string' && (column.stats?.distinct ?? 0) > 1,
    );
    if (!this.#series || !isRegular(this.#series, this.#table, varying.length)) return undefined;
    const { spec, measures } = this.#series;
    const chart = makeChart(spec, this.#table);
    if (chart.kind !== 'chart') return undefined;
    const drawn = this.#columns.filter(({ field }) => spec.marks.some(({ y }) => y === field.name));
    const bad = drawn.reduce((sum, { column }) => sum + (column.stats?.bad ?? 0), 0);
    const omissions: Omission[] = [
      { kind: 'measures', n: measures - spec.marks.length, total: measures },
      { kind: 'unreadable', n: bad, total: rows * drawn.length },
    ];
    return { ...chart, omissions };
  }
}
