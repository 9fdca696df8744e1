import type { Status } from './finding.ts';
import type { Contributor, Licence, PageLink } from './package.ts';
import type { Schema } from './schema.ts';

/** What lists need to know of a package. Only these are held in memory for the whole catalog. */
export interface Listing {
  slug: string;
  /** The cache key of its `Package`: a digest of all that its pages show. */
  key: string;
  source: string;
  /** The catalog file and line that list it. */
  origin?: { file: string; line?: number };
  name: string;
  title: string;
  summary: string;
  owner?: string;
  keywords: string[];
  licences: string[];
  formats: string[];
  version?: string;
  modified?: string;
  status: Status;
  /** False for a version that a newer one replaces in lists. */
  newest: boolean;
  /** The slugs of its resources. */
  resources: string[];
  rows: number;
  errors: number;
  warnings: number;
  /** A last good copy stands in for some of it. */
  stale?: boolean;
  /** The finding to look at first. */
  headline?: string;
}

export interface SharedSchema {
  slug: string;
  title: string;
  schema: Schema;
  users: PageLink[];
}

/** What the portal says about itself. */
export interface PortalInfo {
  title: string;
  description?: string;
  language: string;
  licences: Licence[];
  publisher?: Contributor;
  contact?: Contributor;
  modified?: string;
}

/** All that ingest makes of a catalog. */
export interface Catalog {
  listings: Listing[];
  schemas: SharedSchema[];
}
