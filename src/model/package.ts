import type { Extent, Figure } from './figure.ts';
import type { Findings, Status, Verdict } from './finding.ts';
import type { PackageHistory } from './history.ts';
import type { Extra, Schema } from './schema.ts';
import type { Packing, TableDetail, TableSummary, Years } from './table.ts';

export interface Licence {
  /** One spelling for one licence: its SPDX identifier where it has one. */
  id: string;
  title: string;
  url?: string;
}

export interface Contributor {
  title: string;
  url?: string;
  email?: string;
  organization?: string;
  roles: string[];
}

export interface Reference {
  title: string;
  url?: string;
}

export interface Link {
  title: string;
  url: string;
}

export interface Spatial {
  crs?: string;
  geometryType?: string;
  extent?: Extent;
  noData?: string;
  resolution?: string;
  dimensions?: string;
  bands?: { name: string; min?: string; max?: string; noData?: string }[];
}

/** What packages and resources both say about themselves. */
export interface Metadata {
  title: string;
  description?: string;
  licences: Licence[];
  sources: Reference[];
  spatial?: Spatial;
  extras: Extra[];
}

export interface PackageMetadata extends Metadata {
  name: string;
  /** The descriptor's own name, which a catalog row may have replaced. */
  declaredName?: string;
  /** One paragraph of plain text. */
  summary: string;
  owner?: string;
  keywords: string[];
  version?: string;
  id?: string;
  doi?: string;
  homepage?: string;
  image?: string;
  language?: string;
  created?: string;
  modified?: string;
  /** The years that it covers. */
  years?: Years;
  citation?: string;
  /** The portal that it was harvested from, and its page there. */
  origin?: Link;
  /** Web pages and services that belong to it. */
  links?: Link[];
  contributors: Contributor[];
}

/** One stored file of a resource. */
export interface DataFile {
  /** A path from the package's folder in the site, or a URL. Absent when there is nothing to link to. */
  href?: string;
  /** Where it is, if a visitor cannot get it there without a token. */
  restrictedUrl?: string;
  name: string;
  packing?: Packing;
  bytes?: number;
  sha256?: string;
}

/** A resource or a package of the same portal. */
export interface PageLink {
  slug: string;
  resource?: string;
  title: string;
}

/** A foreign key, seen from one of its ends. */
export interface KeyLink {
  fields: string[];
  other: PageLink;
  otherFields: string[];
}

export type FilePreview =
  | { kind: 'text'; text: string; cut: boolean }
  | { kind: 'image'; src: string }
  | { kind: 'archive'; members: string[]; total: number };

export interface Resource extends Metadata {
  name: string;
  slug: string;
  format?: string;
  mediatype?: string;
  status: Status;
  verdict: Verdict;
  schema?: Schema;
  /** The page of the schema file, when other resources use it too. */
  sharedSchema?: string;
  files: DataFile[];
  /** The same data in other formats. */
  downloads?: Link[];
  bytes?: number;
  /** What an `<img>` may load, if the file is an image. */
  image?: string;
  /** Set when the data did not come from the resource's own `path` as it is today. */
  readFrom?: { kind: 'cache'; location: string } | { kind: 'stale'; date: string };
  borrowed?: PageLink;
  references: KeyLink[];
  /** All from its own package, and the first few from others. */
  referencedBy: KeyLink[];
  unlistedReferences?: number;
  table?: TableSummary;
  /** Its detail has a chart or map of its own. */
  hasFigure?: boolean;
  hasMap?: boolean;
  /** Set if search is to know the values of its table. */
  values?: ValueSummary;
  /** The cache key of its `ResourceDetail`. */
  detail?: string;
}

export interface ValueSummary {
  count: number;
  digest: string;
}

/** The bulky part of a resource, which only pages need. */
export interface ResourceDetail {
  table?: TableDetail;
  filePreview?: FilePreview;
  /** One for each view of this resource, in the package's order. */
  views: Figure[];
  /** Drawn unasked: a time series, a map. */
  figures: Figure[];
}

export interface Change {
  kind:
    | 'resource-added'
    | 'resource-removed'
    | 'field-added'
    | 'field-removed'
    | 'field-retyped'
    | 'fields-reordered'
    | 'constraint-tightened'
    | 'constraint-loosened';
  resource: string;
  field?: string;
  from?: string;
  to?: string;
  breaking: boolean;
}

export interface Dependency {
  name: string;
  range: string;
  link?: PageLink;
}

export interface Package extends PackageMetadata {
  slug: string;
  /** As the catalog has it. */
  source: string;
  /** Where people can see it, if it is remote. */
  sourceUrl?: string;
  status: Status;
  verdict: Verdict;
  /** The date of the last good copy of the descriptor, when that is what is shown. */
  staleSince?: string;
  readme?: string;
  /** Where relative links and images in its Markdown lead: a path from its folder in the site, a URL or a data URL. */
  targets: Record<string, string>;
  findings: Findings;
  resources: Resource[];
  /** Each is drawn already, or is the `index`th view in a resource's detail. */
  views: ({ figure: Figure; resource?: number } | { resource: number; index: number })[];
  /** Newest first; empty when there is only this one. Of many, the newest few and those around this one. */
  versions: { slug: string; version?: string }[];
  allVersions?: LongList;
  /** The newest version, if that is known to be newer than this one. */
  newer?: { slug: string; version?: string };
  changes?: { since: { slug: string; version?: string }; list: Change[] };
  history?: PackageHistory;
  dependencies: Dependency[];
  usedBy: PageLink[];
  allUsers?: LongList;
  /** What the registry commands call it: the shortest name that is not ambiguous. */
  installName: string;
  /** The descriptor that the site serves: current spelling, paths to the site's copies. */
  descriptor?: Record<string, unknown>;
  /** Files to put in the package's folder of the site. */
  copies: SiteCopy[];
}

/** A list that is too long for a package's page, and has pages of its own. */
export interface LongList {
  path: string;
  total: number;
}

export interface SiteCopy {
  /** A path from the package's folder in the site. */
  to: string;
  file: string;
  /** Changes when the file's content does. */
  stamp: string;
  /** The explorer reads it. */
  explorable: boolean;
}
