import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { Log } from '../../base/log.ts';
import { quoteAll } from '../../base/text.ts';
import { SITE_MARKER } from '../../catalog/folder.ts';
import { type SiteFile, siteFile } from '../../output/output.ts';
import { readMarker, writeMarker } from '../stage/marker.ts';
import { KeptFolder, OWNER_COMES_FIRST } from '../stage/owner-files.ts';
import { linkStats, pathsUnder } from '../stage/site-listing.ts';

/** The output folder of an Astro site with a portal in it. Astro would empty it, so the last build is cleared by list. */
export class AstroOutput {
  readonly #root: string;
  /** The portal's folder within it, ending in a slash, or empty. */
  readonly #prefix: string;
  readonly #log: Log;
  /** The owner's files, and their times. */
  readonly #standing = new Map<string, number>();

  constructor(root: string, prefix: string, log: Log) {
    this.#root = root.replace(/[/\\]$/, '');
    this.#prefix = prefix;
    this.#log = log;
  }

  get #portal(): string {
    return join(this.#root, this.#prefix);
  }

  get holdsPortal(): boolean {
    return existsSync(join(this.#portal, SITE_MARKER));
  }

  /** Deletes what the last build wrote. `pages` are the files that the portal's routes are about to take. */
  clear(pages: string[]): void {
    if (!existsSync(this.#root)) return;
    const marker = readMarker(this.#portal, { withAstro: true });
    const keptFolder = new KeptFolder(this.#root);
    const wanted = new Set(pages);
    for (const path of this.#paths()) {
      const file = join(this.#portal, path);
      const authorship = marker.authorshipOf(path);
      const isOwners = authorship === 'foreign' || (authorship === 'edited' && OWNER_COMES_FIRST.has(path));
      if (isOwners && !wanted.has(path)) {
        this.#standing.set(path, linkStats(file)?.mtimeMs ?? 0);
        continue;
      }
      if (authorship === 'ours') unlinkSync(file);
      else keptFolder.take(file, posix.join(this.#prefix, path));
      for (let above = dirname(file); above !== this.#root && readdirSync(above).length === 0; above = dirname(above))
        rmdirSync(above);
    }
    keptFolder.tell(this.#log);
  }

  /** Adds the files that `write` puts in a folder, where no other is in their place. Gives all files of this build. */
  async add(pages: string[], write: (folder: string) => Promise<void>): Promise<SiteFile[]> {
    const temp = mkdtempSync(join(this.#root, '.datashelf-'));
    const ours = new Set(pages);
    try {
      await write(temp);
      const taken: string[] = [];
      for (const path of pathsUnder(temp)) {
        const to = join(this.#portal, path);
        if (linkStats(to)) taken.push(path);
        else {
          mkdirSync(dirname(to), { recursive: true });
          renameSync(join(temp, path), to);
          ours.add(path);
        }
      }
      const missed = taken.filter((path) => !OWNER_COMES_FIRST.has(path) && path !== 'sitemap.xml');
      if (missed.length > 0)
        this.#log.warn(
          `The portal lacks its ${quoteAll(missed)}, as your site has files at those paths. Rename them, or give the portal a folder of its own with "prefix".`,
        );
    } finally {
      rmSync(temp, { recursive: true, force: true });
    }
    const isNew = (path: string): boolean => this.#standing.get(path) !== linkStats(join(this.#portal, path))?.mtimeMs;
    const written = this.#paths()
      .filter(isNew)
      .map((path) => siteFile(this.#portal, path));
    writeMarker(
      this.#portal,
      written.filter(([path]) => ours.has(path)),
      written.filter(([path]) => !ours.has(path)),
    );
    return written;
  }

  /** The files of the whole site, by their paths from the portal's folder. */
  #paths(): string[] {
    return pathsUnder(this.#root, '', (folder) => folder === '.git/')
      .map((path) => posix.relative(`/${this.#prefix}`, `/${path}`))
      .filter((path) => path !== SITE_MARKER);
  }
}
