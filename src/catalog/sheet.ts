import { dirname, resolve } from 'node:path';
import Papa from 'papaparse';
import { ReadError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import { nearest, quote, quoteAll } from '../base/text.ts';
import { statOf } from '../source/disk.ts';
import { wrongContentOf } from '../source/wrong-content.ts';
import { COLUMNS, type ColumnName, type Entry, LISTING_COLUMNS, type Row } from './entry.ts';
import { listsPackages } from './identifier.ts';
import { hasLooseEnding } from './loose/file-kinds.ts';

/** A catalog may have a "kind" column of its own, whose other words mean nothing here. */
const KINDS = ['data', 'catalog'];
export const DELIMITERS = [',', ';', '\t', '|'];
/** Words that show a first row to be a header, though not ours. */
const HEADER_WORD =
  /^(?:name|title|owner|link|links|urls|uri|path|source|address|location|id|package|dataset|repo|repository|keywords)$/i;

interface SheetRecord {
  cells: string[];
  line: number;
  /** Where it lies in the text, its line end included. */
  start: number;
  end: number;
}

/** A catalog in CSV or as a plain list, with enough of its layout to edit it in place. */
export interface Sheet {
  rows: (Row & Pick<SheetRecord, 'start' | 'end'>)[];
  /** The column at each position. */
  columns: (ColumnName | undefined)[];
  header?: SheetRecord;
  delimiter: string;
  notes: string[];
}

function columnNamed(label: string): ColumnName | undefined {
  const plain = label
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_')
    .replace('licence', 'license');
  return COLUMNS.find((column) => column === plain || column.replace('_', '') === plain);
}

function looksLikeLocation(cell: string): boolean {
  return /^https?:\/\/|^\.{0,2}\/|^\S+[/\\]\S*$|\.(?:json|ya?ml|zip|csv|txt)$/i.test(cell) && !/^[\d/]+$/.test(cell);
}

/** The start of a table lists packages, or is meant to. Much data has a `url` column too, so its rows must bear that out. */
export function looksLikeCatalog(text: string, { location, entry }: { location: string; entry: Entry }): boolean {
  const exists = (cell: string): boolean =>
    cell !== '' && !isUrl(location) && statOf(resolve(dirname(location), cell)) !== undefined;
  const isPlace = (cell: string): boolean =>
    exists(cell) ||
    (looksLikeLocation(cell) && (hasLooseEnding(cell) || listsPackages([cell])) && /\p{L}{3}/u.test(cell));
  const tables = DELIMITERS.map((delimiter) =>
    recordsOf(text, delimiter)
      .records.slice(0, 200)
      .map(({ cells }) => cells),
  );
  const [rows = []] = tables.sort((a, b) => (b.at(-1)?.length ?? 0) - (a.at(-1)?.length ?? 0));
  const header = tables
    .flatMap((table) => table.slice(0, 30))
    .find((cells) => cells.some((cell) => columnNamed(cell) === 'url'));
  // On the command line a table is taken for a catalog more readily, so that a slip in one gets its message.
  const isSource = entry.catalog === undefined;
  if (header) {
    const labels = header.filter(Boolean);
    const at = header.findIndex((cell) => columnNamed(cell) === 'url');
    const urls = rows.flatMap((cells) => (cells[at] && columnNamed(cells[at]) !== 'url' ? cells[at] : []));
    const isOurs = labels.filter(columnNamed).length * 2 >= labels.length;
    return (
      isSource ||
      urls.some(exists) ||
      (isOurs && (urls.length === 0 || listsPackages(urls) || urls.every(hasLooseEnding)))
    );
  }
  const isList = /\.txt$/i.test(location) && rows.every((cells) => cells.length === 1 && !/\s/.test(cells[0] ?? ''));
  const placed = rows.filter((cells) => (isSource ? cells : cells.slice(0, 1)).some(isPlace));
  return (
    isList ||
    placed.length * 2 >= rows.length ||
    (isSource && rows[0]?.every((cell) => HEADER_WORD.test(cell)) === true)
  );
}

/** Reads a catalog as spreadsheets and editors save it. `name` is its file name; `exists` says if a cell names a file. */
export function readSheet(text: string, name: string, exists: (cell: string) => boolean): Sheet {
  const wrongContent =
    text.includes('\0') || text.startsWith('PK\x03')
      ? 'is not text. Save it as CSV.'
      : wrongContentOf(text.slice(0, 1024));
  if (wrongContent) throw new ReadError('failed', `${name} ${wrongContent}`);
  const isHeader = ({ cells }: SheetRecord): boolean => cells.some((cell) => columnNamed(cell) === 'url');
  const tries = DELIMITERS.map((delimiter) => ({ delimiter, ...recordsOf(text, delimiter) }));
  const widthOf = ({ records }: (typeof tries)[number]): number =>
    records.slice(0, 30).find(isHeader)?.cells.length ?? 0;
  const headed = tries.toSorted((a, b) => widthOf(b) - widthOf(a)).find((each) => widthOf(each) > 0);
  // Without a header, a delimiter counts only if every row has it: a URL may hold a comma.
  const splitsAll = ({ records }: (typeof tries)[number]): boolean =>
    !/\.txt$/i.test(name) && records.every(({ cells }) => cells.length > 1);
  const { delimiter, records, faultLine } = headed ??
    tries.find(splitsAll) ?? { delimiter: ',', ...recordsOf(text, '\0') };
  if (faultLine !== undefined)
    throw new ReadError(
      'failed',
      `${name}, line ${faultLine}: a quote does not close where its cell ends. Close it, and double any quote inside a cell.`,
    );
  if (records.length === 0)
    throw new ReadError(
      'failed',
      `${name} is empty. Put "url" on its first line, and the path or URL of a package on each line after.`,
    );

  const notes: string[] = [];
  const header = headed && records.find(isHeader);
  const isLocation = (cell: string): boolean => cell !== '' && (looksLikeLocation(cell) || exists(cell));
  const { columns, first } = header
    ? { columns: headerColumns(header, name, notes), first: records.indexOf(header) + 1 }
    : guessColumns(records, name, isLocation, notes);
  const rows = records.slice(first).flatMap(({ cells, ...where }): Sheet['rows'] => {
    const row: Partial<Row> = Object.fromEntries(
      columns.flatMap((column, at) => (column && cells[at] ? [[column, cells[at]]] : [])),
    );
    if (row.kind !== undefined) row.kind = KINDS.find((kind) => kind === row.kind?.toLowerCase());
    const url = row.url ?? row.url_optional;
    if (url === undefined) notes.push(`${name}, line ${where.line}: the row has no url, and was skipped.`);
    if (cells.slice(columns.length).some(Boolean))
      notes.push(
        `${name}, line ${where.line}: the row has more cells than the header. Put quotes around a cell that holds ${quote(delimiter)}.`,
      );
    if (url !== undefined && columnNamed(url) === 'url')
      notes.push(`${name}, line ${where.line}: the header comes again, and was skipped.`);
    return url === undefined || columnNamed(url) === 'url' ? [] : [{ ...row, url, ...where }];
  });
  return { rows, columns, header, delimiter, notes };
}

export function recordsOf(
  text: string,
  delimiter: string,
  hasComments = true,
): { records: SheetRecord[]; faultLine?: number } {
  const records: SheetRecord[] = [];
  let [start, line] = [0, 1];
  let faultLine: number | undefined;
  // Each bare CR becomes an LF and the rest stay, so that offsets still fit the text.
  Papa.parse<string[]>(text.replace(/\r(?!\n)/g, '\n'), {
    delimiter,
    newline: '\n',
    step({ data, errors, meta }) {
      const cells = data.map((cell) => cell.replace(/^[\s\u200b]+|[\s\u200b]+$/g, '').replace(/^"([^"]*)"$/, '$1'));
      if (errors.length > 0) faultLine ??= line;
      if (cells.some(Boolean) && !(hasComments ? /^(?:#|sep=.?$)/ : /^sep=.?$/).test(cells[0] ?? ''))
        records.push({ cells, line, start, end: meta.cursor });
      line += text.slice(start, meta.cursor).split(/\r\n|\r|\n/).length - 1;
      start = meta.cursor;
    },
  });
  return { records, faultLine };
}

function headerColumns({ cells }: SheetRecord, name: string, notes: string[]): Sheet['columns'] {
  return cells.map((label, at) => {
    const column = columnNamed(label);
    if (column && cells.findIndex((other) => columnNamed(other) === column) === at) return column;
    const near = column ? undefined : nearest(label, COLUMNS);
    if (label !== '')
      notes.push(`${name}: the column ${quote(label)} is ignored.${near ? ` Did you mean "${near}"?` : ''}`);
    return undefined;
  });
}

function guessColumns(
  records: SheetRecord[],
  name: string,
  isLocation: (cell: string) => boolean,
  notes: string[],
): { columns: Sheet['columns']; first: number } {
  const first = records.findIndex(
    ({ cells }) => cells.some(isLocation) || cells.slice(1).some(Boolean) || !/\s/.test(cells[0] ?? ''),
  );
  const cells = records[first]?.cells ?? [];
  const position = cells.findIndex(isLocation);
  if (
    first < 0 ||
    cells.some((cell) => HEADER_WORD.test(cell) && !isLocation(cell)) ||
    (position < 0 && cells.length > 1)
  ) {
    const found = (first < 0 ? records[0]?.cells : cells) ?? [];
    throw new ReadError(
      'failed',
      `${name} has no "url" column: its first row has ${quoteAll(found)}. Name the column that holds the packages' paths or URLs "url".`,
    );
  }
  const width = records.reduce((widest, { cells: own }) => Math.max(widest, own.length), 0);
  const columns = Array.from({ length: width }, (_, at) =>
    position <= 0 ? LISTING_COLUMNS[at] : at === position ? 'url' : undefined,
  );
  if (width > 1)
    notes.push(
      `${name} has no header, so its columns were read as ${columns.map((column) => column ?? '(ignored)').join(', ')}. Add a header to be sure.`,
    );
  return { columns, first };
}
