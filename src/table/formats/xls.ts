import { type CellObject, read as readWorkbook, set_cptable, type WorkSheet } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel';
import { once } from '../../base/concurrency.ts';
import type { Limits } from '../../base/limits.ts';
import { SheetBoolean } from '../typed-cell.ts';
import { cellsOfFormat, type DateSystem, type NumberCell } from '../workbook/number-format.ts';
import { sheetReader } from '../workbook/records.ts';
import type { OpenWorkbook, SheetLayout, SheetRow } from '../workbook/workbook.ts';
import { perFile, type Reader, wholeFile } from './reader.ts';

// Before Excel 97, text was stored in a code page.
set_cptable(codePages);

const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
};

/** A workbook of Excel 2003 or earlier. It is held whole: the format allows only 65,536 rows. */
export const openWorkbook: OpenWorkbook = perFile(async (open, limits: Limits) => {
  const bytes = await wholeFile(open, limits);
  assertWhole(bytes);
  const book = readWorkbook(bytes, { dense: true, cellNF: true, cellStyles: true, cellText: false, cellHTML: false });
  const system: DateSystem = book.Workbook?.WBProps?.date1904 ? 1904 : 1900;
  const made = new Map<string, NumberCell>();
  const formatOf = (pattern: string): NumberCell => once(made, pattern, () => cellsOfFormat(pattern, system));
  return book.SheetNames.map((name, at) => {
    const sheet = book.Sheets[name];
    if (!sheet) throw new Error(`the sheet ${name} is missing`);
    return {
      name,
      isHidden: !!book.Workbook?.Sheets?.[at]?.Hidden,
      layout: async () => layoutOf(sheet),
      rows: () => rowsOf(sheet, formatOf),
    };
  });
});

export const read: Reader = sheetReader(openWorkbook);

/** The library reads what there is of a cut-off file. So each sector that its table of sectors leads to must be there. */
function assertWhole(bytes: Uint8Array): void {
  if (bytes[0] !== 0xd0) return;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = 1 << view.getUint16(30, true);
  const cutOff = new Error('it ends too soon');
  // The header lists the first 109 sectors of that table, which cover 7 MB. The rest of the list is at the file's end.
  for (let index = 0; index < Math.min(view.getUint32(44, true), 109); index++) {
    const start = (view.getUint32(76 + index * 4, true) + 1) * size;
    if (start + size > bytes.length) throw cutOff;
    for (let entry = 0; entry < size / 4; entry++) {
      const next = view.getInt32(start + entry * 4, true);
      if ((next + 1) * size >= bytes.length) throw cutOff;
    }
  }
}

function layoutOf(sheet: WorkSheet): SheetLayout {
  return {
    merges: (sheet['!merges'] ?? []).map(({ s, e }) => ({ top: s.r + 1, left: s.c, bottom: e.r + 1, right: e.c })),
    hiddenColumns: (sheet['!cols'] ?? []).flatMap((column, at): [number, number][] =>
      column?.hidden ? [[at, at]] : [],
    ),
  };
}

function* rowsOf(sheet: WorkSheet, formatOf: (pattern: string) => NumberCell): Generator<SheetRow[]> {
  const grid: (CellObject[] | undefined)[] = sheet['!data'] ?? [];
  for (const [at, stored = []] of grid.entries()) {
    const cells = stored
      .flatMap((cell, column) => [{ column, value: valueIn(cell, formatOf), isError: cell.t === 'e' }])
      .filter(({ value }) => value !== '');
    if (cells.length > 0) yield [{ number: at + 1, cells, isHidden: !!sheet['!rows']?.[at]?.hidden }];
  }
}

function valueIn({ t: type, v: value, z: pattern }: CellObject, formatOf: (pattern: string) => NumberCell): unknown {
  if (type === 'e') return ERRORS[Number(value)] ?? '#N/A';
  if (typeof value === 'boolean') return new SheetBoolean(value);
  return typeof value === 'number' ? formatOf(String(pattern ?? ''))(value) : String(value ?? '');
}
