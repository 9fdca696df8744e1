import { ReadError } from '../../base/errors.ts';
import { quote, quoteAll, suggestion } from '../../base/text.ts';
import type { Dialect } from '../../model/schema.ts';
import { cellText } from '../cell-text.ts';
import type { Reader, Records } from '../formats/reader.ts';
import { StrayCell } from '../typed-cell.ts';
import { MergeFiller } from './merges.ts';
import { SheetNotes } from './notes.ts';
import { asWorkbookFault, type Merge, NO_RESULT, type OpenWorkbook, type Sheet, type SheetRow } from './workbook.ts';

/** The table's columns are settled by so many rows from its header on. */
const ROWS_MEASURED = 1000;
/** A cell further than this from the others is no part of the table. */
const WIDEST_GAP = 4;
/** A longer run of empty rows is reported as one. */
const MOST_BLANKS = 20;
const CELLS_IN_BATCH = 20_000;

/** The sheet that a dialect names, or else the first. */
export function sheetIn(sheets: Sheet[], { sheetName, sheetNumber = 1 }: Dialect): Sheet {
  const sheet = sheetName === undefined ? sheets[sheetNumber - 1] : sheets.find(({ name }) => name === sheetName);
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  const mend = suggestion(sheetName ?? '', names) || ' Set "sheetName" in the dialect to one of them.';
  throw new ReadError(
    'failed',
    `The workbook has no sheet ${quote(sheetName ?? sheetNumber)}. It has ${quoteAll(names) || 'none'}.${mend}`,
  );
}

/** The reader of a workbook format. */
export function sheetReader(openWorkbook: OpenWorkbook): Reader {
  return async function* (open, { dialect }, limits) {
    try {
      yield* sheetRecords(sheetIn(await openWorkbook(open, limits), dialect), dialect);
    } catch (error) {
      throw asWorkbookFault(error);
    }
  };
}

/** A sheet as records of one width. Cells outside that width follow at the end of their record. */
export async function* sheetRecords(sheet: Sheet, dialect: Dialect): AsyncGenerator<Records> {
  const { merges, hiddenColumns } = await sheet.layout();
  const notes = new SheetNotes(sheet.name);
  const rows = seenRows(sheet, dialect, merges, notes);
  const firstRow = dialect.header === false ? 1 : Math.min(...(dialect.headerRows ?? [1]));
  const start: SeenRow[] = [];
  try {
    while (start.length < ROWS_MEASURED) {
      const { done, value } = await rows.next();
      if (done) break;
      if (value.number >= firstRow) start.push(value);
    }
    const [left, right] = spanOf(start);
    for (let column = left; column <= right; column++)
      if (hiddenColumns.some(([first, last]) => column >= first && column <= last)) notes.hiddenColumn(column);

    const place = { name: sheet.name, firstColumn: left };
    let batch: Records = { records: [], sheet: place, skipped: firstRow - 1 };
    let last = firstRow - 1;
    for (const source of [start, rows]) {
      for await (const row of source) {
        const gap = row.number - last - 1;
        const blanks = gap > MOST_BLANKS ? 1 : gap;
        for (let count = 0; count < blanks; count++) batch.records.push([]);
        if (gap > blanks || batch.records.length * (right - left + 2) > CELLS_IN_BATCH) {
          yield batch;
          batch = { records: [], sheet: place, skipped: gap - blanks };
        }
        const isOutside =
          !row.isComment && row.cells.length > 0 && row.cells.every(({ column }) => column < left || column > right);
        for (const { column } of isOutside ? row.cells : []) notes.outside(column, row.number);
        batch.records.push(row.isComment || isOutside ? null : recordOf(row, left, right));
        last = row.number;
      }
    }
    yield { ...batch, notes: notes.notes };
  } finally {
    await rows.return(undefined);
  }
}

interface SeenRow {
  number: number;
  cells: SheetRow['cells'];
  isComment: boolean;
}

/** The rows as the person sees them, with what is worth a warning noted on the way. */
async function* seenRows(sheet: Sheet, dialect: Dialect, merges: Merge[], notes: SheetNotes): AsyncGenerator<SeenRow> {
  const { commentChar, commentRows = [] } = dialect;
  let headerRows = dialect.header === false ? [] : (dialect.headerRows ?? [1]);
  let filler: MergeFiller | undefined;
  for await (const rows of sheet.rows()) {
    for (const row of rows) {
      const { number } = row;
      // Empty rows above a header push it down.
      if (!filler && headerRows.length === 1) headerRows = [Math.max(number, ...headerRows)];
      filler ??= new MergeFiller(merges, headerRows);
      const filled = filler.fill(row);
      const [first] = filled.cells;
      // An error cell starts with "#" too.
      const isMarked =
        !!commentChar && typeof first?.value === 'string' && !first.isError && first.value.startsWith(commentChar);
      const isComment = isMarked || commentRows.includes(number);
      if (!isComment && number > Math.max(0, ...headerRows)) {
        if (row.isHidden) notes.hiddenRow(number);
        for (const merge of filled.merges) if (merge.top === number) notes.merge(merge);
        for (const { column, value, isError } of row.cells)
          if (isError && value !== NO_RESULT) notes.error(column, number, value);
      }
      const unsolved = filled.cells.filter(({ value }) => value === NO_RESULT);
      for (const cell of isComment ? [] : unsolved) notes.unsolved(cell.column, number);
      const cells = unsolved.length > 0 ? filled.cells.filter(({ value }) => value !== NO_RESULT) : filled.cells;
      yield { number, cells, isComment };
    }
  }
}

/** The table's first and last column: those of its header, and any that lie close beside them. */
function spanOf(start: SeenRow[]): [number, number] {
  const rows = start.filter(({ isComment, cells }) => !isComment && cells.length > 0);
  const header = rows[0]?.cells ?? [];
  const used = new Set(rows.flatMap(({ cells }) => cells.map(({ column }) => column)));
  const reach = (from: number, step: number): number => {
    let edge = from;
    for (let column = from + step; Math.abs(column - edge) <= WIDEST_GAP; column += step)
      if (used.has(column)) edge = column;
    return edge;
  };
  const first = header[0]?.column;
  return first === undefined ? [0, -1] : [reach(first, -1), reach(first, 1)];
}

function recordOf({ cells }: SeenRow, left: number, right: number): unknown[] {
  const record = new Array<unknown>(right - left + 1).fill(null);
  for (const { column, value } of cells) {
    if (column >= left && column <= right) record[column - left] = value;
    else record.push(new StrayCell(cellText(value), column));
  }
  return record;
}
