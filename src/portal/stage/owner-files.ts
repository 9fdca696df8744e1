import { chmodSync, lstatSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { Log } from '../../base/log.ts';
import { counted, quoteAll } from '../../base/text.ts';
import { SITE_MARKER } from '../../catalog/folder.ts';
import { hashFiles } from '../../source/disk.ts';
import { type Marker, writeMarker } from './marker.ts';
import { linkStats, pathsUnder } from './site-listing.ts';

/** Where the owner has one of these, theirs is meant to stand. */
export const OWNER_COMES_FIRST = new Set(['robots.txt', '.nojekyll']);

export function haveSameBytes(one: string, other: string): boolean {
  const digestOf = (file: string): string => hashFiles('sha256', [{ file, bytes: Number.POSITIVE_INFINITY }]);
  return !!linkStats(one)?.isFile() && !!linkStats(other)?.isFile() && digestOf(one) === digestOf(other);
}

/** What of the owner's, in the site at `folder`, stands where the file `path` is to go: that path, or one above it. */
export function obstacleTo(path: string, folder: string, marker: Marker): string | undefined {
  const names = path.split('/');
  for (let depth = 1; depth <= names.length; depth++) {
    const part = names.slice(0, depth).join('/');
    const stats = linkStats(join(folder, part));
    if (!stats) return undefined;
    if (stats.isFile()) return marker.authorshipOf(part) === 'foreign' ? part : undefined;
    if (!stats.isDirectory()) return part;
  }
  return pathsUnder(folder, `${path}/`).find((inner) => marker.authorshipOf(inner) === 'foreign');
}

/** A folder beside a site, for files of the owner's that cannot stay in it. */
export class KeptFolder {
  readonly #folder: string;
  readonly #taken: string[] = [];

  constructor(site: string) {
    this.#folder = `${site}.kept`;
  }

  /** Moves a file here, under its `path` in the site or a free name like it. */
  take(file: string, path: string): void {
    mkdirSync(this.#folder, { recursive: true });
    // So that a search for packages passes the folder by.
    if (!linkStats(join(this.#folder, SITE_MARKER))) writeMarker(this.#folder, []);
    const wanted = join(this.#folder, path);
    const ending = extname(wanted);
    let to = wanted;
    for (let copy = 2; linkStats(to) && !haveSameBytes(file, to); copy++)
      to = `${wanted.slice(0, wanted.length - ending.length)}-${copy}${ending}`;
    mkdirSync(dirname(to), { recursive: true });
    renameSync(file, to);
    this.#taken.push(path);
  }

  tell(log: Log): void {
    const taken = this.#taken.splice(0);
    if (taken.length === 0) return;
    log.warn(
      `${counted(taken.length, 'file')} in the site differed from what datashelf wrote there, and went to ${this.#folder}: ${quoteAll(taken)}. Change the site through its sources, or use a name of your own.`,
    );
  }
}

/** Empties the site at `old`, whose place `site` has taken: our files are deleted, and all others go to `site`. */
export function emptyOldSite(old: string, site: string, marker: Marker, keptFolder: KeptFolder): void {
  const handOver = (path: string): void => {
    const [from, to] = [join(old, path), join(site, path)];
    if (isBlocked(site, path)) {
      keptFolder.take(from, path);
      return;
    }
    makeFolders(dirname(path));
    renameSync(from, to);
  };
  const makeFolders = (path: string): void => {
    if (path === '.' || linkStats(join(site, path))) return;
    makeFolders(dirname(path));
    mkdirSync(join(site, path));
    chmodSync(join(site, path), lstatSync(join(old, path)).mode);
  };
  const retireFile = (path: string): void => {
    const authorship = marker.authorshipOf(path);
    if (authorship === 'ours') unlinkSync(join(old, path));
    else if (authorship === 'foreign' || OWNER_COMES_FIRST.has(path)) handOver(path);
    else if (haveSameBytes(join(old, path), join(site, path))) unlinkSync(join(old, path));
    else keptFolder.take(join(old, path), path);
  };
  const retireFolder = (path: string): void => {
    const entries = readdirSync(join(old, path), { withFileTypes: true });
    const holdsNothingOfOurs = path !== '' && (entries.length === 0 || !marker.entries.has(path.replace(/\/.*/s, '')));
    if (holdsNothingOfOurs && !linkStats(join(site, path))?.isDirectory()) {
      handOver(path);
      return;
    }
    for (const entry of entries) {
      const inner = path === '' ? entry.name : `${path}/${entry.name}`;
      if (inner === SITE_MARKER) continue;
      if (entry.isDirectory()) retireFolder(inner);
      else if (entry.isFile()) retireFile(inner);
      else handOver(inner);
    }
    // Last, so that a build which is killed here leaves the next one able to go on.
    if (path === '') rmSync(join(old, SITE_MARKER), { force: true });
    rmdirSync(join(old, path));
  };
  retireFolder('');
}

/** Something is at the path, or a file is where a folder on the way would be. */
function isBlocked(site: string, path: string): boolean {
  if (linkStats(join(site, path))) return true;
  for (let above = dirname(path); above !== '.'; above = dirname(above))
    if (linkStats(join(site, above))?.isDirectory() === false) return true;
  return false;
}
