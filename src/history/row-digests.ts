import type { Limits } from '../base/limits.ts';
import { cleanerFor, cleanText } from '../convert/clean-cell.ts';
import type { Field } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';
import type { Part } from '../source/copy.ts';
import { cellText } from '../table/cell-text.ts';
import { loadReader } from '../table/formats/load.ts';
import { readRows } from '../table/rows.ts';
import { tableSourceOf } from '../table/source.ts';

// A cell's digest is two 32-bit halves, and a row's is the sum of its cells'. So a column can be left out afterwards.

export interface StoredRows {
  parts: Part[];
  plan: ReadPlan;
  rows: number;
}

/** A column to digest: where it is, and the field that reads it under its name. */
export interface Reading {
  at: number;
  field: Field;
}

function mixed(hash: number): number {
  const first = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

function digestInto(halves: Int32Array, at: number, text: string, [highSeed = 0, lowSeed = 0]: Int32Array): void {
  let [high, low] = [highSeed, lowSeed];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(low ^ code ^ (low >>> 15), 0x5bd1e995);
  }
  halves[at * 2] = mixed(high ^ text.length);
  halves[at * 2 + 1] = mixed(low);
}

/** The digest of some cells of a row, as 53 bits, which a double holds and sorts. */
export function sumOf(halves: Int32Array, cells: number[], start = 0): number {
  let [high, low] = [0, 0];
  for (const at of cells) {
    high = (high + (halves[(start + at) * 2] ?? 0)) | 0;
    low = (low + (halves[(start + at) * 2 + 1] ?? 0)) | 0;
  }
  // Mixed again, so that two rows which swap a cell do not cancel out in a table's digest.
  return (mixed(high ^ mixed(low)) & 0x1fffff) * 2 ** 32 + (mixed(low + mixed(high)) >>> 0);
}

/** Calls `onRow` with the digests of each row's cells, in the order of `readings`. Values count, not their spelling. */
export async function digestRows(
  { parts, plan }: StoredRows,
  readings: Reading[],
  limits: Limits,
  onRow: (halves: Int32Array, row: number) => void,
): Promise<void> {
  const columns = readings.map(({ at, field }) => {
    const seeds = new Int32Array(2);
    digestInto(seeds, 0, field.name, Int32Array.of(0x811c9dc5, 0x9e3779b9));
    return { at, seeds, clean: cleanerFor(field, plan) };
  });
  const halves = new Int32Array(columns.length * 2);
  const source = tableSourceOf({ parts, format: plan.format, dialect: plan.dialect }, limits);
  let row = 0;
  for await (const { rows } of readRows(source?.parts ?? [], plan, await loadReader(plan.format), limits)) {
    for (const cells of rows) {
      columns.forEach(({ at, seeds, clean }, position) => {
        const value = clean(cells[at]);
        const text = value === undefined ? cellText(cells[at]) : cleanText(value);
        digestInto(
          halves,
          position,
          /[\r\x80-\uffff]/.test(text) ? text.replaceAll('\r\n', '\n').normalize() : text,
          seeds,
        );
      });
      onRow(halves, row++);
    }
  }
}

/** How many digests only the first has, and only the second. Both are sorted, and a digest may come more than once. */
export function differences(before: Float64Array, after: Float64Array): [removed: number, added: number] {
  let shared = 0;
  for (let old = 0, next = 0; old < before.length && next < after.length; ) {
    const gap = (before[old] ?? 0) - (after[next] ?? 0);
    if (gap === 0) shared++;
    if (gap <= 0) old++;
    if (gap >= 0) next++;
  }
  return [before.length - shared, after.length - shared];
}
