import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { ReadError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import type { Part } from './copy.ts';
import type { Scope } from './paths.ts';
import { ANY_FILE, type Sources } from './sources.ts';

/** The files that go with a .shp. */
export const SHAPEFILE_ENDINGS = ['dbf', 'shx', 'prj', 'cpg'];

/** A .shp on this disk and the files beside it, as one zip: it can only be read, and is only of use, with them. */
export async function withShapefileParts(shp: Part, path: string, scope: Scope, sources: Sources): Promise<Part> {
  if (shp.packing || isUrl(shp.location) || shp.oversize || shp.bytes > sources.limits.maxDocumentSize) return shp;
  const member = posix.basename(path);
  const files: Record<string, Uint8Array> = { [member]: readFileSync(shp.file) };
  for (const ending of SHAPEFILE_ENDINGS) {
    for (const spelled of [ending, ending.toUpperCase()]) {
      const { current } = await sources.fetchIn(scope, path.slice(0, -3) + spelled, ANY_FILE);
      if (!(current instanceof ReadError)) files[member.slice(0, -3) + ending] ??= readFileSync(current.file);
    }
  }
  const { zipSync } = await import('fflate');
  // A fixed local time, so that the same files give the same bytes in any time zone.
  const zip = zipSync(files, { level: 1, mtime: new Date(2000, 0, 1) });
  return { ...sources.store(zip, `${shp.location}.zip`, shp.isRestricted), packing: { container: 'zip', member } };
}
