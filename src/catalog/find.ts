import { join } from 'node:path';
import { ReadError } from '../base/errors.ts';
import { isObject, type JsonObject, tryJson } from '../base/json.ts';
import { fileNameOf, isUrl } from '../base/links.ts';
import type { Copy, ExpectedFile } from '../source/copy.ts';
import { readHead, statOf } from '../source/disk.ts';
import { DATA_FILE } from '../source/flaws.ts';
import { resolveIn, type Scope } from '../source/paths.ts';
import type { Fetched } from '../source/remote.ts';
import { type Sources, usableCopy, ZIPPED_PACKAGE } from '../source/sources.ts';
import { errorMessageIn, wrongContentOf } from '../source/wrong-content.ts';
import { DOCUMENT } from './document-check.ts';
import { descriptorIn } from './folder.ts';
import { hasLooseEnding } from './loose/file-kinds.ts';

/** The catalog in a folder. */
export function catalogIn(folder: string): string | undefined {
  return ['catalog.csv', 'catalog.xlsx', 'catalog.ods'].find((name) => statOf(join(folder, name)));
}

/** The source when none is named. */
export function defaultCatalog(folder: string): string {
  return catalogIn(folder) ?? 'catalog.csv';
}

/** A descriptor without resources that describes the portal in its folder, as against a package that has lost them. */
export function portalDescriptorIn(folder: string): JsonObject | undefined {
  const descriptor = descriptorIn(folder);
  const value =
    descriptor &&
    tryJson(
      readHead(descriptor, 1_000_000)
        .toString()
        .replace(/^\uFEFF/, ''),
    );
  if (!isObject(value) || 'resources' in value) return undefined;
  const isPlainly = 'datashelf' in value || ('title' in value && !('name' in value) && !('files' in value));
  return isPlainly || catalogIn(folder) ? value : undefined;
}

/** The file that stands for a folder on this disk: its descriptor, unless that only describes a portal. */
export function mainFileIn(folder: string): string | undefined {
  const descriptor = descriptorIn(folder);
  const name = descriptor && !portalDescriptorIn(folder) ? fileNameOf(descriptor) : catalogIn(folder);
  // The folder is a stranger's, so even its descriptor may not be a link to somewhere else.
  return name && resolveIn({ base: folder, trusted: 'any' }, name);
}

/** The first of `locations` that is there today, or else the first that has a last good copy. */
export async function firstFound(
  locations: string[],
  shown: string,
  trustFor: (location: string) => Scope['trusted'],
  sources: Sources,
): Promise<Copy> {
  const misses: Fetched[] = [];
  const down = new Set<string>();
  for (const location of locations) {
    const origin = isUrl(location) ? new URL(location).origin : '';
    // Once a server has failed, more requests only cost time, unless they lead to a last good copy.
    if (down.has(origin) && !sources.remembers(location)) continue;
    const fetched = await sources.fetch(location, trustFor(location), wantFor(location), shown);
    const { current, fallback } = fetched;
    if (!(current instanceof ReadError) && (fallback || locations.length === 1 || !isDecoy(current)))
      return usableCopy(fetched);
    if (current instanceof ReadError && current.fault !== 'missing' && !/HTTP 40[03]/.test(current.message))
      down.add(origin);
    misses.push(fetched);
    if (down.has(origin) && fallback) break;
  }
  const isFailure = ({ current }: Fetched): boolean => current instanceof ReadError && current.fault === 'failed';
  const chosen = misses.find(({ fallback }) => fallback) ?? misses.find(isFailure) ?? misses[0];
  if (!chosen) throw new Error('There was no location to try.');
  return usableCopy(chosen);
}

function wantFor(location: string): ExpectedFile {
  if (/\.zip$/i.test(fileNameOf(location))) return ZIPPED_PACKAGE;
  // What may be data is fetched as its resource will be, and so only once.
  return hasLooseEnding(location) && !/^catalog\.|\.json$/i.test(fileNameOf(location)) ? DATA_FILE : DOCUMENT;
}

/** A guessed URL answered, but with a catch-all page or with the package.json of some software. */
function isDecoy(copy: Copy): boolean {
  if (fileNameOf(copy.location) === 'package.json') return !readHead(copy.file, copy.bytes).includes('"resources"');
  const head = readHead(copy.file).toString();
  return (wrongContentOf(head) ?? errorMessageIn(head)) !== undefined;
}
