import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';

/** A file's path in the site, its size, its time and its checksum. Size and time show cheaply if it was touched. */
export type SiteFile = [path: string, bytes: number, modifiedAt: number, checksum: string];

/** Reading and writing a file of this size takes half the system calls of copying it. */
const SMALL_FILE = 1_000_000;

/** Writes files into a site, and notes each as it goes, so that none has to be read again. */
export class Output {
  readonly #site: string;
  readonly #files = new Map<string, SiteFile>();
  readonly #folders = new Set<string>();

  constructor(site: string) {
    this.#site = site;
  }

  get files(): SiteFile[] {
    return [...this.#files.values()];
  }

  write(path: string, content: string | Uint8Array): void {
    this.#put(path, content, undefined);
  }

  append(path: string, content: string): void {
    this.#put(path, content, this.#files.get(path));
  }

  copy(from: string, path: string): void {
    if (statSync(from).size < SMALL_FILE) {
      this.write(path, readFileSync(from));
      return;
    }
    const file = this.#makeRoomFor(path);
    copyFileSync(from, file, constants.COPYFILE_FICLONE);
    // A private or read-only source must not be so in the site.
    chmodSync(file, 0o644);
    this.#files.set(path, siteFile(this.#site, path));
  }

  #put(path: string, content: string | Uint8Array, start: SiteFile | undefined): void {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const handle = openSync(this.#makeRoomFor(path), start ? 'a' : 'w');
    try {
      writeFileSync(handle, bytes);
      const { size, mtimeMs } = fstatSync(handle);
      this.#files.set(path, [path, size, mtimeMs, hex(crc32(bytes, Number.parseInt(start?.[3] ?? '0', 16)))]);
    } finally {
      closeSync(handle);
    }
  }

  #makeRoomFor(path: string): string {
    const file = join(this.#site, path);
    const folder = dirname(file);
    if (!this.#folders.has(folder)) mkdirSync(folder, { recursive: true });
    this.#folders.add(folder);
    return file;
  }
}

/** Notes a file that something else wrote. */
export function siteFile(site: string, path: string): SiteFile {
  const { size, mtimeMs } = statSync(join(site, path));
  return [path, size, mtimeMs, checksumOf(join(site, path))];
}

export function checksumOf(file: string): string {
  const chunk = Buffer.allocUnsafe(256 * 1024);
  const handle = openSync(file, 'r');
  try {
    let sum = 0;
    for (let length = readSync(handle, chunk); length > 0; length = readSync(handle, chunk))
      sum = crc32(chunk.subarray(0, length), sum);
    return hex(sum);
  } finally {
    closeSync(handle);
  }
}

function hex(sum: number): string {
  return sum.toString(16).padStart(8, '0');
}
