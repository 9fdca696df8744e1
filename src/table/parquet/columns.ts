import type { ColumnMetaData, RowGroup, SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { parquetHeader, readColumn, readPage } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { getTreePath } from 'hyparquet/src/schema.js';
import { compressors } from 'hyparquet-compressors';
import { isTyped } from '../typed-cell.ts';
import { readingOf, type Stored } from './values.ts';

// The library's own reader rounds decimals and instants, and decodes a whole row group at once. So its parts are used:
// they give values as they are stored, a page at a time.

/** Some of a column's cells. A long page is held as codes into its distinct values. */
export type Page = { length: number; values: unknown[]; codes?: Uint8Array | Uint16Array };

/** The pages of all columns together may hold so many cells before they are worth packing. */
const CELLS_HELD = 20_000_000;
const AS_STORED = { ...DEFAULT_PARSERS, timestampFromNanoseconds: (nanos: bigint) => nanos };

type Decoder = Parameters<typeof readPage>[2];

/** The cells of each top-level column of a row group. */
export function columnsOf(file: ArrayBuffer, tree: SchemaTree, group: RowGroup): Iterator<Page>[] {
  const chunks = Map.groupBy(
    group.columns.flatMap(({ meta_data }) => meta_data ?? []),
    ({ path_in_schema }) => path_in_schema[0],
  );
  return tree.children.map((column) => {
    const [first, ...others] = chunks.get(column.element.name) ?? [];
    if (!first) throw new Error(`the column ${column.element.name} has no data`);
    if (isNested(column)) return nestedPages(file, tree, column, [first, ...others], Number(group.num_rows));
    // Two columns may have one name.
    chunks.set(column.element.name, others);
    return flatPages(file, [tree, column], first, CELLS_HELD / tree.children.length);
  });
}

export function isNested({ children, element }: SchemaTree): boolean {
  return children.length > 0 || element.repetition_type === 'REPEATED';
}

function open(file: ArrayBuffer, schemaPath: SchemaTree[], chunk: ColumnMetaData) {
  const { element } = schemaPath.at(-1) ?? {};
  if (!element) throw new Error('a column is not in the schema');
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  // DuckDB writes the differences between unsigned 32-bit values in 64 bits. Read as such, and cut to 32, both ways are right.
  const isUnsigned = element.converted_type === 'UINT_32';
  const isDelta = chunk.encodings.every((name) => name === 'DELTA_BINARY_PACKED' || name === 'RLE');
  const decoder: Decoder = {
    ...chunk,
    type: isUnsigned && isDelta ? 'INT64' : chunk.type,
    pathInSchema: chunk.path_in_schema,
    element: { ...element, converted_type: undefined, logical_type: undefined },
    schemaPath,
    parsers: AS_STORED,
    compressors,
    utf8: false,
  };
  const reader = { view: new DataView(file, start, Number(chunk.total_compressed_size)), offset: 0 };
  return { reader, decoder, cell: readingOf(element).cell };
}

function* flatPages(file: ArrayBuffer, path: SchemaTree[], chunk: ColumnMetaData, longest: number): Generator<Page> {
  const { reader, decoder, cell } = open(file, path, chunk);
  const cellsOf = (stored: ArrayLike<Stored | null>): unknown[] =>
    Array.from(stored, (value) => (value === null ? null : cell(value)));
  let dictionary: unknown[] | undefined;
  function nextPage(): Page | undefined {
    const header = parquetHeader(reader);
    const { data = [] } = readPage(reader, header, decoder, dictionary, undefined, 0);
    if (header.type === 'DICTIONARY_PAGE') {
      dictionary = cellsOf(convert(data, decoder));
      return undefined;
    }
    const isLookedUp = (header.data_page_header ?? header.data_page_header_v2)?.encoding.endsWith('_DICTIONARY');
    const values = isLookedUp && Array.isArray(data) ? data : isLookedUp ? Array.from<unknown>(data) : cellsOf(data);
    return (values.length > longest && packed(values)) || { length: values.length, values };
  }
  while (reader.offset < reader.view.byteLength - 1) {
    const page = nextPage();
    if (page) yield page;
  }
}

/** Nothing if there are too many distinct values, in which case the file itself is large. */
function packed(cells: unknown[]): Page | undefined {
  const codeOf = new Map<unknown, number>();
  const codes = new Uint16Array(cells.length);
  let code = 0;
  for (let at = 0; at < cells.length; at++) {
    if (at === 0 || cells[at] !== cells[at - 1]) {
      code = codeOf.get(cells[at]) ?? codeOf.set(cells[at], codeOf.size).size - 1;
      if (code > 0xffff) return undefined;
    }
    codes[at] = code;
  }
  return {
    length: cells.length,
    values: [...codeOf.keys()],
    codes: codeOf.size <= 256 ? new Uint8Array(codes) : codes,
  };
}

/** Lists, maps and structs become plain JSON. A page of theirs may end inside a row, so a row group is read whole. */
function* nestedPages(
  file: ArrayBuffer,
  tree: SchemaTree,
  column: SchemaTree,
  chunks: ColumnMetaData[],
  rows: number,
): Generator<Page> {
  const leaves = new Map<string, unknown[]>();
  for (const chunk of chunks) {
    const path = getTreePath(tree, chunk.path_in_schema);
    const { reader, decoder, cell } = open(file, path, chunk);
    const isEncoded = path.some(({ element }) => element.logical_type?.type === 'VARIANT');
    const plain = (stored: Stored | null | undefined | unknown[]): unknown => {
      if (Array.isArray(stored)) return (stored as Stored[]).map(plain);
      if (stored === null || stored === undefined) return null;
      return isEncoded && stored instanceof Uint8Array && path.at(-1)?.element.name !== 'typed_value'
        ? stored
        : asJson(cell(stored));
    };
    const { data } = readColumn(reader, { groupStart: 0, selectStart: 0, selectEnd: rows, groupRows: rows }, decoder);
    leaves.set(
      chunk.path_in_schema.join('.'),
      data.flatMap((page) => Array.from<Stored, unknown>(page, plain)),
    );
  }
  assembleNested(leaves, column, DEFAULT_PARSERS);
  const values = (leaves.get(column.element.name) ?? []).map((value: unknown) => value ?? null);
  yield { length: values.length, values };
}

function asJson(cell: unknown): unknown {
  if (!isTyped(cell)) return cell;
  const text = cell.textIn();
  // A decimal is a number where a number can hold it.
  return cell.form === 'spelled' && cell.kind === 'number' && text.length <= 16 ? Number(text) : text;
}
