import { type Limits, pastLimit } from '../../base/limits.ts';
import { type Chunks, capped } from '../../source/bytes.ts';
import { openZip } from '../../source/zip.ts';
import { FormattedNumber, SheetBoolean, type Shown } from '../typed-cell.ts';
import { isoCell } from '../workbook/iso-cell.ts';
import { fifteenDigits } from '../workbook/number-format.ts';
import { sheetReader } from '../workbook/records.ts';
import { NO_RESULT, type OpenWorkbook, type SheetLayout, type SheetRow } from '../workbook/workbook.ts';
import { type Attributes, parseXml, readXml, unescapeXml } from '../workbook/xml.ts';
import { perFile, type Reader, wholeFile } from './reader.ts';

/** Their text is not the cell's: comments, and drawings that are anchored in it. */
const ASIDES = /^(?:annotation|frame|shapes|custom-shape|rect|line|g|control|dde-links)$/;
const WHITE_SPACE: Record<string, string> = { s: ' ', tab: '\t', 'line-break': '\n' };

interface Listed extends SheetLayout {
  name: string;
  style?: string;
}

const countIn = (written: string | undefined): number => Math.max(1, Math.floor(Number(written)) || 1);
const isConcealed = (attributes: Attributes): boolean => (attributes['table:visibility'] ?? 'visible') !== 'visible';

/** An OpenDocument spreadsheet. All its sheets are in one document, which is streamed. */
export const openWorkbook: OpenWorkbook = perFile(async (open, limits: Limits) => {
  const file = (await openZip(new Blob([await wholeFile(open, limits)]), limits)).get('content.xml');
  if (!file) throw new Error('it lacks its part content.xml');
  const content = (): Chunks =>
    capped(file(), limits.maxUnpackedSize, () => pastLimit('The unpacked size', 'maxUnpackedSize', limits));
  const { sheets, hiddenStyles } = await listSheets(content(), limits);
  return sheets.map((sheet, at) => ({
    name: sheet.name,
    isHidden: hiddenStyles.has(sheet.style),
    layout: async () => sheet,
    rows: () => rowsOf(content(), at, limits),
  }));
});

export const read: Reader = sheetReader(openWorkbook);

async function listSheets(chunks: Chunks, limits: Limits): Promise<{ sheets: Listed[]; hiddenStyles: Set<unknown> }> {
  const sheets: Listed[] = [];
  const hiddenStyles = new Set<unknown>();
  let style: string | undefined;
  let [row, nextRow, column] = [0, 1, 0];
  function open(name: string, attributesOf: () => Attributes): void {
    if (!/^(?:style|table|table-(?:properties|row|column|cell)|covered-table-cell)$/.test(name)) return;
    const attributes = attributesOf();
    const left = column;
    column += countIn(attributes['table:number-columns-repeated']);
    if (name === 'style') style = attributes['style:name'];
    else if (name === 'table-properties' && attributes['table:display'] === 'false') hiddenStyles.add(style);
    else if (name === 'table') {
      const title = unescapeXml(attributes['table:name'] ?? '');
      sheets.push({ name: title, style: attributes['table:style-name'], merges: [], hiddenColumns: [] });
      [nextRow, column] = [1, 0];
    } else if (name === 'table-row') {
      [row, column] = [nextRow, 0];
      nextRow += countIn(attributes['table:number-rows-repeated']);
    } else if (name === 'table-column' && isConcealed(attributes))
      sheets.at(-1)?.hiddenColumns.push([left, column - 1]);
    else if (name === 'table-cell') {
      const bottom = row + countIn(attributes['table:number-rows-spanned']) - 1;
      const right = left + countIn(attributes['table:number-columns-spanned']) - 1;
      if (bottom > row || right > left) sheets.at(-1)?.merges.push({ top: row, left, bottom, right });
    }
  }
  await readXml(chunks, { open }, limits);
  return { sheets, hiddenStyles };
}

async function* rowsOf(chunks: Chunks, wanted: number, limits: Limits): AsyncGenerator<SheetRow[]> {
  /** A row that repeats is stored once, and an empty one may repeat a million times. */
  const runs: { row: SheetRow; count: number }[] = [];
  let run = { row: { number: 0, cells: [], isHidden: false } as SheetRow, count: 1 };
  let [sheet, column, asideDepth] = [-1, 0, 0];
  let cell: Attributes | undefined;
  let paragraphs: string[] = [];
  let isInParagraph = false;

  function text(piece: string): void {
    if (!isInParagraph || asideDepth > 0) return;
    const last = `${paragraphs.pop()}${piece}`;
    if (last.length > limits.maxCellLength) throw pastLimit('The length of a cell', 'maxCellLength', limits);
    paragraphs.push(last);
  }

  function open(name: string, attributes: () => Attributes): void {
    if (name === 'table') sheet++;
    if (asideDepth > 0 || ASIDES.test(name)) asideDepth++;
    if (sheet !== wanted || asideDepth > 0) return;
    if (name === 'table-row') {
      const row = { number: run.row.number + run.count, cells: [], isHidden: isConcealed(attributes()) };
      run = { row, count: countIn(attributes()['table:number-rows-repeated']) };
      column = 0;
    } else if (name === 'table-cell' || name === 'covered-table-cell') [cell, paragraphs] = [attributes(), []];
    else if (name === 'p' && cell) isInParagraph = paragraphs.push('') > 0;
    else if (Object.hasOwn(WHITE_SPACE, name))
      text(WHITE_SPACE[name]?.repeat(Math.min(countIn(attributes()['text:c']), limits.maxCellLength)) ?? '');
  }

  function close(name: string): void {
    if (asideDepth > 0) asideDepth--;
    else if (name === 'p') isInParagraph = false;
    else if (cell && name.endsWith('table-cell')) {
      const value = isUnsolved(cell, paragraphs) ? NO_RESULT : valueIn(cell, paragraphs.join('\n'));
      const isError = cell['calcext:value-type'] === 'error';
      const end = column + countIn(cell['table:number-columns-repeated']);
      if (value !== '' && end > limits.maxColumns) throw pastLimit('The number of columns', 'maxColumns', limits);
      for (; value !== '' && column < end; column++) run.row.cells.push({ column, value, isError });
      [cell, column] = [undefined, end];
    } else if (name === 'table-row' && sheet === wanted && run.row.cells.length > 0) runs.push(run);
  }

  for await (const _ of parseXml(chunks, { open, close, text }, limits)) {
    for (const { row, count } of runs.splice(0))
      for (let repeat = 0; repeat < count; repeat++) yield [{ ...row, number: row.number + repeat }];
    if (sheet > wanted) return;
  }
}

/** A formula whose result is empty text has no type either, but has a paragraph. */
function isUnsolved(cell: Attributes, paragraphs: string[]): boolean {
  return cell['table:formula'] !== undefined && cell['office:value-type'] === undefined && paragraphs.length === 0;
}

/** `shown` is the cell's text, which the file stores beside its value. */
function valueIn(cell: Attributes, shown: string): unknown {
  if (cell['calcext:value-type'] === 'error') return shown;
  switch (cell['office:value-type']) {
    case 'float':
    case 'currency':
    case 'percentage': {
      const value = fifteenDigits(Number(cell['office:value']));
      if (!Number.isFinite(value)) return shown;
      // A boolean that came from Excel is a formula with a number for its result.
      if (/^of:=(?:TRUE|FALSE)\(\)$/.test(cell['table:formula'] ?? '')) return new SheetBoolean(value !== 0);
      if (shown === '' || shown === String(value)) return value;
      const isCode = Number.isInteger(value) && /^\D*0\d[\d -]*$|^\d{2,}(?:-\d+)+$/.test(shown);
      return new FormattedNumber(value, { isCode, show: () => shown.trim() });
    }
    case 'date':
      return isoCell(cell['office:date-value'] ?? shown, partsShown(shown, cell['office:date-value']));
    case 'time':
      return isoCell(cell['office:time-value'] ?? shown);
    case 'boolean':
      return new SheetBoolean(cell['office:boolean-value'] === 'true');
    case undefined:
      return shown;
    default:
      return shown || unescapeXml(cell['office:string-value'] ?? '');
  }
}

/** Which parts of a date its text shows. */
function partsShown(shown: string, stored = ''): Shown | undefined {
  if (shown === '') return undefined;
  if (/^\d\d?:\d\d/.test(shown) && !/\d[./-]\d+[./-]/.test(shown)) return 'time';
  if (/\d:\d\d/.test(shown)) return 'datetime';
  return shown === stored.slice(0, 4) ? 'year' : 'date';
}
