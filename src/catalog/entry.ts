import type { JsonObject } from '../base/json.ts';
import type { Scope } from '../source/paths.ts';
import type { OpenPackage } from './open-package.ts';

/** A row of a catalog, in whatever shape the catalog has. */
export interface Row {
  url: string;
  name?: string;
  owner?: string;
  keywords?: string;
  last_updated?: string;
  url_optional?: string;
  base?: string;
  title?: string;
  description?: string;
  license?: string;
  homepage?: string;
  source?: string;
  contact?: string;
  /** "no" keeps its values out of search. */
  value_search?: string;
  /** `data` or `catalog`, where a file could be either. */
  kind?: string;
  line?: number;
  /** The descriptor, when the catalog holds it. `url` then only labels it. */
  inline?: JsonObject;
}

/** These say where a package is and whose. A catalog without a header has them in this order. */
export const LISTING_COLUMNS = ['url', 'name', 'owner', 'keywords', 'last_updated', 'url_optional', 'base'] as const;
export const COLUMNS = [
  ...LISTING_COLUMNS,
  'title',
  'description',
  'license',
  'homepage',
  'source',
  'contact',
  'value_search',
  'kind',
] as const;
export type ColumnName = (typeof COLUMNS)[number];

/** A row, and what it takes from the catalog that lists it. */
export interface Entry extends Row {
  /** The folder or URL that its relative locations start from. */
  from: string;
  /** The folder that its catalog's URL redirected to, which is tried next. */
  movedFrom?: string;
  /** The catalog's file or URL; absent for a source on the command line. */
  catalog?: string;
  /** The `url` of each catalog that leads to it, the nearest first. */
  via?: string[];
  /** For a folder: its ordinary files are published too, although it has descriptors. */
  withLoose?: boolean;
  /** The folder of ordinary files that it was found in. */
  looseRoot?: string;
  /** For a dataset of a harvested site: makes its package. */
  open?: () => Promise<OpenPackage>;
  /** Set under a stranger's catalog, whose rows get no more trust than it has. */
  confinedTo?: Scope['trusted'];
}
