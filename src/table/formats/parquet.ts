import { parquetMetadata, parquetReadObjects, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { messageOf, ReadError } from '../../base/errors.ts';
import { inBatches, type Reader, wholeFile } from './reader.ts';

/** Parquet, one row group at a time. */
export const read: Reader = async function* (open, _plan, limits) {
  const file = (await wholeFile(open, limits)).buffer;
  try {
    const metadata = parquetMetadata(file);
    const keys = parquetSchema(metadata).children.map((child) => child.element.name);
    yield { keys, records: [] };
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const rows = await parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd });
      yield* inBatches(rows, (row) => keys.map((key) => plain(row[key])), { keys });
      rowStart = rowEnd;
    }
  } catch (error) {
    throw new ReadError('failed', `The Parquet file cannot be read (${messageOf(error)}). Export it again.`);
  }
};

function plain(value: unknown): unknown {
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  return value instanceof Uint8Array
    ? btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join(''))
    : (value ?? null);
}
