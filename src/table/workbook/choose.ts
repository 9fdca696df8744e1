import type { FindingLog } from '../../base/findings.ts';
import { counted, quote, quoteAll } from '../../base/text.ts';
import type { Dialect } from '../../model/schema.ts';
import { cellText } from '../cell-text.ts';
import { headerPosition, type Misfit, matchesIn } from '../sniff.ts';
import { sheetIn } from './records.ts';
import { NO_RESULT, type Sheet, type SheetRow } from './workbook.ts';

const ROWS_SNIFFED = 50;

/** Settles which sheet is read and where its header is, and says what else the workbook holds. */
export async function sniffWorkbook(
  sheets: Sheet[],
  dialect: Dialect,
  names: string[],
  log: FindingLog,
): Promise<Misfit[]> {
  const misfits: Misfit[] = [];
  const isNamed = dialect.sheetName !== undefined || dialect.sheetNumber !== undefined;
  const shown = isNamed ? [] : await tablesAmong(sheets);
  const sheet = shown[0] ?? sheets.find(({ isHidden }) => !isHidden && !isNamed) ?? sheetIn(sheets, dialect);
  if (!isNamed && sheet !== sheets[0])
    misfits.push({
      setting: { sheetName: sheet.name },
      observed: `The first sheet is ${sheets[0]?.isHidden ? 'hidden' : 'empty'}, so the table is in ${quote(sheet.name)}`,
    });

  const start = await startOf(sheet);
  const better = await betterSheet(sheets, sheet, start, names);
  if (better)
    log.warn(
      'data-warning',
      `The sheet ${quote(sheet.name)} was read, but it is the ${better.isHidden ? 'hidden ' : ''}sheet ${quote(better.name)} that has the schema's columns. That is the likely cause of this resource's errors. Set "sheetName": ${quote(better.name)} in the resource's "dialect".`,
    );
  else if (shown.length > 1)
    log.warn(
      'data-warning',
      `Only the sheet ${quote(sheet.name)} was read, and the workbook also has ${quoteAll(shown.slice(1).map(({ name }) => name))}. Give each table a resource of its own, with "sheetName" in its "dialect".`,
    );
  const hidden = sheets.filter(({ isHidden }) => isHidden).map(({ name }) => name);
  if (hidden.length > 0)
    log.warn(
      'data-warning',
      `The workbook has ${counted(hidden.length, 'hidden sheet')}, which anyone who downloads it can open${sheet.isHidden ? ', and the dialect names one as the table' : ''}. Delete what is not meant to be published.`,
    );
  const isLaidOut = dialect.header === false || dialect.headerRows || dialect.commentRows || dialect.commentChar;
  return isLaidOut ? misfits : [...misfits, ...(await headerMisfit(sheet, start, names))];
}

/** The visible sheets that have something in them. */
export async function tablesAmong(sheets: Sheet[]): Promise<Sheet[]> {
  const tables: Sheet[] = [];
  for (const sheet of sheets) if (!sheet.isHidden && (await startOf(sheet, 1)).length > 0) tables.push(sheet);
  return tables;
}

async function startOf(sheet: Sheet, count = ROWS_SNIFFED): Promise<SheetRow[]> {
  const start: SheetRow[] = [];
  for await (const rows of sheet.rows()) if (start.push(...rows.slice(0, count)) >= count) break;
  return start.slice(0, count);
}

function textsOf({ cells }: SheetRow): string[] {
  return cells.map(({ value }) => (value === NO_RESULT ? '' : cellText(value)));
}

async function betterSheet(
  sheets: Sheet[],
  read: Sheet,
  start: SheetRow[],
  names: string[],
): Promise<Sheet | undefined> {
  const fit = (rows: SheetRow[]): number => Math.max(0, ...rows.map((row) => matchesIn(textsOf(row), names)));
  let best = { sheet: read, matches: Math.max(fit(start), names.length / 2) };
  for (const sheet of sheets) {
    const matches = sheet === read || best.matches >= names.length ? 0 : fit(await startOf(sheet));
    if (matches > best.matches) best = { sheet, matches };
  }
  return best.sheet === read ? undefined : best.sheet;
}

async function headerMisfit(sheet: Sheet, start: SheetRow[], names: string[]): Promise<Misfit[]> {
  const { merges } = await sheet.layout();
  const groupsIn = (row: SheetRow): number[] =>
    merges.filter(({ top, left, right }) => top === row.number && right > left).map(({ left }) => left);
  // A title is one cell. A header row that groups columns has merges, and a row of labels under them.
  const first = start.findIndex(({ cells }) => cells.length > 1);
  let last = first;
  for (let row = start[last]; row && groupsIn(row).length > 0; row = start[last]) {
    const below = start[last + 1];
    const columns = below?.number === row.number + 1 ? below.cells.map(({ column }) => column) : [];
    const namesEach = groupsIn(row).every((left) => columns.includes(left) && columns.includes(left + 1));
    if (!below || !namesEach || !below.cells.every(({ value }) => isLabel(value))) break;
    last++;
  }
  const isSchemaRow = (row: SheetRow): boolean => names.length > 0 && matchesIn(textsOf(row), names) === names.length;
  if (last > first && !start.some(isSchemaRow)) {
    const headerRows = start.slice(first, last + 1).map(({ number }) => number);
    return [
      { setting: { headerRows }, observed: `Merged cells spread the header over rows ${headerRows.join(' and ')}` },
    ];
  }
  const found = start[headerPosition(gridOf(start), names, 0)];
  if (!found || found === start[0]) return [];
  return [{ setting: { headerRows: [found.number] }, observed: `The header is in row ${found.number}, under a title` }];
}

/** Text, or a year. */
function isLabel(value: unknown): boolean {
  return typeof value === 'string' || (value !== NO_RESULT && /^[12]\d{3}$/.test(cellText(value)));
}

/** The rows as text, over the columns that most of them use. A title keeps its place in the first of those. */
function gridOf(start: SheetRow[]): string[][] {
  const tableRows = start.filter(({ cells }) => cells.length > 1);
  const uses = Map.groupBy(
    tableRows.flatMap(({ cells }) => cells),
    ({ column }) => column,
  );
  const columns = [...uses.keys()].filter((column) => (uses.get(column)?.length ?? 0) > 1).sort((a, b) => a - b);
  return start.map((row) => {
    const texts = textsOf(row);
    if (row.cells.length === 1 || columns.length === 0) return texts;
    const byColumn = new Map(row.cells.map(({ column }, at) => [column, texts[at] ?? '']));
    return columns.map((column) => byColumn.get(column) ?? '');
  });
}
