import { once } from '../../../base/concurrency.ts';
import { compareText, fold } from '../../../base/text.ts';
import type { Field } from '../../../model/schema.ts';
import type { ReadPlan } from '../../../model/table.ts';
import { cellReader, isMeasured } from '../../../table/cast.ts';
import { textIn } from '../../../table/cell-text.ts';
import { type Measure, measureTest } from './bounds.ts';

/** What the visitor has asked to see. */
export interface Selection {
  text: string;
  /** By column. */
  filters: string[];
  sort?: { column: number; descending: boolean };
}

type Test = (row: number) => boolean;

/** A whole table in memory. What sorting and filtering need of a column is worked out when first asked for. */
export class Table {
  readonly fields: Field[];
  readonly rows: unknown[][];
  /** Each row's place in the source. */
  readonly numbers: number[];
  readonly plan: ReadPlan;
  readonly #measures = new Map<number, Float64Array>();
  readonly #texts = new Map<number, string[]>();
  readonly #orders = new Map<string, Uint32Array>();

  constructor(fields: Field[], plan: ReadPlan, rows: unknown[][], numbers: number[]) {
    this.fields = fields;
    this.plan = plan;
    this.rows = rows;
    this.numbers = numbers;
  }

  isMeasured(column: number): boolean {
    const field = this.fields[column] as Field;
    return isMeasured(field) || field.type === 'duration';
  }

  /** A column's logical values; NaN where one is missing or bad. */
  measures(column: number): Float64Array {
    return once(this.#measures, column, () => {
      const read = cellReader(this.fields[column] as Field, this.plan);
      return new Float64Array(this.rows.map((cells) => Number(read(cells[column] ?? null) ?? Number.NaN)));
    });
  }

  /** A column's text without case or accents. */
  texts(column: number): string[] {
    return once(this.#texts, column, () => this.rows.map((cells) => fold(textIn(this.fields[column], cells[column]))));
  }

  /** A column's commonest texts with their counts, if any comes twice. */
  commonest(column: number, most: number): [text: string, count: number][] {
    const counts = new Map<string, number>();
    for (const cells of this.rows) {
      const text = textIn(this.fields[column], cells[column]);
      counts.set(text, (counts.get(text) ?? 0) + 1);
    }
    const repeated = [...counts].filter(([text, count]) => (count > 1 || counts.size <= most) && text.length <= 200);
    return counts.size === this.rows.length ? [] : repeated.sort((a, b) => b[1] - a[1]).slice(0, most);
  }

  /** The positions of the rows that pass, in order. */
  select({ text, filters, sort }: Selection): Uint32Array {
    const words = fold(text).split(/\s+/).filter(Boolean);
    const columns = words.length > 0 ? this.fields.map((_, column) => this.texts(column)) : [];
    const tests: Test[] = [
      ...filters.flatMap((filter, column) =>
        filter.trim() === '' ? [] : this.#testFor(filter.startsWith('==') ? filter : filter.trim(), column),
      ),
      ...words.map(
        (word): Test =>
          (row) =>
            columns.some((texts) => texts[row]?.includes(word)),
      ),
    ];
    const order = once(this.#orders, JSON.stringify(sort ?? null), () => this.#orderBy(sort));
    return tests.length === 0 ? order : order.filter((row) => tests.every((test) => test(row)));
  }

  #isMissing(column: number): Test {
    const read = cellReader({ ...(this.fields[column] as Field), type: 'any' }, this.plan);
    return (row) => read(this.rows[row]?.[column] ?? null) === null;
  }

  /** Missing and bad values come last, whichever way the rest runs. */
  #orderBy(sort: Selection['sort']): Uint32Array {
    const all = Array.from(this.rows, (_, row) => row);
    if (!sort) return new Uint32Array(all);
    const { column } = sort;
    const way = sort.descending ? -1 : 1;
    const measures = this.isMeasured(column) ? this.measures(column) : undefined;
    const isLast: Test = measures ? (row) => Number.isNaN(measures[row]) : this.#isMissing(column);
    const texts = measures ? [] : this.texts(column);
    const exact = measures && this.#exactMeasures(column);
    const compare = exact
      ? (a: number, b: number) => Number(exact(a) > exact(b)) - Number(exact(a) < exact(b))
      : (a: number, b: number) => compareText(texts[a] as string, texts[b] as string);
    return new Uint32Array(
      all
        .filter((row) => !isLast(row))
        .sort((a, b) => way * compare(a, b))
        .concat(all.filter(isLast)),
    );
  }

  #testFor(filter: string, column: number): Test {
    if (filter.startsWith('!')) {
      const test = filter === '!' ? () => false : this.#testFor(filter.slice(1), column);
      return (row) => !test(row);
    }
    if (filter === '=') return this.#isMissing(column);
    const field = this.fields[column] as Field;
    const measureOf = this.isMeasured(column) ? this.#exactMeasures(column) : undefined;
    const holds = measureOf && measureTest(filter, field, this.plan);
    if (measureOf && holds) return (row) => holds(measureOf(row));
    if (filter.startsWith('==')) return (row) => textIn(field, this.rows[row]?.[column]) === filter.slice(2);
    const texts = this.texts(column);
    const wanted = fold(filter.replace(/^=/, ''));
    if (filter.startsWith('=')) return (row) => texts[row]?.trim() === wanted;
    // "2020-01" is meant to find 31.01.2020 too.
    const equals = measureOf && measureTest(`=${filter}`, field, this.plan);
    return (row) => (texts[row] as string).includes(wanted) || (!!equals && !!measureOf && equals(measureOf(row)));
  }

  /** Two long identifiers may round to one and the same number. */
  #exactMeasures(column: number): (row: number) => Measure {
    const measures = this.measures(column);
    const read = cellReader(this.fields[column] as Field, this.plan);
    return (row) => {
      const measure = measures[row] ?? Number.NaN;
      const exact = Math.abs(measure) > Number.MAX_SAFE_INTEGER ? read(this.rows[row]?.[column]) : undefined;
      return typeof exact === 'bigint' ? exact : measure;
    };
  }
}
