import type { TableFormat } from '../../model/table.ts';
import { READER_OF } from './index.ts';
import type { Reader } from './reader.ts';

const MODULES: Record<(typeof READER_OF)[TableFormat], () => Promise<{ read: Reader }>> = {
  delimited: () => import('./delimited.ts'),
  json: () => import('./json.ts'),
  jsonl: () => import('./jsonl.ts'),
  yaml: () => import('./yaml.ts'),
  xlsx: () => import('./xlsx.ts'),
  parquet: () => import('./parquet.ts'),
};

/** A format's reader, loaded when it is first needed. */
export async function loadReader(format: TableFormat): Promise<Reader> {
  return (await MODULES[READER_OF[format]]()).read;
}
