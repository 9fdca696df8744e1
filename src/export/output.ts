import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { digest } from '../base/product.ts';
import type { Cache } from '../source/cache.ts';
import { hashFiles, statOf } from '../source/disk.ts';

const contentOf = (file: string): string => hashFiles('sha256', [{ file, bytes: Number.POSITIVE_INFINITY }]);

/** The files of one export. They are written under other names, and take their own only when all are whole. */
export class PendingOutput {
  readonly #cache: Cache;
  readonly #drafts = new Map<string, string>();

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** Where to write what is to become `path`. */
  draftOf(path: string): string {
    const draft = join(dirname(path), `.${basename(path)}.${process.pid}.part`);
    mkdirSync(dirname(path), { recursive: true });
    rmSync(draft, { force: true });
    this.#drafts.set(path, draft);
    return draft;
  }

  async writeText(path: string, chunks: AsyncIterable<string> | Iterable<string>): Promise<void> {
    const handle = openSync(this.draftOf(path), 'w');
    try {
      for await (const chunk of chunks) writeFileSync(handle, chunk);
    } finally {
      closeSync(handle);
    }
  }

  /** Replaces only what an earlier export wrote, unless forced, and never one of `inputs`. Gives the paths. */
  commit(inputs: Set<string>, force: boolean): string[] {
    const files = [...this.#drafts].map(([path, draft]) => ({ path, draft, content: contentOf(draft) }));
    const identity = (path: string): string => `${statOf(path)?.dev} ${statOf(path)?.ino}`;
    const read = new Set([...inputs].map(identity));
    for (const { path, content } of files) {
      const stats = statOf(path);
      if (!stats) continue;
      if (!stats.isFile()) throw new UsageError(`${path} is a folder. Give --out the name of a file.`);
      if (read.has(identity(path)))
        throw new UsageError(`${path} is one of the files that are exported. Name another place with --out.`);
      const isOurs = [content, this.#cache.read('sites', digest('export', path))].includes(contentOf(path));
      if (!isOurs && !force)
        throw new UsageError(
          `${path} exists, and is not as an export left it. Name another place with --out, or add --force.`,
        );
    }
    for (const { path, draft, content } of files) {
      this.#cache.write('sites', digest('export', path), content);
      renameSync(draft, path);
    }
    return files.map(({ path }) => path);
  }

  dispose(): void {
    for (const draft of this.#drafts.values()) rmSync(draft, { force: true });
  }
}
