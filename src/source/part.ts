import { openAsBlob } from 'node:fs';
import { type Limits, pastLimit } from '../base/limits.ts';
import type { Part } from './copy.ts';
import { readChunks } from './disk.ts';

/** The bytes of the wanted file. Of an oversize one: its start, and then the refusal. */
export async function* openPart(part: Part, limits: Limits): AsyncGenerator<Uint8Array> {
  const refuse = (): Error => pastLimit('The size of the file', 'maxFileSize', limits);
  if (!part.packing) yield* readChunks(part.file, part.bytes);
  else {
    const { unpack } = await import('./archive.ts');
    try {
      yield* unpack((await openAsBlob(part.file)).slice(0, part.bytes), part.packing, limits);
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
  return listMembers(await openAsBlob(part.file), part.packing, limits);
}
