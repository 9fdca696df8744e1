import { basename, dirname, join } from 'node:path';
import { compact, unlessEmpty } from '../base/json.ts';
import { csvLine, csvRecord, looksLikeFormula } from '../base/markup.ts';
import { counted } from '../base/text.ts';
import { type CleanCell, cleanText } from '../convert/clean-cell.ts';
import { type ExportTable, pathOf, referredTable, type WriteTables } from './format.ts';

async function* linesOf(table: ExportTable, verbatim: boolean): AsyncGenerator<string> {
  let guarded = 0;
  const line = (cells: string[]): string => {
    // A line with nothing on it would be skipped as blank.
    if (cells.length === 1 && cells[0] === '') return '""\r\n';
    if (verbatim) return csvRecord(cells);
    guarded += cells.filter(looksLikeFormula).length;
    return csvLine(cells);
  };
  yield line(table.columns.map(({ name }) => name));
  const textOf = (cell: CleanCell, at: number): string =>
    table.columns[at]?.type === 'year' && cell !== null
      ? cleanText(cell).replace(/\d+/, (digits) => digits.padStart(4, '0'))
      : cleanText(cell);
  for await (const { rows } of table.batches()) yield rows.map((row) => line(row.map(textOf))).join('');
  if (guarded > 0)
    table.notes.push(
      `${counted(guarded, 'cell')} got an apostrophe first, so that no spreadsheet runs it as a formula. --verbatim leaves that out.`,
    );
}

function resourceOf(table: ExportTable, path: string, tables: ExportTable[]): object {
  const { layout, columns, slug } = table;
  const foreignKeys = layout.references
    .filter((key) => referredTable(table, key, tables))
    .map((key) => ({
      fields: key.columns,
      reference: compact({ package: key.package, resource: key.slug, fields: key.otherColumns }),
    }));
  const fields = columns.map(({ name, type }, at) => {
    const { unit, format } = layout.fields[at] ?? {};
    const cleanFormat = type === 'geopoint' ? 'array' : format === 'topojson' ? format : undefined;
    const hasFraction = type === 'time' ? 'any' : undefined;
    return compact({
      name,
      type: type === 'list' ? 'array' : type,
      format: cleanFormat ?? hasFraction,
      unit: unit?.text,
    });
  });
  return {
    name: slug,
    type: 'table',
    path,
    schema: compact({ fields, primaryKey: unlessEmpty(layout.primaryKey), foreignKeys: unlessEmpty(foreignKeys) }),
  };
}

/** UTF-8, commas, and every value in the standard's spelling. A descriptor beside the files keeps their types. */
export const writeTables: WriteTables = async (tables, { out, output, verbatim }) => {
  const placed = tables.map((table) => ({ table, path: pathOf(table, tables, out, '.csv') }));
  for (const { table, path } of placed) await output.writeText(path, linesOf(table, verbatim));
  if (placed[0]?.path === out) return;
  for (const [folder, own] of Map.groupBy(placed, ({ path }) => dirname(path))) {
    const resources = own.map(({ table, path }) => resourceOf(table, basename(path), tables));
    const descriptor = JSON.stringify({ name: own[0]?.table.package, resources }, null, 2);
    await output.writeText(join(folder, 'datapackage.json'), [`${descriptor}\n`]);
  }
};
