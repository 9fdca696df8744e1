import Papa from 'papaparse';
import { ReadError } from '../base/errors.ts';
import { fileNameOf } from '../base/links.ts';
import type { Copy } from '../source/copy.ts';
import { readChunks, readHead } from '../source/disk.ts';
import { decodeDetected } from '../source/encoding.ts';
import type { Sources } from '../source/sources.ts';
import { cellText } from '../table/cell-text.ts';
import { loadWorkbookOpener } from '../table/formats/load.ts';
import { tablesAmong } from '../table/workbook/choose.ts';
import { asWorkbookFault, NO_RESULT } from '../table/workbook/workbook.ts';

/** So many columns of a sheet are looked at. */
const WIDEST = 200;

export function isWorkbookName(location: string): boolean {
  return /\.(?:xlsx|xlsm|xls|ods)$/i.test(fileNameOf(location));
}

/** The text of one of the owner's own tables. Of a workbook, its first visible sheet as CSV, a line for each row. */
export async function gridTextOf(
  copy: Copy,
  sources: Sources,
  mostRows = Number.POSITIVE_INFINITY,
): ReturnType<typeof decodeDetected> {
  if (!isWorkbookName(copy.location)) return decodeDetected(sources.bytesOf(copy));
  const start = readHead(copy.file, 200).toString('latin1');
  const format = start.startsWith('PK') ? (start.includes('opendocument') ? 'ods' : 'xlsx') : 'xls';
  const lines: string[][] = [];
  try {
    const sheets = await (await loadWorkbookOpener(format))(() => readChunks(copy.file, copy.bytes), sources.limits);
    for await (const rows of (await tablesAmong(sheets))[0]?.rows() ?? []) {
      for (const { number, cells } of rows) {
        const line: string[] = [];
        for (const { column, value } of cells)
          if (column < WIDEST && value !== NO_RESULT) line[column] = cellText(value);
        lines[number - 1] = Array.from(line, (text = '') => text);
      }
      if (lines.length >= mostRows) break;
    }
  } catch (error) {
    const { fault, message } = asWorkbookFault(error);
    throw new ReadError(fault, `${fileNameOf(copy.location)}: ${message}`);
  }
  const text = Papa.unparse(
    Array.from(lines, (line = []) => line),
    { newline: '\n', quotes: true },
  );
  return { text, encoding: 'utf-8' };
}
