import type { JsonObject } from '../base/json.ts';
import type { Parsed } from '../descriptor/parse.ts';
import type { Copy } from '../source/copy.ts';
import type { Scope } from '../source/paths.ts';
import type { Entry } from './entry.ts';

export interface OpenPackage {
  kind: 'package';
  /** The descriptor's URL or path. */
  location: string;
  parsed: Parsed;
  scope: Scope;
  stale?: Copy['stale'];
  /** For the owner, in the terminal. */
  notes?: string[];
}

export interface OpenCatalog {
  kind: 'catalog';
  location: string;
  entries: Entry[];
  stale?: Copy['stale'];
  notes: string[];
  /** The catalog's own descriptor, if it is a package. */
  descriptor?: JsonObject;
}

/** What a row of the catalog turns out to be. */
export type Opened = OpenPackage | OpenCatalog;
