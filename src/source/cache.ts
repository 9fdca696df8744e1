import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { codeOf, messageOf, UsageError } from '../base/errors.ts';

/** The version of the stored format. A later format goes in a folder of its own and must migrate this one. */
const FORMAT = 'v1';
const DAY = 86_400_000;

/** `urls`, `files` and `descriptors` hold last good copies. The rest can be worked out again. */
const SHELVES = ['urls', 'files', 'descriptors', 'resources', 'packages', 'sites', 'temp'] as const;
export type Shelf = (typeof SHELVES)[number];

/**
 * A folder of entries named by digests, with no index. So two builds can share it, two caches merge by copying, and
 * a damaged entry costs only itself.
 */
export class Cache {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  /** Makes the folders. */
  open(): this {
    this.guard(() => {
      const isNew = !existsSync(this.folder);
      for (const shelf of SHELVES) mkdirSync(this.path(shelf, ''), { recursive: true });
      if (isNew) writeFileSync(join(this.folder, '.gitignore'), '*\n');
    });
    return this;
  }

  path(shelf: Shelf, key: string): string {
    return join(this.folder, FORMAT, shelf, key);
  }

  tempPath(): string {
    return this.path('temp', randomUUID());
  }

  /** The entry's JSON text; nothing if it is absent or fails its checksum. */
  readText(shelf: Shelf, key: string): Buffer | undefined {
    const path = this.path(shelf, key);
    if (!existsSync(path)) return undefined;
    let bytes: Buffer;
    try {
      const handle = openSync(path, 'r');
      try {
        this.keep(path, fstatSync(handle).mtimeMs);
        bytes = readFileSync(handle);
      } finally {
        closeSync(handle);
      }
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      this.guard(() => rmSync(path, { force: true, recursive: true }));
      return undefined;
    }
    const body = bytes.subarray(9);
    return bytes.toString('latin1', 0, 9) === checksum(body) && body.length > 0 ? body : undefined;
  }

  read<T>(shelf: Shelf, key: string): T | undefined {
    const text = this.readText(shelf, key);
    return text && JSON.parse(text.toString());
  }

  /** An entry that this build wrote or checked. */
  need<T>(shelf: Shelf, key: string): T {
    return JSON.parse(this.needText(shelf, key).toString());
  }

  needText(shelf: Shelf, key: string): Buffer {
    const text = this.readText(shelf, key);
    if (text) return text;
    throw new UsageError(`The cache in ${this.folder} was emptied while the build ran. Run it again.`);
  }

  write(shelf: Shelf, key: string, value: unknown): void {
    this.writeText(shelf, key, JSON.stringify(value));
  }

  /** The entry appears whole or not at all. */
  writeText(shelf: Shelf, key: string, json: string): void {
    const temp = this.tempPath();
    this.guard(() => {
      writeFileSync(temp, checksum(json) + json);
      renameSync(temp, this.path(shelf, key));
    }, temp);
  }

  /** Marks a file as in use, so that pruning spares it. */
  keep(path: string, modifiedAt: number): void {
    if (Date.now() - modifiedAt > DAY / 2) utimesSync(path, new Date(), new Date());
  }

  /** Removes what no build has used for `days`, and what killed builds left. */
  prune(days = 30): void {
    for (const shelf of SHELVES) {
      const oldest = Date.now() - (shelf === 'temp' ? 1 : days) * DAY;
      for (const name of readdirSync(this.path(shelf, ''))) {
        const path = this.path(shelf, name);
        const stats = statSync(path, { throwIfNoEntry: false });
        if (stats && stats.mtimeMs < oldest) this.guard(() => rmSync(path, { force: true, recursive: true }));
      }
    }
  }

  /** A full or read-only disk is the owner's to mend, and must not be blamed on a package. */
  guard<T>(write: () => T, temp?: string): T {
    try {
      return write();
    } catch (error) {
      if (temp) rmSync(temp, { force: true });
      throw new UsageError(
        `Cannot write to the cache in ${this.folder} (${messageOf(error)}). Free some space, or name another folder with --cache.`,
      );
    }
  }
}

function checksum(body: string | Buffer): string {
  return `${crc32(body).toString(16).padStart(8, '0')}\n`;
}
