import { quote } from '../base/text.ts';
import type { Dialect } from '../model/schema.ts';
import { looseLabel } from './causes.ts';
import { tokenizerFor } from './formats/tokenizer.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const ROWS_SNIFFED = 50;

/** A setting that does not fit the file, and the one that does. */
export interface Misfit {
  setting: Partial<Dialect>;
  /** What the file is like, as a sentence without its full stop. */
  observed: string;
}

/**
 * What has to change in `dialect` for it to fit the start of a delimited file. It errs toward changing nothing.
 * `whole` says that `head` is the whole file.
 */
export function sniffDialect(head: string, whole: boolean, dialect: Dialect, names: string[]): Misfit[] {
  const header = names.join(dialect.delimiter ?? ',');
  const isAsDeclared =
    names.length > 1 &&
    !dialect.headerRows &&
    !dialect.lineTerminator &&
    head.startsWith(header) &&
    /^\r?\n/.test(head.slice(header.length, header.length + 2));
  if (isAsDeclared) return [];
  const misfits: Misfit[] = [];
  const current = (): Dialect => Object.assign({}, dialect, ...misfits.map(({ setting }) => setting));
  const rowsWith = (change: Partial<Dialect>): string[][] => {
    const tokenize = tokenizerFor({ ...current(), ...change });
    const start = head.length > 4000 ? tokenize(head.slice(0, 4000), false).records : [];
    return (start.length >= 20 ? start : tokenize(head, whole).records).slice(0, ROWS_SNIFFED).map((row) => row ?? []);
  };

  const { lineTerminator = '\n' } = dialect;
  const hasCr = /\r(?!\n|$)/.test(head) && head.split('\r').length > head.split('\n').length * 2 - 1;
  if (
    lineTerminator.endsWith('\n') &&
    hasCr &&
    !/\r\r\n/.test(head) &&
    (head.indexOf('\n') < 0 || head.indexOf('\r') < head.indexOf('\n') - 1)
  ) {
    misfits.push({ setting: { lineTerminator: '\r' }, observed: 'Lines end in a bare carriage return' });
  } else if (!head.includes(lineTerminator) && lineTerminator !== '\r\n' && head.trimEnd().includes('\n')) {
    misfits.push({ setting: { lineTerminator: '\n' }, observed: 'Lines end in a line feed' });
  }

  const announced = /^"?sep=(.)"?[,;\t]*\r?[\r\n]/i.exec(head)?.[1];
  const delimiter =
    announced ?? bestDelimiter(dialect.delimiter ?? ',', names, (candidate) => rowsWith({ delimiter: candidate }));
  if (delimiter !== (dialect.delimiter ?? ','))
    misfits.push({
      setting: { delimiter },
      observed: `Cells are separated by ${delimiter === '\t' ? 'tabs' : quote(delimiter)}, another delimiter`,
    });

  if (dialect.header === false) {
    if (announced && !dialect.commentRows?.includes(1))
      misfits.push({ setting: { commentRows: [1] }, observed: 'The first line is Excel\'s "sep=" line' });
  } else if ((dialect.headerRows?.length ?? 1) === 1) {
    const rows = rowsWith({}).map((row, at) => (dialect.commentRows?.includes(at + 1) ? [] : row));
    const assumed = rows.findIndex((row, at) => at >= (dialect.headerRows?.[0] ?? 1) - 1 && row.some(Boolean));
    const found = Math.max(headerPosition(rows, names, assumed), announced ? 1 : 0);
    if (found > assumed && assumed >= 0)
      misfits.push({
        setting: { headerRows: [found + 1] },
        observed: `The header is in row ${found + 1}, under ${announced ? 'Excel\'s "sep=" line' : 'a title'}`,
      });
  }
  return misfits;
}

/** How many of the names are among a row's cells. */
export function matchesIn(row: string[], names: string[]): number {
  const wanted = new Set(names.map(looseLabel));
  return new Set(row.map(looseLabel).filter((label) => label !== '' && wanted.has(label))).size;
}

/** The commonest width of rows, and the share of rows that have it. */
function shapeOf(rows: string[][]): { width: number; share: number } {
  const filled = rows.filter((row) => row.some(Boolean));
  const [width = 0, same = []] =
    [...Map.groupBy(filled, (row) => row.length)].sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0] ?? [];
  return { width, share: same.length / Math.max(filled.length, 1) };
}

function bestDelimiter(assumed: string, names: string[], rowsWith: (delimiter: string) => string[][]): string {
  const first = rowsWith(assumed);
  if (names.length > 0 && first[0]?.length === names.length && first[0].every((label, at) => label === names[at]))
    return assumed;
  const rate = (delimiter: string, rows: string[][]) => ({
    delimiter,
    ...shapeOf(rows),
    matches: Math.max(0, ...rows.slice(0, 20).map((row) => matchesIn(row, names))),
  });
  const ours = rate(assumed, first);
  const rivals = DELIMITERS.filter((delimiter) => delimiter !== assumed)
    .map((delimiter) => rate(delimiter, rowsWith(delimiter)))
    .filter(({ width }) => width > 1);
  const byLabels = rivals.toSorted((a, b) => b.matches - a.matches)[0];
  if (byLabels && byLabels.matches > ours.matches) return byLabels.delimiter;
  if (ours.matches > 0 || names.length === 1) return assumed;
  const byShape = rivals.sort((a, b) => b.share - a.share || b.width - a.width)[0];
  const fitsBetter = byShape && byShape.share > 0.6 && (ours.width === 1 || byShape.share > ours.share);
  // A list in each cell of a one-column table is no reason to split it: some header must split as well.
  const rows = fitsBetter ? rowsWith(byShape.delimiter) : [];
  const header =
    rows[
      headerPosition(
        rows,
        [],
        rows.findIndex((row) => row.some(Boolean)),
      )
    ];
  return fitsBetter && (header?.length ?? 0) > 1 ? byShape.delimiter : assumed;
}

function looksLikeLabels(padded: string[]): boolean {
  const row = padded.slice(0, padded.findLastIndex(Boolean) + 1);
  return (
    row.every((cell) => cell.trim() !== '') &&
    new Set(row).size === row.length &&
    row.filter((cell) => /\p{L}/u.test(cell)).length > row.length / 2
  );
}

/** Where the header is among the first rows, given that it was expected at `assumed`. */
export function headerPosition(rows: string[][], names: string[], assumed: number): number {
  const first = rows[assumed];
  if (!first || (names.length > 0 && first.every((label, at) => label === names[at]))) return assumed;
  if (names.length > 0) {
    const matches = rows.slice(0, 20).map((row) => matchesIn(row, names));
    const most = Math.max(...matches);
    return most > (matches[assumed] ?? 0) && most * 2 > Math.min(names.length, shapeOf(rows).width)
      ? matches.indexOf(most)
      : assumed;
  }
  const isTitle = (row: string[]): boolean => !row.slice(1).some(Boolean);
  const found = rows.findIndex((row, at) => at >= assumed && !isTitle(row));
  const row = rows[found];
  return row &&
    found < rows.length - 1 &&
    row.length === shapeOf(rows.slice(found)).width &&
    looksLikeLabels(row) &&
    // Empty cells may end a header only where the rows have none there either.
    rows
      .slice(found)
      .every((below) => below.findLastIndex(Boolean) <= row.findLastIndex(Boolean) || row.at(-1) !== '') &&
    isLabelRow(row, rows.slice(found + 1), first)
    ? found
    : assumed;
}

/** One label over rows of two cells is more likely a short header than a title, unless the rest differs from the row. */
function isLabelRow(row: string[], below: string[][], title: string[]): boolean {
  const hasNumbers = (cells: string[]): boolean => cells.some((cell) => /^[-+]?[\d.,:/-]+$/.test(cell));
  return (!hasNumbers(row) && below.some(hasNumbers)) || /\s/.test(title[0] ?? '') || row.length > 2;
}
