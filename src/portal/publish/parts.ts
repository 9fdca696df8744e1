import { linkSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import { Output, type SiteFile } from '../../output/output.ts';
import { isUntouched } from '../stage/site-listing.ts';

/** Files that are written together. `key` is a digest of all that they are made from, if that can be known. */
export interface Part {
  key?: string;
  files: SiteFile[];
}

/** A site as an earlier build left it. */
export interface LastSite {
  folder: string;
  parts: Record<string, Part>;
}

export function filesOf(parts: Record<string, Part>): SiteFile[] {
  return Object.values(parts).flatMap(({ files }) => files);
}

/** A site in the making. The parts that would only be written again are taken over from the last site, by hard links. */
export class SiteParts {
  readonly folder: string;
  readonly parts: Record<string, Part> = {};
  readonly #last: LastSite | undefined;
  readonly #taken = new Set<string>();

  /** If `last` is in `folder` itself, the site is changed where it stands. */
  constructor(folder: string, last?: LastSite) {
    this.folder = folder;
    this.#last = last;
  }

  get files(): SiteFile[] {
    return filesOf(this.parts);
  }

  /** The paths of the files that were not taken over. */
  get written(): string[] {
    return Object.entries(this.parts).flatMap(([name, { files }]) =>
      this.#taken.has(name) ? [] : files.map(([path]) => path),
    );
  }

  /** The last site has a part of this name and key, though its files may have been touched since. */
  mayKeep(name: string, key: string): boolean {
    return this.#last?.parts[name]?.key === key;
  }

  /** Takes a part over. False if it must be written. */
  keep(name: string, key: string | undefined): boolean {
    const part = this.#last?.parts[name];
    if (!this.#last || !part) return false;
    const isInPlace = this.#last.folder === this.folder;
    const isKept = key !== undefined && part.key === key && (isInPlace || this.#link(this.#last.folder, part.files));
    if (isKept) {
      this.parts[name] = part;
      this.#taken.add(name);
    } else if (isInPlace) this.#remove(part.files);
    return isKept;
  }

  /** A part without a key is written each time. */
  async write(name: string, key: string | undefined, write: (output: Output) => unknown): Promise<void> {
    if (this.keep(name, key)) return;
    const output = new Output(this.folder);
    await write(output);
    this.parts[name] = { key, files: output.files };
  }

  /** Notes that files were removed again. Their parts will be written anew next time. */
  forget(paths: string[]): void {
    const gone = new Set(paths);
    for (const [name, { files }] of Object.entries(this.parts))
      if (files.some(([path]) => gone.has(path)))
        this.parts[name] = { files: files.filter(([path]) => !gone.has(path)) };
  }

  #link(from: string, files: SiteFile[]): boolean {
    try {
      for (const folder of new Set(files.map(([path]) => dirname(path))))
        mkdirSync(join(this.folder, folder), { recursive: true });
      for (const [path] of files) linkSync(join(from, path), join(this.folder, path));
      // Checked on our side of the link, since another build may be replacing the site.
      if (files.every((file) => isUntouched(this.folder, file))) return true;
    } catch (error) {
      // A file is gone, or this disk has no hard links. Either way the part is written afresh.
      if (codeOf(error) === undefined) throw error;
    }
    this.#remove(files);
    return false;
  }

  #remove(files: SiteFile[]): void {
    for (const [path] of files) rmSync(join(this.folder, path), { force: true });
  }
}
