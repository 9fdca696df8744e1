import type { Status } from './finding.ts';

/** What a package can be named by. */
export interface Identity {
  slug: string;
  name: string;
  declaredName?: string;
  owner?: string;
  id?: string;
  version?: string;
  modified?: string;
}

/** A package in a portal's registry.json. */
export interface RegistryEntry extends Identity {
  title: string;
  summary: string;
  keywords: string[];
  status: Status;
  /** A path from the portal's root. */
  descriptor: string;
  dataDependencies?: unknown;
  /** `text` holds titles and descriptions, for search; `sha256` the hash of each file as the build found it. */
  resources: { name: string; fields: string[]; text: string; sha256: string[] }[];
}
