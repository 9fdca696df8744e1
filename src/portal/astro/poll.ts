import { existsSync, statSync } from 'node:fs';
import { folderStamp } from '../../source/folder-stamp.ts';

const POLL_MS = 500;

function stampOf(path: string): string | undefined {
  const stats = existsSync(path) ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (stats?.isDirectory()) return folderStamp(path, Number.POSITIVE_INFINITY) ?? 'folder';
  return stats && `${stats.size} ${stats.mtimeMs}`;
}

/** Looks at a few paths twice a second. A watcher loses a path that is deleted, and misses one in a folder that is new. */
export class Poll {
  readonly #stamps = new Map<string, string | undefined>();
  readonly #timer: NodeJS.Timeout;

  constructor(onChange: () => void) {
    this.#timer = setInterval(() => {
      if (this.#hasChanged()) onChange();
    }, POLL_MS).unref();
  }

  /** Takes the paths as they are now to be known. */
  reset(): void {
    this.#hasChanged();
  }

  /** A path that is followed already keeps its stamp, so that no change is missed. */
  follow(paths: string[]): void {
    for (const path of paths) if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #hasChanged(): boolean {
    const changed = [...this.#stamps]
      .map(([path, was]) => ({ path, was, now: stampOf(path) }))
      .filter(({ was, now }) => was !== now);
    for (const { path, now } of changed) this.#stamps.set(path, now);
    return changed.length > 0;
  }
}
