import type { JsonObject } from '../base/json.ts';
import type { Scope } from '../source/paths.ts';

/** A row of a catalog, in whatever shape the catalog has. */
export interface Row {
  url: string;
  name?: string;
  owner?: string;
  keywords?: string;
  last_updated?: string;
  url_optional?: string;
  base?: string;
  /** `data` or `catalog`, where a file could be either. */
  kind?: string;
  line?: number;
  /** The descriptor, when the catalog holds it. `url` then only labels it. */
  inline?: JsonObject;
}

export const COLUMNS = ['url', 'name', 'owner', 'keywords', 'last_updated', 'url_optional', 'base', 'kind'] as const;
export type ColumnName = (typeof COLUMNS)[number];

/** A row, and what it takes from the catalog that lists it. */
export interface Entry extends Row {
  /** The folder or URL that its relative locations start from. */
  from: string;
  /** The folder that its catalog's URL redirected to, which is tried next. */
  movedFrom?: string;
  /** The catalog's file or URL; absent for a source on the command line. */
  catalog?: string;
  /** Set under a stranger's catalog, whose rows get no more trust than it has. */
  confinedTo?: Scope['trusted'];
}
