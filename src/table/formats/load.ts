import type { TableFormat } from '../../model/table.ts';
import type { OpenWorkbook } from '../workbook/workbook.ts';
import { READER_OF } from './index.ts';
import type { ListTables, Reader } from './reader.ts';

const WORKBOOKS = {
  xlsx: () => import('./xlsx.ts'),
  xls: () => import('./xls.ts'),
  ods: () => import('./ods.ts'),
};

const WITH_TABLES = {
  sqlite: () => import('./sqlite.ts'),
  shapefile: () => import('./shapefile.ts'),
};

const MODULES: Record<(typeof READER_OF)[TableFormat], () => Promise<{ read: Reader }>> = {
  delimited: () => import('./delimited.ts'),
  json: () => import('./json.ts'),
  jsonl: () => import('./jsonl.ts'),
  yaml: () => import('./yaml.ts'),
  ...WORKBOOKS,
  ...WITH_TABLES,
  parquet: () => import('./parquet.ts'),
};

/** A format's reader, loaded when it is first needed. */
export async function loadReader(format: TableFormat): Promise<Reader> {
  return (await MODULES[READER_OF[format]]()).read;
}

/** What opens a workbook of this format, for its list of sheets. */
export async function loadWorkbookOpener(format: keyof typeof WORKBOOKS): Promise<OpenWorkbook> {
  return (await WORKBOOKS[format]()).openWorkbook;
}

export async function loadTableLister(format: 'sqlite' | 'gpkg' | 'shp'): Promise<ListTables> {
  return (await WITH_TABLES[READER_OF[format]]()).listTables;
}
