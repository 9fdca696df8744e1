import { openAsBlob } from 'node:fs';
import { recent } from '../base/concurrency.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { concat } from './bytes.ts';
import type { Part } from './copy.ts';
import { readChunks } from './disk.ts';

/** Reading pieces of a file through a Blob is slow, so an archive up to this size is held. */
const LARGEST_HELD = 32_000_000;
const blobs = new Map<string, Promise<Blob>>();

/** The same Blob for the same archive, so that its list of files is kept from one member to the next. */
function blobOf({ file, bytes, sha256, packing }: Part, limits: Limits): Promise<Blob> {
  const key = JSON.stringify([file, sha256, packing?.container, limits.maxArchiveMembers, limits.maxUnpackedSize]);
  return recent(blobs, 2, key, async () =>
    bytes > LARGEST_HELD ? (await openAsBlob(file)).slice(0, bytes) : new Blob([concat([...readChunks(file, bytes)])]),
  );
}

/** The bytes of the wanted file. Of an oversize one: its start, and then the refusal. */
export async function* openPart(part: Part, limits: Limits): AsyncGenerator<Uint8Array> {
  const refuse = (): Error => pastLimit('The size of the file', 'maxFileSize', limits);
  if (!part.packing) yield* readChunks(part.file, part.bytes);
  else {
    const { unpack } = await import('./archive.ts');
    try {
      yield* unpack(await blobOf(part, limits), part.packing, limits);
    } catch (error) {
      // The start of an archive looks damaged, but the limit is the cause.
      throw part.oversize ? refuse() : error;
    }
  }
  if (part.oversize) throw refuse();
}

/** The names of the files in an archive. */
export async function listPart(part: Part & Required<Pick<Part, 'packing'>>, limits: Limits): Promise<string[]> {
  if (part.oversize) throw pastLimit('The size of the archive', 'maxFileSize', limits);
  const { listMembers } = await import('./archive.ts');
  return listMembers(await blobOf(part, limits), part.packing, limits);
}
