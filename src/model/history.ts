import type { Status } from './finding.ts';
import type { FieldType } from './schema.ts';

// history.json is a stored format. It holds names, counts and digests, and never a cell.

export interface RowCounts {
  rowsAdded?: number;
  rowsRemoved?: number;
  rowsChanged?: number;
}

export interface HistoryChange extends RowCounts {
  /** The day, in UTC. */
  date: string;
  /** That of the build which found it. */
  revision: number;
  kind: 'package-added' | 'package-removed' | 'resource-added' | 'resource-removed' | 'data' | 'status';
  /** A slug. */
  package: string;
  resource?: string;
  rowsBefore?: number;
  rowsAfter?: number;
  columnsAdded?: string[];
  columnsRemoved?: string[];
  columnsRetyped?: { name: string; from: FieldType; to: FieldType }[];
  columnsReordered?: boolean;
  /** Columns have other names, which are not kept as they may be cells of a table that has no header. */
  headerChanged?: boolean;
  /** It can break a program that reads the data. */
  breaking?: boolean;
  statusBefore?: Status;
  statusAfter?: Status;
}

export interface TableState {
  rows: number;
  columns: { name: string; type: FieldType; inferred?: boolean }[];
  /** The same for the same rows in any order. */
  content: string;
  /** Where the cache has the digests of its rows. */
  digests: string;
}

export interface ResourceState {
  name: string;
  /** Of its files, and of how they are read. Absent until they have been read. */
  digest?: string;
  table?: TableState;
}

/** A package as it was last seen. */
export interface PackageState {
  slug: string;
  /** Digests of its row, and then of the rows of the catalogs that lead to it. */
  rows: string[];
  /** The day on which it was first seen, and that on which its data last changed. */
  since: string;
  changed?: string;
  status?: Status;
  /** Absent until its descriptor has been read. */
  resources?: ResourceState[];
}

export interface History {
  historyVersion: 1;
  since: string;
  /** Counts the builds that learnt something. Of two histories, the one with more knows more. */
  revision: number;
  /** The newest first. */
  changes: HistoryChange[];
  packages: PackageState[];
}

/** What a package's page shows. */
export interface PackageHistory {
  since: string;
  changes: HistoryChange[];
  /** Set if it was to be updated by this day, and has not been. */
  dueBy?: string;
}
