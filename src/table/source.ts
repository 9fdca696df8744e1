import type { Limits } from '../base/limits.ts';
import type { Dialect, Schema } from '../model/schema.ts';
import type { Part } from '../source/copy.ts';
import { openPart } from '../source/part.ts';
import { isTableFormat } from './formats/index.ts';
import type { TableSource } from './plan.ts';

/** Files on this disk, and what is declared of them. */
export interface StoredTable {
  parts: Part[];
  format?: string;
  encoding?: string;
  dialect: Dialect;
  schema?: Schema;
}

/** Nothing if the format is not one of a table that we read. */
export function tableSourceOf(
  { parts, format, encoding, dialect, schema }: StoredTable,
  limits: Limits,
): TableSource | undefined {
  if (!isTableFormat(format)) return undefined;
  if (format !== 'shp')
    return { parts: parts.map((part) => () => openPart(part, limits)), format, encoding, dialect, schema };
  // A Shapefile is several members, so its reader gets the whole archive.
  const whole = parts.map((part) => () => openPart({ ...part, packing: undefined }, limits));
  return { parts: whole, format, dialect: { table: parts[0]?.packing?.member ?? dialect.table }, schema };
}
