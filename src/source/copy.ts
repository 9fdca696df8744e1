import type { LimitName, Limits } from '../base/limits.ts';
import type { Packing } from '../model/table.ts';

/** A source's bytes on this disk: the local file itself, or the cache's copy of a remote one. */
export interface Copy {
  file: string;
  bytes: number;
  sha256: string;
  /** The URL or path that was asked for. */
  location: string;
  /** For a remote file, its URL after redirects. */
  finalUrl?: string;
  /** `bytes` and `sha256` cover only the start of a file that is past the size limit. */
  oversize?: boolean;
  /** What its server says that it is. */
  mediatype?: string;
  fileName?: string;
  /** It took a token or a secret in the URL to get it. */
  isRestricted?: boolean;
  /** For a last good copy: when its server last confirmed it. */
  confirmedAt?: number;
  /** Set on a last good copy: its date, and why today's cannot be used. */
  stale?: { date: string; reason: string };
}

/** A copy, and how to get the wanted file out of it. */
export interface Part extends Copy {
  packing?: Packing;
}

/** What a reader expects of a file. */
export interface ExpectedFile {
  /** Tells one expectation from another, as a URL is fetched once for each. */
  kind: string;
  sizeLimit: LimitName;
  /** Changes whenever the file does, so that a copy with the same one needs no request. */
  stamp?: string;
  /** Why a download is unfit to replace the last good copy, `good`, as the end of a sentence about its URL. */
  flaw?: (copy: Copy, limits: Limits, good?: Copy) => Promise<string | undefined> | string | undefined;
}
