import type { ColumnValues } from '../model/table.ts';
import { isCommon } from './common-words.ts';
import type { Occurrence, ValueRow } from './layout.ts';
import { queryTerms } from './terms.ts';

export const MOST_VALUES = 1_000_000;
const MOST_PACKAGES_PER_WORD = 300;
const MOST_PER_WORD_IN_PACKAGE = 4;

/** How many values each package may have, so that all together stay within the budget. Small ones keep all theirs. */
export function fairShare(counts: number[], budget = MOST_VALUES): number {
  const sorted = counts.toSorted((a, b) => a - b);
  let left = budget;
  for (const [at, count] of sorted.entries()) {
    const share = Math.floor(left / (sorted.length - at));
    if (count > share) return share;
    left -= count;
  }
  return Number.POSITIVE_INFINITY;
}

/** Gathers where each word stands among the values of all tables. */
export class ValueIndex {
  /** By word: where it is a whole value, and where it is part of one. */
  readonly #words = new Map<string, [whole: Occurrence[], part: Occurrence[]]>();
  readonly #terms = new Map<string, string[]>();

  /** `tables` has the values of each of a package's resources. */
  add(record: number, tables: (ColumnValues[] | undefined)[], most: number): void {
    const columns = tables.flatMap(
      (table, resource) => table?.map(([column, values]) => ({ resource, column, values })) ?? [],
    );
    let left = most;
    for (const { resource, column, values } of columns.sort((a, b) => a.values.length - b.values.length)) {
      for (const value of values) {
        if (left-- <= 0) return;
        this.#addValue([record, resource, column, value]);
      }
    }
  }

  #addValue(occurrence: Occurrence): void {
    const [record, , , value] = occurrence;
    let terms = this.#terms.get(value);
    if (!terms) {
      const all = queryTerms(value);
      terms =
        all.length === 1
          ? all
          : all.filter((term) => !isCommon(term) && /\p{L}/u.test(term) && (term.length > 1 || term > '\x7f'));
      this.#terms.set(value, terms);
    }
    for (const term of terms) {
      let lists = this.#words.get(term);
      if (!lists) {
        lists = [[], []];
        this.#words.set(term, lists);
      }
      const list = lists[terms.length === 1 ? 0 : 1];
      // A value of several words is still found by its rarer ones.
      const isFull =
        list.at(-MOST_PER_WORD_IN_PACKAGE)?.[0] === record ||
        list.length >= MOST_PACKAGES_PER_WORD * MOST_PER_WORD_IN_PACKAGE;
      if (!isFull) list.push(occurrence);
    }
  }

  get rows(): ValueRow[] {
    return Array.from(this.#words, ([word, lists]): ValueRow => {
      const all = lists.flat();
      if (all.length <= MOST_PACKAGES_PER_WORD) return [word, all];
      const firsts = [...Map.groupBy(all, ([record]) => record).values()].flatMap((same) => same.slice(0, 1));
      return [word, firsts.slice(0, MOST_PACKAGES_PER_WORD)];
    });
  }
}
