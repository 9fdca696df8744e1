import { hash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../base/errors.ts';
import { objectOf, stringsOf, tryJson } from '../../base/json.ts';
import { SITE_MARKER } from '../../catalog/folder.ts';
import { checksumOf, type SiteFile } from '../../output/output.ts';
import { firstReleaseJudge } from './marker-v1.ts';
import { isUntouched } from './site-listing.ts';

const VERSION = 2;
const PATH_DIGITS = 12;

/** `edited`: we wrote a file at that path, or may have, but this is not known to be it. */
export type Authorship = 'ours' | 'edited' | 'foreign';

/** What a site's marker says of the files in it. Paths are from the site's folder. */
export interface Marker {
  /** The top-level names under which we wrote anything. */
  entries: ReadonlySet<string>;
  authorshipOf(path: string): Authorship;
}

function keyOf(path: string): string {
  return hash('sha1', path.normalize('NFC')).slice(0, PATH_DIGITS);
}

/**
 * Marks a folder as a site of ours, and lists each file that we put in it. This is a stored format. `astro` has what
 * the rest of an Astro site wrote in the same build, which only the integration may clear.
 */
export function writeMarker(folder: string, files: SiteFile[], astro: SiteFile[] = []): void {
  // Digests, not paths: the file stays small, and cannot be made to name a file outside the site.
  const listed = (list: SiteFile[]): string[] => list.map(([path, , , checksum]) => keyOf(path) + checksum).sort();
  const entries = new Set([SITE_MARKER, ...files.map(([path]) => path.replace(/\/.*/s, ''))]);
  const marker = { version: VERSION, entries: [...entries].sort(), files: listed(files), astro: listed(astro) };
  writeFileSync(join(folder, SITE_MARKER), `${JSON.stringify(marker)}\n`);
}

export interface MarkerOptions {
  /** The files of the last build, if the cache knows them. One that is untouched need not be read. */
  known?: SiteFile[];
  /** Counts the files of the Astro site around the portal as ours. */
  withAstro?: boolean;
}

/** Without a marker that can be read, nothing in the folder is ours. */
export function readMarker(folder: string, { known = [], withAstro }: MarkerOptions = {}): Marker {
  const file = join(folder, SITE_MARKER);
  const parsed = existsSync(file) ? tryJson(readFileSync(file, 'utf8')) : undefined;
  const stored = objectOf(parsed);
  if (Number(stored.version) > VERSION)
    throw new UsageError(`${folder} was built by a newer datashelf. Update yours, or name another folder with --out.`);
  const entries = new Set(stringsOf(stored.entries));
  const items = [...stringsOf(stored.files), ...(withAstro ? stringsOf(stored.astro) : [])];
  const checksums = new Map(items.map((item) => [item.slice(0, PATH_DIGITS), item.slice(PATH_DIGITS)]));
  const byChecksum = (path: string): Authorship => {
    const checksum = checksums.get(keyOf(path));
    if (checksum === undefined) return 'foreign';
    return checksum === checksumOf(join(folder, path)) ? 'ours' : 'edited';
  };
  const judge = stored.version === 1 ? firstReleaseJudge(folder, entries) : byChecksum;
  const byPath = new Map(known.map((each) => [each[0], each]));
  return {
    entries,
    authorshipOf(path) {
      const last = byPath.get(path);
      return last && isUntouched(folder, last) ? 'ours' : judge(path);
    },
  };
}
