import { readSheet, SheetNotFoundError } from 'read-excel-file/universal';
import { messageOf, ReadError } from '../../base/errors.ts';
import { assertFitsInMemory } from '../../source/archive.ts';
import { inBatches, type Reader, wholeFile } from './reader.ts';

/** One sheet of an Excel workbook. */
export const read: Reader = async function* (open, { dialect }, limits) {
  const bytes = await wholeFile(open, limits);
  let rows: unknown[][];
  try {
    await assertFitsInMemory(new Blob([bytes]), limits);
    rows = await readSheet(bytes.buffer, dialect.sheetName ?? dialect.sheetNumber ?? 1, { trim: false });
  } catch (error) {
    if (error instanceof ReadError) throw error;
    const mend =
      error instanceof SheetNotFoundError
        ? 'Check "sheetName" or "sheetNumber" in the dialect.'
        : 'Save it again as .xlsx, without a password.';
    throw new ReadError('failed', `The workbook cannot be read (${messageOf(error)}). ${mend}`);
  }
  const isComment = ([first]: unknown[]): boolean =>
    !!dialect.commentChar && typeof first === 'string' && first.startsWith(dialect.commentChar);
  for (const { records } of inBatches(rows, (row) => row))
    yield { records: records.map((row) => (row && isComment(row) ? null : row)) };
};
