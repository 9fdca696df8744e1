import type { ChartSpec, TableView, Undrawn } from '../model/figure.ts';
import type { Findings } from '../model/finding.ts';
import type { ValueSummary } from '../model/package.ts';
import type { Dialect, Field, ForeignKey, Schema } from '../model/schema.ts';
import type { TableSummary } from '../model/table.ts';
import type { Part } from '../source/copy.ts';

/** A resource's bytes on this disk, and how its descriptor says to read them. */
export interface StoredResource {
  parts: Part[];
  format?: string;
  isTable: boolean;
  encoding?: string;
  dialect: Dialect;
  schema?: Schema;
  languages: string[];
}

/** All that a worker needs to check one resource. The same job always has the same result. */
export interface CheckJob extends StoredResource {
  bytes?: number;
  hash?: string;
  dialectUnknown?: boolean;
  claimedColumns?: Field[];
  views: (ChartSpec | TableView | Undrawn)[];
  references: { key: ForeignKey; name: string; target: StoredResource }[];
}

/** The small part of a job's result. The rest is a `ResourceDetail`. */
export interface CheckResult {
  findings: Findings;
  format?: string;
  table?: TableSummary;
  isImage?: boolean;
  hasFigure?: boolean;
  /** Its figure is a map. */
  hasMap?: boolean;
  values?: ValueSummary;
  /** It ran out of time or memory, so the next build tries again. */
  retry?: boolean;
}
