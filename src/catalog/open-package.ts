import type { Parsed } from '../descriptor/parse.ts';
import type { Findings } from '../model/finding.ts';
import type { Copy } from '../source/copy.ts';
import type { Scope } from '../source/paths.ts';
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
