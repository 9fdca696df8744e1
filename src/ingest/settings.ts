import type { History } from '../model/history.ts';
import type { NetworkRules } from '../source/network-rules.ts';

/** The owner's options that bear on reading packages. */
export interface IngestSettings extends NetworkRules {
  sources: string[];
  /** Relative sources start here. */
  folder: string;
  /** The portal's language, which picks among translated texts. */
  language: string;
  mirror: boolean;
  /** For a site, as against a report: a broken descriptor on this disk falls back on its last good copy. */
  forSite: boolean;
  /** In a folder that has descriptors, publish the other files too. */
  loose?: boolean;
  /** Changes are recorded, from where `last` left off. */
  history?: { last: History | undefined };
  /** The result says where each resource's bytes are. */
  keepsParts?: boolean;
  /** Each source is read as a row of a catalog would be. */
  asRows?: boolean;
  /** Files on this disk as they would be after edits that are not yet saved. */
  edited?: ReadonlyMap<string, Uint8Array>;
  /** The owner keeps values out of search: all, or those of the packages named. */
  noValueSearch?: boolean;
  noValueSearchIn?: string[];
  /** Packages on this disk are remembered, and those whose files have not changed since are passed over or read anyway. */
  unchanged?: 'skip' | 'read';
  /** Check only the `index`th of every `count` packages, from 1. */
  shard?: { index: number; count: number };
}
