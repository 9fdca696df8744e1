import { csvLine } from '../../../base/markup.ts';
import { type CleanCell, jsonRowWriter } from '../../../convert/clean-cell.ts';
import { type CleanColumn, RowCleaner } from '../../../convert/clean-table.ts';
import { textIn } from '../../../table/cell-text.ts';
import { Refusal } from '../explorer/load.ts';
import type { Table } from '../explorer/table.ts';
import { save } from './save.ts';

export const ROW_FORMATS = ['csv', 'json', 'xlsx'] as const;

/** A cell that does not fit its column stays as it was written. */
function cleanRows({ fields, plan, rows }: Table, order: Uint32Array): { columns: CleanColumn[]; rows: CleanCell[][] } {
  const cleaner = new RowCleaner({ fields, plan }, true);
  return { columns: cleaner.columns, rows: Array.from(order, (row) => cleaner.clean(rows[row] ?? [], row)) };
}

const WRITERS: Record<
  (typeof ROW_FORMATS)[number],
  (table: Table, order: Uint32Array) => Promise<[type: string, parts: BlobPart[]]>
> = {
  async csv({ fields, rows }, order) {
    const lines = Array.from(order, (row) =>
      csvLine(fields.map((field, column) => textIn(field, rows[row]?.[column]))),
    );
    // Without the byte order mark, Excel would not read it as UTF-8.
    return ['text/csv', [`\uFEFF${csvLine(fields.map(({ name }) => name))}${lines.join('')}`]];
  },
  async json(table, order) {
    const { columns, rows } = cleanRows(table, order);
    return ['application/json', [`[\n${rows.map(jsonRowWriter(columns.map(({ name }) => name))).join(',\n')}\n]\n`]];
  },
  async xlsx(table, order) {
    const { fitsSheet, xlsxFile } = await datashelf.load<typeof import('../../../convert/xlsx-file.ts')>('xlsxwriter');
    const { columns, rows } = cleanRows(table, order);
    if (!fitsSheet(columns.length, rows)) throw new Refusal(datashelf.t('download.notForSheet'));
    return ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', [xlsxFile(columns, rows)]];
  },
};

export async function downloadRows(
  table: Table,
  order: Uint32Array,
  name: string,
  format: (typeof ROW_FORMATS)[number],
): Promise<void> {
  save(`${name}.${format}`, ...(await WRITERS[format](table, order)));
}
