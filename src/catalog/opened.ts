import type { JsonObject } from '../base/json.ts';
import type { Copy } from '../source/copy.ts';
import type { Entry } from './entry.ts';
import type { LeftOut } from './loose/listing.ts';
import type { OpenPackage } from './open-package.ts';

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
