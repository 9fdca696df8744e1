import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { codeOf, ReadError } from '../base/errors.ts';

const CHUNK = 64 * 1024;

/** A file's bytes, or its first `limit`. Reads are synchronous: for many small files that is several times faster. */
export function* readChunks(file: string, limit = Number.POSITIVE_INFINITY): Generator<Uint8Array> {
  const handle = openSync(file, 'r');
  try {
    for (let left = limit; left > 0; ) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK, left));
      const length = readSync(handle, chunk);
      if (length === 0) return;
      left -= length;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(handle);
  }
}

/** The first bytes of a file. */
export function readHead(file: string, length = 1024): Buffer {
  return Buffer.concat([...readChunks(file, length)]);
}

/** The hex digest of files, one after the other. */
export function hashFiles(algorithm: string, files: { file: string; bytes: number }[]): string {
  const hash = createHash(algorithm);
  for (const { file, bytes } of files) for (const chunk of readChunks(file, bytes)) hash.update(chunk);
  return hash.digest('hex');
}

/** What is at a path, if anything that we can see. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ENAMETOOLONG', 'ELOOP', 'ERR_INVALID_ARG_VALUE'].includes(codeOf(error) ?? '')) return undefined;
    throw new ReadError(
      'failed',
      `A folder on the way to the file cannot be opened (${codeOf(error)}). Check its permissions.`,
    );
  }
}

export function readTail(file: string, size: number, length: number): Buffer {
  const handle = openSync(file, 'r');
  try {
    const tail = Buffer.alloc(Math.min(size, length));
    return tail.subarray(0, readSync(handle, tail, 0, tail.length, size - tail.length));
  } finally {
    closeSync(handle);
  }
}
