import type { Listing } from '../model/portal.ts';
import type { Identity } from '../model/registry.ts';

/** What stays in memory of a package, once its model is in the cache. */
export interface PackageSummary {
  listing: Listing;
  /** Remote files that `--mirror` left where they are. */
  unmirrored: string[];
  /** Some table is compressed, or inside an archive. */
  hasArchives: boolean;
  hasRemoteTables: boolean;
  hasMaps: boolean;
  hasHiddenSheets: boolean;
}

/** What the last build made of a package that depends on its own folder alone. */
export interface Remembered {
  stamp: string;
  identity: Identity;
  installName: string;
  /** Its descriptor, and then its schemas and dialects. */
  documents: string[];
  /** The files that it asked for. */
  files: string[];
  summary: PackageSummary;
}
