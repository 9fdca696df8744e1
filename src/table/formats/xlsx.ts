import type { Limits } from '../../base/limits.ts';
import type { Chunks } from '../../source/bytes.ts';
import { openZip } from '../../source/zip.ts';
import { isTyped, SheetBoolean } from '../typed-cell.ts';
import { isoCell } from '../workbook/iso-cell.ts';
import { fifteenDigits } from '../workbook/number-format.ts';
import { sheetReader } from '../workbook/records.ts';
import { type Merge, NO_RESULT, type OpenWorkbook, type SheetLayout, type SheetRow } from '../workbook/workbook.ts';
import { type Book, isTrue, readBook, unescapeCell } from '../workbook/xlsx-book.ts';
import { type Attributes, parseXml, xmlText } from '../workbook/xml.ts';
import { perFile, type Reader, wholeFile } from './reader.ts';

interface Survey extends SheetLayout {
  /** Some formula has a stored result other than zero. */
  hasResults: boolean;
}

/** An Excel workbook. Its sheets are streamed, and only its shared text is held. */
export const openWorkbook: OpenWorkbook = perFile(async (open, limits: Limits) => {
  const book = await readBook(await openZip(new Blob([await wholeFile(open, limits)]), limits), limits);
  return book.sheets.map(({ name, isHidden, open: openSheet }) => {
    let surveyed: Promise<Survey> | undefined;
    const layout = (): Promise<Survey> => {
      surveyed ??= survey(openSheet?.() ?? []);
      return surveyed;
    };
    async function* rows(): AsyncGenerator<SheetRow[]> {
      const zerosAreBlank = book.wantsCalculation && !(await layout()).hasResults;
      if (openSheet) yield* rowsOf(openSheet(), book, zerosAreBlank, limits);
    }
    return { name, isHidden, layout, rows };
  });
});

export const read: Reader = sheetReader(openWorkbook);

/** Merges are listed after the last row. Searching the text for them is several times faster than parsing it. */
async function survey(chunks: Chunks): Promise<Survey> {
  const found: Survey = { merges: [], hiddenColumns: [], hasResults: false };
  let rest = '';
  for await (const slice of xmlText(chunks)) {
    const text = rest + slice;
    const end = text.lastIndexOf('>') + 1;
    for (const [tag] of text.slice(0, end).matchAll(/<(?:\w{1,20}:)?(?:mergeCell|col)\s[^<>]*>/g)) {
      const value = (name: string): string => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1] ?? '';
      if (value('ref').includes(':')) found.merges.push(mergeOf(value('ref')));
      if (isTrue(value('hidden'))) found.hiddenColumns.push([Number(value('min')) - 1, Number(value('max')) - 1]);
    }
    found.hasResults ||= /f>\s*<(?:\w{1,20}:)?v>(?!0?<)/.test(text);
    rest = text.slice(Math.max(end, text.length - 1000));
  }
  return found;
}

function mergeOf(range: string): Merge {
  const [first = '', last = ''] = range.replaceAll('$', '').split(':');
  const rowOf = (cell: string): number => Number(cell.replace(/^\D+/, ''));
  return { top: rowOf(first), left: columnOf(first), bottom: rowOf(last), right: columnOf(last) };
}

/** 2 for "C7". */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < 3 && reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

async function* rowsOf(chunks: Chunks, book: Book, zerosAreBlank: boolean, limits: Limits): AsyncGenerator<SheetRow[]> {
  const rows: SheetRow[] = [];
  let row: SheetRow = { number: 0, cells: [], isHidden: false };
  let cell: Attributes | undefined;
  let column = -1;
  let stored: string | undefined;
  let hasFormula = false;
  let isInValue = false;
  let isPhonetic = false;

  function open(name: string, attributes: () => Attributes): void {
    if (name === 'c') {
      cell = attributes();
      column = cell.r ? columnOf(cell.r) : column + 1;
      stored = undefined;
      hasFormula = false;
    } else if (name === 'v' || name === 't') {
      isInValue = cell !== undefined && !isPhonetic;
      stored ??= '';
    } else if (name === 'row') {
      const { r, hidden } = attributes();
      const number = r ? Number(r) : row.number + 1;
      if (!(number > row.number)) throw new Error(`row ${r} comes after row ${row.number}`);
      row = { number, cells: [], isHidden: isTrue(hidden) };
      column = -1;
    } else if (name === 'f') hasFormula = true;
    else if (name === 'rPh') isPhonetic = true;
  }

  function close(name: string): void {
    isInValue = false;
    if (name === 'c' && cell) {
      // Only a formula that gives text can rightly have an empty result.
      const lacksResult =
        stored === undefined || (stored === '' && cell.t !== 'str') || (zerosAreBlank && stored === '0');
      const value = hasFormula && lacksResult ? NO_RESULT : valueIn(cell, stored ?? '', book);
      if (value !== '') row.cells.push({ column, value, isError: cell.t === 'e' });
      cell = undefined;
    } else if (name === 'row' && row.cells.length > 0) rows.push(row);
    else if (name === 'rPh') isPhonetic = false;
  }

  const text = (piece: string): void => {
    if (isInValue) stored += piece;
  };
  for await (const _ of parseXml(chunks, { open, close, text }, limits)) yield rows.splice(0);
}

function valueIn({ t: type = 'n', s: style = '0', r }: Attributes, stored: string, book: Book): unknown {
  if (stored === '') return '';
  switch (type) {
    case 'n': {
      const number = stored.trim() === '' ? Number.NaN : Number(stored);
      return Number.isFinite(number) ? (book.styles[Number(style)] ?? fifteenDigits)(number) : stored;
    }
    case 's': {
      const text = book.strings[Number(stored)];
      if (text === undefined) throw new Error(`the text of cell ${r} is missing`);
      return text;
    }
    case 'b':
      return new SheetBoolean(isTrue(stored.trim()));
    case 'd':
      return isoDate(stored.trim(), book.styles[Number(style)]);
    default:
      return unescapeCell(stored);
  }
}

/** The style says which parts of a stored date the person sees. */
function isoDate(stored: string, style: Book['styles'][number] | undefined): unknown {
  const sample = style?.(40_000);
  const shown = isTyped(sample) && sample.form === 'date' ? sample.shown : undefined;
  // Strict workbooks put a bare time on day zero.
  return isoCell(shown === 'time' ? stored.replace(/^1899-12-3[01]T/, '') : stored, shown);
}
