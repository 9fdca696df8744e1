import type { Merge, SheetRow } from './workbook.ts';

/**
 * Gives the rows of a sheet, in order, the cells that merges make the person see. A merged cell stands in each of its
 * rows. It stands in each of its columns only in a header of several rows, where that is how groups are named.
 */
export class MergeFiller {
  /** Last first. */
  readonly #ahead: Merge[];
  readonly #headerRows: number[];
  #current: { merge: Merge; value?: unknown }[] = [];

  constructor(merges: Merge[], headerRows: number[]) {
    this.#ahead = merges.toSorted((a, b) => b.top - a.top);
    this.#headerRows = headerRows;
  }

  /** The row's cells, and the merges that changed what it holds. */
  fill({ number, cells }: SheetRow): { cells: SheetRow['cells']; merges: Merge[] } {
    for (let next = this.#ahead.at(-1); next && next.top <= number; next = this.#ahead.at(-1)) {
      const { left, top } = next;
      this.#current.push({
        merge: next,
        value: top === number ? cells.find(({ column }) => column === left)?.value : undefined,
      });
      this.#ahead.pop();
    }
    if (this.#current.length > 0) this.#current = this.#current.filter(({ merge }) => merge.bottom >= number);
    if (this.#current.length === 0) return { cells, merges: [] };

    const isHeader = this.#headerRows.includes(number);
    const byColumn = new Map(cells.map((cell) => [cell.column, cell]));
    for (const { merge, value } of this.#current) {
      // What a merge covers may still be stored, but nobody sees it.
      for (const { column } of cells) {
        const isCovered = column >= merge.left && column <= merge.right && (column > merge.left || number > merge.top);
        if (isCovered) byColumn.delete(column);
      }
      const isNamedAbove = isHeader && this.#headerRows.some((row) => row >= merge.top && row < number);
      if (value === undefined || isNamedAbove) continue;
      const right = isHeader && this.#headerRows.length > 1 ? merge.right : merge.left;
      for (let column = merge.left; column <= right; column++) byColumn.set(column, { column, value });
    }
    return {
      cells: [...byColumn.values()].sort((a, b) => a.column - b.column),
      merges: this.#current.flatMap(({ merge, value }) => (value === undefined ? [] : [merge])),
    };
  }
}
