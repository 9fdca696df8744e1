import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { codeOf, UsageError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { quoteAll } from '../../base/text.ts';
import { SITE_MARKER } from '../../catalog/folder.ts';
import type { SiteFile } from '../../output/output.ts';
import { readMarker } from './marker.ts';
import { emptyOldSite, haveSameBytes, KeptFolder, OWNER_COMES_FIRST, obstacleTo } from './owner-files.ts';
import { linkStats } from './site-listing.ts';

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A folder beside the site in which its successor is built, so that a failed or killed build leaves it whole. */
export class Stage {
  /** The site's own folder, links resolved. */
  readonly out: string;
  readonly work: string;
  readonly site: string;
  /** The files of the last site, as far as the cache knows them. */
  known: SiteFile[] = [];
  readonly #prefix: string;
  readonly #log: Log;

  /** `inputs` are folders that the build needs, and so cannot be inside what it replaces. */
  constructor(out: string, inputs: string[], log: Log) {
    this.#log = log;
    this.out = existsSync(out) ? realpathSync(out) : out;
    this.#prefix = `.${basename(this.out)}.datashelf-`;
    mkdirSync(dirname(this.out), { recursive: true });
    this.#clearKilled();
    this.#assertOurs();
    const inside = inputs.find((input) => !relative(out, input).startsWith('..') && relative(out, input) !== input);
    if (inside)
      throw new UsageError(`The output folder ${out} holds ${inside}, which the build needs. Name another with --out.`);
    this.work = realpathSync(mkdtempSync(join(dirname(this.out), `${this.#prefix}${process.pid}-`)));
    this.site = join(this.work, 'site');
    mkdirSync(this.site);
  }

  /** Empties the new site of what a failed try left. */
  clear(): void {
    for (const name of readdirSync(this.site)) rmSync(join(this.site, name), { recursive: true });
  }

  /** Drops those of the new site's `paths` at which the owner's own file can stand. Gives those, and refuses if there is one that cannot. */
  yieldToOwner(paths: string[]): string[] {
    const { yielded, obstacles } = this.#untilUnchanged(() => this.#clashes(paths));
    if (obstacles.size > 0)
      throw new UsageError(
        `The site needs the place of ${quoteAll([...obstacles].sort())} in ${this.out}, which datashelf did not write. Nothing was changed. Move or rename what is there, or name another folder with --out.`,
      );
    for (const path of yielded) rmSync(join(this.site, path));
    return yielded;
  }

  /** Looks at the site again if another build replaced it meanwhile. */
  #untilUnchanged<T>(look: () => T): T {
    for (;;) {
      const before = linkStats(this.out)?.ino;
      const isSame = (): boolean => linkStats(this.out)?.ino === before;
      try {
        const seen = look();
        if (isSame()) return seen;
      } catch (error) {
        if (isSame()) throw error;
      }
    }
  }

  #clashes(paths: string[]): { yielded: string[]; obstacles: Set<string> } {
    if (!existsSync(this.out)) return { yielded: [], obstacles: new Set() };
    const marker = readMarker(this.out, { known: this.known });
    const yielded: string[] = [];
    const obstacles = new Set<string>();
    for (const path of paths) {
      const isOwners =
        OWNER_COMES_FIRST.has(path) && linkStats(join(this.out, path)) && marker.authorshipOf(path) !== 'ours';
      const obstacle = isOwners ? path : obstacleTo(path, this.out, marker);
      if (obstacle === undefined) continue;
      if (isOwners || (obstacle === path && haveSameBytes(join(this.out, path), join(this.site, path))))
        yielded.push(path);
      else obstacles.add(obstacle);
    }
    return { yielded, obstacles };
  }

  /** Puts the new site in the old one's place. */
  commit(): void {
    // Another build may be doing the same, so either rename can lose the race.
    for (let tries = 0; ; tries++) {
      try {
        this.#assertOurs();
        if (existsSync(this.out)) {
          chmodSync(this.site, statSync(this.out).mode);
          renameSync(this.out, join(this.work, `old-${tries}`));
        }
        renameSync(this.site, this.out);
        return;
      } catch (error) {
        if (tries > 5 || !['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(codeOf(error) ?? '')) throw error;
      }
    }
  }

  dispose(): void {
    this.#remove(this.work);
    // Again, since a killed build's Astro may have gone on writing for a moment.
    this.#clearKilled();
  }

  #clearKilled(): void {
    for (const name of readdirSync(dirname(this.out))) {
      if (name.startsWith(this.#prefix) && !isAlive(Number.parseInt(name.slice(this.#prefix.length), 10)))
        this.#remove(join(dirname(this.out), name));
    }
  }

  /** Removes a work folder, ours or a killed build's, after rescuing from it what belongs in the site. */
  #remove(work: string): void {
    const olds = existsSync(work) ? readdirSync(work).filter((name) => name.startsWith('old-')) : [];
    const keptFolder = new KeptFolder(this.out);
    for (const old of olds.map((name) => join(work, name))) {
      if (existsSync(this.out)) emptyOldSite(old, this.out, readMarker(old, { known: this.known }), keptFolder);
      else renameSync(old, this.out);
    }
    keptFolder.tell(this.#log);
    rmSync(work, { recursive: true, force: true, maxRetries: 5 });
  }

  #assertOurs(): void {
    const stats = statSync(this.out, { throwIfNoEntry: false });
    if (
      !stats ||
      (stats.isDirectory() &&
        readdirSync(this.out).every((name, _, names) => names.includes(SITE_MARKER) || name === '.DS_Store'))
    )
      return;
    throw new UsageError(
      `${this.out} is ${stats.isDirectory() ? 'not empty, and' : 'a file, and'} not a site that datashelf made, so it was left alone. Name another folder with --out, or remove it yourself.`,
    );
  }
}
