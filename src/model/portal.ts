import type { FindingCode, Status, Verdict } from './finding.ts';
import type { History } from './history.ts';
import type { Contributor, Licence, Package, PageLink, ResourceDetail, ValueSummary } from './package.ts';
import type { StaleCatalog } from './report.ts';
import type { Schema } from './schema.ts';
import type { ColumnValues, Years } from './table.ts';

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
  verdict: Verdict;
  causes: Cause[];
  /** False for a version that a newer one replaces in lists. */
  newest: boolean;
  /** The slugs of its resources. */
  resources: string[];
  /** By slug: how many fields a resource has, where they take several pages. */
  manyFields?: Record<string, number>;
  rows: number;
  hasTables?: boolean;
  isOverdue?: boolean;
  years?: Years;
  /** Those that search is to know. */
  values?: ValueSummary;
  errors: number;
  warnings: number;
  /** A last good copy stands in for some of it. */
  stale?: boolean;
  /** The finding to look at first. */
  headline?: string;
}

/** So many things to mend, of one kind. */
export interface Cause {
  code: FindingCode;
  count: number;
  fixable?: boolean;
}

export interface SharedSchema {
  slug: string;
  title: string;
  schema: Schema;
  users: PageLink[];
}

/** All the versions of a package, or all that use it, where its page has room for only some. */
export interface RelatedList {
  kind: 'versions' | 'users';
  path: string;
  title: string;
  slugs: string[];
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
  relatedLists: RelatedList[];
  staleCatalogs: StaleCatalog[];
  /** Some table is read from another host. */
  hasRemoteTables: boolean;
}

/** A Markdown page of the owner's. */
export interface ContentPage {
  /** Its folder in the site, ending in a slash; empty for the home page's text. */
  path: string;
  title: string;
  markdown: string;
  /** Where its relative links and images lead: paths from the site's root, or data URLs. */
  targets: Record<string, string>;
}

/** What every page of a portal depends on. */
export interface SiteConfig {
  info: PortalInfo;
  /** The portal's own URL, ending in a slash. */
  site?: string;
  portable: boolean;
  /** Interface text that replaces ours. */
  strings: Record<string, string>;
  navigation: { title: string; path: string }[];
  /** A path from the site's root. */
  logo?: string;
  hasFeed: boolean;
  /** Groups of words or phrases that mean the same. */
  synonyms: string[][];
  hideBadges?: boolean;
  /** The owner's, in place of ours. */
  headerHtml?: string;
  footerHtml?: string;
  pageSize: number;
}

/** All that pages, search and exports are made from, but for the packages' own models. */
export interface Portal extends Catalog {
  config: SiteConfig;
  pages: ContentPage[];
  history?: Pick<History, 'since' | 'changes'>;
}

/** Reads the parts of the model that are kept on disk. */
export interface ModelStore {
  package(key: string): Package;
  detail(key: string): ResourceDetail;
  values(key: string): ColumnValues[];
}
