import type { CellObject } from '@e965/xlsx';
import { utils, write } from '@e965/xlsx/dist/xlsx.mini.min.js';
import type { FieldType } from '../model/schema.ts';
import { DAY } from '../table/types/calendar.ts';
import { type CleanCell, cleanText } from './clean-cell.ts';

/** What a sheet holds, apart from its header. */
export const SHEET_LIMITS = { rows: 1_048_575, columns: 16_384, characters: 32_767 };
const DAYS_BEFORE_1970 = 25_569;
const DATE_FORMATS: Partial<Record<FieldType, string>> = { date: 'yyyy-mm-dd', datetime: 'yyyy-mm-dd hh:mm:ss' };

/** The file format would take "_x0041_" for "A". */
function textCell(text: string): CellObject {
  return { t: 's', v: text.replace(/_(?=x[0-9a-f]{4}_)/gi, '_x005F_'), z: '@' };
}

/** What a spreadsheet would round or misplace stays text: 16 digits, a zone, a fraction of a second, a day before March 1900. */
function sheetCell(cell: CleanCell, type: FieldType | undefined): CellObject {
  if (cell === null) return { t: 'z' };
  if (typeof cell === 'boolean') return { t: 'b', v: cell };
  if (typeof cell === 'number' && Number.isFinite(cell) && !(Number.isInteger(cell) && Math.abs(cell) >= 1e15))
    return { t: 'n', v: cell };
  const text = cleanText(cell);
  const format = type && DATE_FORMATS[type];
  if (!format || !/^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d)?$/.test(text) || text < '1900-03') return textCell(text);
  return { t: 'n', v: Date.parse(type === 'date' ? text : `${text}Z`) / DAY + DAYS_BEFORE_1970, z: format };
}

export function fitsSheet(columns: number, rows: CleanCell[][]): boolean {
  const isShort = (cell: CleanCell): boolean => cleanText(cell).length <= SHEET_LIMITS.characters;
  return columns <= SHEET_LIMITS.columns && rows.length <= SHEET_LIMITS.rows && rows.every((row) => row.every(isShort));
}

/** A workbook of one sheet. */
export function xlsxFile(columns: { name: string; type: FieldType }[], rows: CleanCell[][]): ArrayBuffer {
  const cells = [
    columns.map(({ name }) => textCell(name)),
    ...rows.map((row) => row.map((cell, at) => sheetCell(cell, columns[at]?.type))),
  ];
  const sheet = {
    '!data': cells,
    '!ref': utils.encode_range({ r: 0, c: 0 }, { r: rows.length, c: columns.length - 1 }),
    '!cols': columns.map(({ name, type }) => ({
      wch: Math.min(40, Math.max(name.length + 2, type === 'datetime' ? 20 : 12)),
    })),
  };
  return write({ SheetNames: ['Data'], Sheets: { Data: sheet } }, { type: 'array', bookSST: true, compression: true });
}
