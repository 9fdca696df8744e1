import type { JsonObject } from '../base/json.ts';
import type { Parsed } from '../descriptor/parse.ts';
import type { Findings } from '../model/finding.ts';
import type { Copy } from '../source/copy.ts';
import type { Scope } from '../source/paths.ts';
import type { Entry } from './entry.ts';
import type { LeftOut } from './loose/listing.ts';

export interface OpenPackage {
  kind: 'package';
  /** The descriptor's URL or path. */
  location: string;
  parsed: Parsed;
  scope: Scope;
  stale?: Copy['stale'];
  /** For the owner, in the terminal. */
  notes?: string[];
  leftOut?: LeftOut[];
  /** Set when the descriptor is ours and not the publisher's: what came up while it was made. */
  made?: { findings: Findings };
}

export interface OpenCatalog {
  kind: 'catalog';
  location: string;
  entries: Entry[];
  stale?: Copy['stale'];
  notes: string[];
  leftOut?: LeftOut[];
  /** The catalog's own descriptor, if it is a package, or what its folder says of it. */
  descriptor?: JsonObject;
}

/** What a row of the catalog turns out to be. */
export type Opened = OpenPackage | OpenCatalog;
