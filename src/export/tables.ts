import { attempt, ReadError } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import { counted, quote } from '../base/text.ts';
import { type CleanRows, type Misfits, RowCleaner } from '../convert/clean-table.ts';
import type { TableLayout } from '../convert/layout.ts';
import type { Part } from '../source/copy.ts';
import { loadReader } from '../table/formats/load.ts';
import { readRows } from '../table/rows.ts';
import { tableSourceOf } from '../table/source.ts';
import type { ExportTable } from './format.ts';

async function* cleanRows(
  layout: TableLayout,
  parts: Part[],
  cleaner: RowCleaner,
  limits: Limits,
): AsyncGenerator<CleanRows> {
  const { plan } = layout;
  const source = tableSourceOf({ parts, format: plan.format, dialect: plan.dialect }, limits);
  for await (const { rows, numbers } of readRows(source?.parts ?? [], plan, await loadReader(plan.format), limits))
    yield { rows: rows.map((cells, at) => cleaner.clean(cells, numbers[at] ?? 0)), numbers };
}

function noteOn({ column, count, first }: Misfits): string {
  const what =
    column === undefined
      ? `${counted(count, 'cell')} past the last column left out`
      : `${counted(count, 'cell')} of ${quote(column)} left empty, for not being of its type`;
  return `${what}. The first is ${quote(first.text)}, in row ${first.row}.`;
}

/** Reads a table once, to learn what its columns hold. A format then reads it again, so that no row is kept in memory. */
export async function openTable(
  layout: TableLayout,
  parts: Part[],
  limits: Limits,
): Promise<
  (Pick<ExportTable, 'layout' | 'columns' | 'batches' | 'notes'> & { rows: number; misfits: number }) | ReadError
> {
  const cleaner = new RowCleaner(layout);
  let rows = 0;
  const fault = await attempt(async () => {
    for await (const batch of cleanRows(layout, parts, cleaner, limits)) rows += batch.rows.length;
  });
  if (fault instanceof ReadError) return fault;
  return {
    layout,
    columns: cleaner.columns,
    batches: () => cleanRows(layout, parts, new RowCleaner(layout), limits),
    notes: cleaner.misfits.map(noteOn),
    rows,
    misfits: cleaner.misfits.reduce((sum, { count }) => sum + count, 0),
  };
}
