import { hash, randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  copyFileSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readvSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { CacheMiss, codeOf, messageOf, UsageError } from '../base/errors.ts';

/** The version of the stored format. A later format goes in a folder of its own and must migrate this one. */
const FORMAT = 'v1';
const DAY = 86_400_000;
const CHECKSUM_LENGTH = 9;

/** `answers`, `urls`, `files` and `descriptors` hold last good copies, and `history` what was seen. The rest can be worked out again. */
const SHELVES = [
  'answers',
  'urls',
  'files',
  'descriptors',
  'resources',
  'packages',
  'sites',
  'history',
  'temp',
] as const;
export type Shelf = (typeof SHELVES)[number];

/** Starts the key of an entry that holds what a token opened. */
export const RESTRICTED = 'restricted-';

/** Starts the key of an entry that is never pruned. */
export const KEPT_FOR_GOOD = 'kept-';

export function fileKeyOf({ sha256, isRestricted }: { sha256: string; isRestricted?: boolean }): string {
  return (isRestricted ? RESTRICTED : '') + sha256;
}

/** Where a cache is. Plain data, for workers and child processes. */
export interface CachePlace {
  folder: string;
  /** Where restricted entries and unfinished downloads go instead, when strangers can read the folder. */
  restrictedFolder?: string;
}

/** Under GitHub Actions, anyone who can open a pull request can read the cache. */
export function cachePlace(folder: string, keepsRestricted: boolean, env = process.env): CachePlace {
  if (keepsRestricted || env.GITHUB_ACTIONS !== 'true') return { folder };
  return { folder, restrictedFolder: join(env.RUNNER_TEMP || tmpdir(), `datashelf-${hash('sha1', folder)}`) };
}

/**
 * A folder of entries named by digests, with no index. So two builds can share it, two caches merge by copying, and
 * a damaged entry costs only itself.
 */
export class Cache {
  readonly folder: string;
  readonly place: CachePlace;

  constructor(place: CachePlace) {
    this.folder = place.folder;
    this.place = place;
  }

  /** Makes the folders. */
  open(): this {
    this.guard(() => {
      const isNew = !existsSync(this.folder);
      if (this.place.restrictedFolder) mkdirSync(this.place.restrictedFolder, { recursive: true, mode: 0o700 });
      for (const folder of SHELVES.flatMap((shelf) => this.#foldersOf(shelf))) mkdirSync(folder, { recursive: true });
      if (isNew) writeFileSync(join(this.folder, '.gitignore'), '*\n');
    });
    return this;
  }

  path(shelf: Shelf, key: string): string {
    const apart = key.startsWith(RESTRICTED) ? this.place.restrictedFolder : undefined;
    return join(apart ?? this.folder, FORMAT, shelf, key);
  }

  #foldersOf(shelf: Shelf): string[] {
    return [this.folder, this.place.restrictedFolder].flatMap((folder) => (folder ? join(folder, FORMAT, shelf) : []));
  }

  list(shelf: Shelf): string[] {
    return this.#foldersOf(shelf).flatMap((folder) => readdirSync(folder));
  }

  remove(shelf: Shelf, key: string): void {
    this.guard(() => rmSync(this.path(shelf, key), { force: true }));
  }

  /** Makes a file an entry, which appears whole or not at all. */
  move(file: string, shelf: Shelf, key: string): void {
    try {
      renameSync(file, this.path(shelf, key));
    } catch (error) {
      if (codeOf(error) !== 'EXDEV') throw error;
      const temp = this.tempPath(key.startsWith(RESTRICTED));
      copyFileSync(file, temp);
      renameSync(temp, this.path(shelf, key));
      rmSync(file);
    }
  }

  tempPath(isRestricted = false): string {
    return this.path('temp', (isRestricted ? RESTRICTED : '') + randomUUID());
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
    const body = bytes.subarray(CHECKSUM_LENGTH);
    return bytes.toString('latin1', 0, CHECKSUM_LENGTH) === checksum(body) && body.length > 0 ? body : undefined;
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
    throw new CacheMiss(`The cache in ${this.folder} was emptied while the build ran. Run it again.`);
  }

  write(shelf: Shelf, key: string, value: unknown): void {
    this.writeText(shelf, key, JSON.stringify(value));
  }

  /** The entry appears whole or not at all. */
  writeText(shelf: Shelf, key: string, json: string): void {
    const temp = this.tempPath(key.startsWith(RESTRICTED));
    this.guard(() => {
      writeFileSync(temp, checksum(json) + json);
      renameSync(temp, this.path(shelf, key));
    }, temp);
  }

  /** Bytes that a typed array can use as they are. Their checksum comes last, so that they stay aligned. */
  readBytes(shelf: Shelf, key: string): ArrayBuffer | undefined {
    const path = this.path(shelf, key);
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size < CHECKSUM_LENGTH) return undefined;
    const [body, sum] = [Buffer.from(new ArrayBuffer(size - CHECKSUM_LENGTH)), Buffer.alloc(CHECKSUM_LENGTH)];
    const handle = openSync(path, 'r');
    try {
      readvSync(handle, [body, sum]);
    } finally {
      closeSync(handle);
    }
    return sum.toString('latin1') === checksum(body) ? body.buffer : undefined;
  }

  writeBytes(shelf: Shelf, key: string, bytes: Buffer): void {
    const temp = this.tempPath(key.startsWith(RESTRICTED));
    this.guard(() => {
      writeFileSync(temp, bytes);
      appendFileSync(temp, checksum(bytes));
      renameSync(temp, this.path(shelf, key));
    }, temp);
  }

  /** Marks an entry as in use. False if there is none. */
  touch(shelf: Shelf, key: string): boolean {
    const stats = statSync(this.path(shelf, key), { throwIfNoEntry: false });
    if (stats) this.guard(() => this.keep(this.path(shelf, key), stats.mtimeMs));
    return stats !== undefined;
  }

  /** Marks a file as in use, so that pruning spares it. */
  keep(path: string, modifiedAt: number): void {
    if (Date.now() - modifiedAt > DAY / 2) utimesSync(path, new Date(), new Date());
  }

  /** Removes what no build has used for `days`, and what killed builds left. */
  prune(days = 30): void {
    for (const shelf of SHELVES) {
      const oldest = Date.now() - (shelf === 'temp' ? 1 : days) * DAY;
      for (const path of this.#foldersOf(shelf).flatMap((folder) =>
        readdirSync(folder)
          .filter((name) => !name.startsWith(KEPT_FOR_GOOD))
          .map((name) => join(folder, name)),
      )) {
        const stats = statSync(path, { throwIfNoEntry: false });
        // A run that was allowed to keep restricted entries may have left some.
        const isMisplaced =
          this.place.restrictedFolder && path.startsWith(join(this.folder, FORMAT, shelf, RESTRICTED));
        if (stats && (stats.mtimeMs < oldest || isMisplaced))
          this.guard(() => rmSync(path, { force: true, recursive: true }));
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
