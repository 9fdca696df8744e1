import { type Limits, pastLimit } from '../base/limits.ts';
import type { ReadPlan } from '../model/table.ts';
import { cellText } from './cell-text.ts';
import { isDelimited, isWorkbook } from './formats/index.ts';
import type { Note, Open, Reader, Records, SheetPlace } from './formats/reader.ts';

export interface Header {
  labels: string[];
  /** Where the labels came from: header rows, the keys of row objects, or nowhere. */
  from: 'rows' | 'keys' | 'none';
  geo?: Records['geo'];
  crs?: Records['crs'];
  types?: Records['types'];
  /** In a workbook: where the table lies, and the header's last row. */
  sheet?: SheetPlace & { row: number };
}

/** Some data rows. The first batch comes as soon as the header is known, even if no row follows. */
export interface Batch {
  header: Header;
  rows: unknown[][];
  /** Each row's place among all the records of the source, from 1. */
  numbers: number[];
  blanks: number[];
  notes?: Note[];
  /** In a workbook: where the table lies, and how many of `numbers` belong to earlier files. */
  sheet?: SheetPlace & { rowsBefore: number };
}

/** Turns the records of a table's files into a header and data rows. */
export async function* readRows(parts: Open[], plan: ReadPlan, read: Reader, limits: Limits): AsyncGenerator<Batch> {
  const { dialect } = plan;
  const headerRows = dialect.header === false ? [] : (dialect.headerRows ?? [1]).toSorted((a, b) => a - b);
  const isSpaced = isDelimited(plan.format) || isWorkbook(plan.format);
  const commentRows = new Set(dialect.commentRows);
  const headerRecords: string[][] = [];
  let header: Header | undefined;
  let number = 0;
  /** How far comments and blank rows have pushed the header down. */
  let shift = 0;
  let place: SheetPlace | undefined;
  let notesOfHeader: Note[] | undefined;

  const settle = (settled: Header): Header => {
    if (settled.labels.length > limits.maxColumns)
      throw pastLimit(`The number of columns, ${settled.labels.length},`, 'maxColumns', limits);
    return settled;
  };
  const fromRecords = (): Header =>
    settle({
      labels: joinHeader(headerRecords, dialect.headerJoin ?? ' '),
      from: 'rows',
      sheet: place && { ...place, row: number },
    });

  for (const [index, open] of parts.entries()) {
    /** The header records that a later part may still repeat. */
    let repeats = index > 0 ? [...headerRecords] : [];
    const rowsBefore = number;
    for await (const { records, keys, geo, crs, types, sheet, skipped = 0, notes } of read(open, plan, limits)) {
      place = sheet;
      number += skipped;
      if (keys)
        header ??= settle({ labels: keys, from: 'keys', geo, crs, types: parts.length === 1 ? types : undefined });
      const order = keys && index > 0 ? reordering(keys, header?.labels ?? []) : undefined;
      const batch: Pick<Batch, 'rows' | 'numbers' | 'blanks'> = { rows: [], numbers: [], blanks: [] };
      for (const record of records) {
        number++;
        const isDropped = record === null || (commentRows.size > 0 && commentRows.has(number));
        // Only in text and sheets is an empty row mere spacing. Elsewhere it is a row of missing values.
        const mayBeBlank = !keys && (isSpaced || !header || record?.length === 0);
        const isBlank = !isDropped && mayBeBlank && record.every(isEmpty);
        if (!header && headerRows.length > 0) {
          if (number < (headerRows[headerRecords.length] ?? 0) + shift) continue;
          if (isDropped || (isBlank && headerRows.length === 1)) shift++;
          else if (headerRecords.push(record.map(cellText)) === headerRows.length) header = fromRecords();
        } else if (isBlank) batch.blanks.push(number);
        else if (!isDropped) {
          if (repeats.length > 0) {
            const repeated = JSON.stringify(record.map(cellText)) === JSON.stringify(repeats[0]);
            repeats = repeated ? repeats.slice(1) : [];
            if (repeated) continue;
          }
          header ??= settle({ labels: plan.names ?? record.map((_, at) => `field${at + 1}`), from: 'none' });
          batch.rows.push(order ? order.map((at) => record[at] ?? null) : record);
          batch.numbers.push(number);
        }
      }
      if (header) yield { header, ...batch, notes, sheet: sheet && { ...sheet, rowsBefore } };
      else notesOfHeader = notes;
    }
  }
  if (!header) {
    yield {
      header: headerRows.length > 0 ? fromRecords() : { labels: plan.names ?? [], from: 'none' },
      rows: [],
      numbers: [],
      blanks: [],
      notes: notesOfHeader,
    };
  }
}

function isEmpty(cell: unknown): boolean {
  return cell === '' || cell === null;
}

/** Lines a later part's keys up with the first part's. Keys of its own come last, as extra cells. */
function reordering(keys: string[], labels: string[]): number[] {
  return [...labels, ...keys.filter((key) => !labels.includes(key))].map((label) => keys.indexOf(label));
}

function joinHeader(records: string[][], glue: string): string[] {
  const width = Math.max(0, ...records.map((record) => record.length));
  return Array.from({ length: width }, (_, at) =>
    records
      .map((record, level) => record[at] ?? (level < records.length - 1 ? record.at(-1) : ''))
      .filter(Boolean)
      .join(glue),
  );
}
