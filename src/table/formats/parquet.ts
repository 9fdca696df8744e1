import { parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import { isListLike } from 'hyparquet/src/schema.js';
import { messageOf, ReadError } from '../../base/errors.ts';
import type { Limits } from '../../base/limits.ts';
import type { Field } from '../../model/schema.ts';
import { columnsOf, isNested, type Page } from '../parquet/columns.ts';
import { readingOf } from '../parquet/values.ts';
import { perFile, type Reader, wholeFile } from './reader.ts';

const CELLS_IN_BATCH = 60_000;
const NO_PAGE: Page = { length: 0, values: [] };

const bytesOf = perFile((open, limits: Limits) => wholeFile(open, limits));

/** Parquet. The file is held as it is stored, and decoded a page of each column at a time. */
export const read: Reader = async function* (open, _plan, limits) {
  const file = (await bytesOf(open, limits)).buffer;
  try {
    const metadata = parquetMetadata(file);
    const tree = parquetSchema(metadata);
    if (tree.children.some(({ element }) => typeof element.name !== 'string')) throw new Error('a column has no name');
    const shared = { keys: tree.children.map(({ element }) => element.name), types: tree.children.map(typeOf) };
    yield { ...shared, records: [] };
    for (const group of metadata.row_groups) {
      for (const records of rowsOf(columnsOf(file, tree, group), Number(group.num_rows))) yield { ...shared, records };
    }
  } catch (error) {
    throw new ReadError(
      'failed',
      `The Parquet file cannot be read (${messageOf(error)}). It may be cut off or damaged: export it again.`,
    );
  }
};

function typeOf(column: SchemaTree): Omit<Field, 'name'> | undefined {
  if (!isNested(column)) return readingOf(column.element).type;
  if (column.element.logical_type?.type === 'VARIANT') return undefined;
  return { type: isListLike(column) || column.element.repetition_type === 'REPEATED' ? 'array' : 'object' };
}

function* rowsOf(columns: Iterator<Page>[], count: number): Generator<unknown[][]> {
  const cursors = columns.map((pages) => ({ pages, page: NO_PAGE, at: 0 }));
  const size = Math.ceil(CELLS_IN_BATCH / Math.max(columns.length, 30));
  const blank = new Array<unknown>(columns.length).fill(null);
  for (let left = count; left > 0; left -= size) {
    const rows = Array.from({ length: Math.min(size, left) }, () => blank.slice());
    cursors.forEach((cursor, column) => {
      let { page, at } = cursor;
      for (const row of rows) {
        while (at === page.length) {
          const next = cursor.pages.next();
          if (next.done) throw new Error('a column has fewer values than the table has rows');
          page = next.value;
          at = 0;
        }
        row[column] = page.values[page.codes ? (page.codes[at] ?? 0) : at];
        at++;
      }
      Object.assign(cursor, { page, at });
    });
    yield rows;
  }
}
