import { linkSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../base/errors.ts';
import { digest } from '../base/product.ts';
import type { Cache } from '../source/cache.ts';
import { isUntouched, pathsUnder, type SiteFile, siteFile } from './site-listing.ts';

/** What the cache knows of the site in one folder. */
interface Manifest {
  key: string;
  notes: string[];
  /** By folder. The files of no such folder are under "". */
  parts: Record<string, { key?: string; files: SiteFile[] }>;
}

/** Lets a build take over, by hard links, the folders of the last site that it would only write again. */
export class Reuse {
  readonly #cache: Cache;
  readonly #out: string;
  readonly #stage: string;
  readonly #last: Manifest | undefined;
  readonly #parts: Manifest['parts'] = {};
  readonly #kept = new Set<string>();

  constructor(cache: Cache, out: string, stage: string) {
    this.#cache = cache;
    this.#out = out;
    this.#stage = stage;
    this.#last = cache.read<Manifest>('sites', digest(out));
  }

  /** The files that the last build wrote. */
  get lastFiles(): SiteFile[] {
    return Object.values(this.#last?.parts ?? {}).flatMap((part) => part.files);
  }

  /** The last build's notes and files, if it was of this very site and all of it is still in place. */
  whole(key: string): { notes: string[]; files: SiteFile[] } | undefined {
    if (this.#last?.key !== key) return undefined;
    const files = this.lastFiles;
    return files.every((file) => isUntouched(this.#out, file)) ? { notes: this.#last.notes, files } : undefined;
  }

  /** Links a folder into the new site if it was made under the same key. The answer for a folder stays the same. */
  keep(folder: string, key: string): boolean {
    if (this.#parts[folder]) return this.#kept.has(folder);
    const last = this.#last?.parts[folder];
    const isKept = last?.key === key && this.#link(folder, last.files);
    this.#parts[folder] = { key, files: isKept ? last.files : [] };
    if (isKept) this.#kept.add(folder);
    return isKept;
  }

  /** The paths of the files that this build wrote itself. */
  written(): string[] {
    return pathsUnder(this.#stage, '', (folder) => this.#kept.has(folder));
  }

  /** Records the finished site, and gives its files. */
  record(key: string, notes: string[]): SiteFile[] {
    const filesUnder = (folder: string): SiteFile[] =>
      pathsUnder(this.#stage, folder, (inner) => inner in this.#parts).map((path) => siteFile(this.#stage, path));
    for (const [folder, part] of Object.entries(this.#parts))
      if (!this.#kept.has(folder)) part.files = filesUnder(folder);
    const rest = { files: filesUnder('') };
    const parts = { ...this.#parts, '': rest };
    this.#cache.write('sites', digest(this.#out), { key, notes, parts } satisfies Manifest);
    return Object.values(parts).flatMap((part) => part.files);
  }

  #link(folder: string, files: SiteFile[]): boolean {
    try {
      for (const each of new Set(files.map(([path]) => dirname(path))))
        mkdirSync(join(this.#stage, each), { recursive: true });
      for (const [path] of files) linkSync(join(this.#out, path), join(this.#stage, path));
      // Checked on our side of the link, since another build may be replacing the site.
      if (files.every((file) => isUntouched(this.#stage, file))) return true;
    } catch (error) {
      // A file is gone, or this disk has no hard links. Either way the folder is written afresh.
      if (codeOf(error) === undefined) throw error;
    }
    rmSync(join(this.#stage, folder), { recursive: true, force: true });
    return false;
  }
}
