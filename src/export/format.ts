import { extname, join } from 'node:path';
import { UsageError } from '../base/errors.ts';
import type { CleanTable } from '../convert/clean-table.ts';
import type { TableReference } from '../convert/layout.ts';
import type { NetworkRules } from '../source/network-rules.ts';
import type { PendingOutput } from './output.ts';

export interface ExportTable extends CleanTable {
  /** The slugs of its package and of its resource. */
  package: string;
  slug: string;
  /** Its path from a folder of exports, without an extension. */
  stem: string;
  /** Some rows share a primary key. */
  repeatsKeys: boolean;
  /** For the person: what this format could not keep. */
  notes: string[];
  /** Set when it was not exported whole. */
  failure?: string;
}

export interface Destination {
  /** A path or a URL. */
  out: string;
  output: PendingOutput;
  rules: NetworkRules;
  /** Text that a spreadsheet would run is left as it is. */
  verbatim: boolean;
}

/** Each format is a module with one of these. */
export type WriteTables = (tables: ExportTable[], destination: Destination) => Promise<void>;

/** `out` is a folder with a file for each table, or the file itself if it has the format's extension. */
export function pathOf(table: ExportTable, tables: ExportTable[], out: string, extension: string): string {
  if (extname(out).toLowerCase() !== extension) return join(out, table.stem + extension);
  if (tables.length === 1) return out;
  throw new UsageError(`There are ${tables.length} tables, and a ${extension} file holds one. Give --out a folder.`);
}

export function referredTable(from: ExportTable, key: TableReference, tables: ExportTable[]): ExportTable | undefined {
  return tables.find((table) => table.package === (key.package ?? from.package) && table.slug === key.slug);
}
