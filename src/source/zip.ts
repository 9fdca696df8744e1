import { BlobReader, configure, type FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { type Limits, pastLimit } from '../base/limits.ts';
import { type Chunks, chunksOf } from './bytes.ts';

// This module also runs in the explorer, so it uses only what browsers have. Each entry is unpacked as soon as it is
// asked for: with a cap, one that is read slowly would hold up the others.
configure({ useWebWorkers: false, maxWorkers: 1000 });

/** An archive's files by name. Each can be opened more than once. */
export type ZipFiles = Map<string, () => Chunks>;

/** A name with forward slashes and composed accents. */
export function plainName(name: string): string {
  return name
    .replaceAll('\\', '/')
    .replace(/^(?:\.?\/)+/, '')
    .normalize('NFC');
}

/** Reads a zip's list of files. */
export async function openZip(blob: Blob, limits: Limits): Promise<ZipFiles> {
  const files: ZipFiles = new Map();
  let count = 0;
  // Names are only compared, never used as paths, so a hostile one does no harm.
  const reader = new ZipReader(new BlobReader(blob), { filenameValidation: 'tolerant' });
  for await (const entry of reader.getEntriesGenerator()) {
    if (++count > limits.maxArchiveMembers)
      throw pastLimit('The number of files in the archive', 'maxArchiveMembers', limits);
    const name = plainName(entry.filename);
    if (!entry.directory && !files.has(name)) files.set(name, () => inflate(entry));
  }
  return files;
}

function inflate(entry: FileEntry): AsyncIterable<Uint8Array> {
  let fail: (reason: unknown) => void;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(controller) {
      fail = (reason) => controller.error(reason);
    },
  });
  entry.getData(writable, { checkSignature: true }).catch((error: unknown) => fail(error));
  return chunksOf(readable);
}
