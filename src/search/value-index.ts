import type { ColumnValues } from '../model/table.ts';
import { isCommon } from './common-words.ts';
import type { KeyedRow } from './index-files.ts';
import { queryTerms } from './terms.ts';

/** A value of several words is still found by its rarer ones. */
const MOST_PER_WORD = 300;
const MOST_PER_WORD_IN_PACKAGE = 4;

/** Values are held by their numbers, since an object for each of a million would take seconds to collect. */
interface Word {
  /** The values that are this word alone, and those that have others too. */
  whole: number[];
  part: number[];
  /** It counts in a value of several words. */
  isTelling: boolean;
}

interface Column {
  record: number;
  /** The start of the JSON of each `Occurrence` in it. */
  start: string;
}

/** Gathers where each word stands among the values of tables. */
export class ValueIndex {
  readonly #words = new Map<string, Word>();
  /** By a value's number: its text, and its column. */
  readonly #texts: string[] = [];
  readonly #columns: Column[] = [];

  /** `tables` has the values of each of a package's resources. */
  add(record: number, tables: ColumnValues[][], most: number): void {
    const columns = tables.flatMap((table, resource) =>
      table.map(([column, values]) => ({ resource, column, values })),
    );
    const first = this.#texts.length;
    for (const { resource, column, values } of columns.sort((a, b) => a.values.length - b.values.length)) {
      const place = { record, start: `[${record},${resource},${column},` };
      for (const value of values) {
        if (this.#texts.length - first >= most) return;
        this.#addWords(value, this.#texts.length, first);
        this.#texts.push(value);
        this.#columns.push(place);
      }
    }
  }

  /** Each is a `ValueRow`. */
  rows(): KeyedRow[] {
    const occurrences = this.#columns.map(({ start }, value) => `${start}${JSON.stringify(this.#texts[value])}]`);
    const rows: KeyedRow[] = [];
    for (const [term, { whole, part }] of this.#words) {
      const all = whole.concat(part);
      const listed = all.length > MOST_PER_WORD ? this.#onePerPackage(all) : all;
      if (listed.length > 0)
        rows.push([term, `[${JSON.stringify(term)},[${listed.map((value) => occurrences[value]).join()}]]`]);
    }
    return rows;
  }

  /** `first` is the number of the package's first value. */
  #addWords(text: string, value: number, first: number): void {
    const all = queryTerms(text).map((term) => this.#words.get(term) ?? this.#newWord(term));
    const words = all.length === 1 ? all : all.filter(({ isTelling }) => isTelling);
    for (const word of words) {
      const list = words.length === 1 ? word.whole : word.part;
      const isFull = list.length >= MOST_PER_WORD * MOST_PER_WORD_IN_PACKAGE;
      if (!isFull && (list.at(-MOST_PER_WORD_IN_PACKAGE) ?? -1) < first) list.push(value);
    }
  }

  #newWord(term: string): Word {
    const isTelling = !isCommon(term) && /\p{L}/u.test(term) && (term.length > 1 || term > '\x7f');
    const word = { whole: [], part: [], isTelling };
    this.#words.set(term, word);
    return word;
  }

  #onePerPackage(values: number[]): number[] {
    const records = new Set<number | undefined>();
    return values
      .filter((value) => records.size < records.add(this.#columns[value]?.record).size)
      .slice(0, MOST_PER_WORD);
  }
}
