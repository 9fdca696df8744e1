import type { TableFormat } from '../../model/table.ts';

/** The module in this folder that reads each format. */
export const READER_OF = {
  csv: 'delimited',
  tsv: 'delimited',
  json: 'json',
  geojson: 'json',
  topojson: 'json',
  jsonl: 'jsonl',
  yaml: 'yaml',
  xlsx: 'xlsx',
  xls: 'xls',
  ods: 'ods',
  parquet: 'parquet',
  sqlite: 'sqlite',
  gpkg: 'sqlite',
  shp: 'shapefile',
} as const satisfies Record<TableFormat, string>;

export function isTableFormat(format: string | undefined): format is TableFormat {
  return format !== undefined && Object.hasOwn(READER_OF, format);
}

export function isDelimited(format: string): boolean {
  return format === 'csv' || format === 'tsv';
}

export function isWorkbook(format: string | undefined): format is 'xlsx' | 'xls' | 'ods' {
  return format === 'xlsx' || format === 'xls' || format === 'ods';
}

/** The format has no text encoding, and its cells have types of their own. */
export function isBinary(format: string): boolean {
  return isWorkbook(format) || format === 'parquet' || hasNamedTables(format);
}

/** A file of this format may hold several tables, of which the dialect's `table` names one. */
export function hasNamedTables(format: string | undefined): format is 'sqlite' | 'gpkg' | 'shp' {
  return format === 'sqlite' || format === 'gpkg' || format === 'shp';
}
