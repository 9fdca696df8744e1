import type { Finding, FindingCode, Severity, Status } from './finding.ts';

export interface ResourceReport {
  name: string;
  page?: string;
  rows?: number;
  fields: string[];
}

export interface PackageReport {
  source: string;
  slug: string;
  page?: string;
  status: Status;
  /** The first 100 of each code in each resource. */
  findings: Finding[];
  /** Exact counts, by resource and code. */
  totals: { severity: Severity; code: FindingCode; resource?: string; count: number }[];
  resources: ResourceReport[];
}

/** A catalog that could not be read today, so that its last good copy was. */
export interface StaleCatalog {
  source: string;
  date: string;
  reason: string;
}

/** What `validate --json` prints and `build` writes as report.json. */
export interface Report {
  /** Absent when there is none. */
  staleCatalogs?: StaleCatalog[];
  packages: PackageReport[];
}
