import { jsonRowWriter } from '../convert/clean-cell.ts';
import { type ExportTable, pathOf, type WriteTables } from './format.ts';

async function* linesOf({ columns, batches }: ExportTable): AsyncGenerator<string> {
  const json = jsonRowWriter(columns.map(({ name }) => name));
  for await (const { rows } of batches()) yield rows.map((row) => `${json(row)}\n`).join('');
}

export const writeTables: WriteTables = async (tables, { out, output }) => {
  for (const table of tables) await output.writeText(pathOf(table, tables, out, '.jsonl'), linesOf(table));
};
