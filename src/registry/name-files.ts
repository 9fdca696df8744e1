import { hash } from 'node:crypto';
import { once } from '../base/concurrency.ts';
import { plainId } from '../catalog/identity.ts';
import type { RegistryEntry } from '../model/registry.ts';
import type { Output } from '../output/output.ts';

// registry.json grows with the catalog. So a large portal has its entries again in small files, found by their names.

export const NAMES_INDEX = '_registry/index.json';
const ENTRIES_PER_FILE = 50;
/** Up to here, registry.json is small enough. */
const FEWEST_ENTRIES = 100;

export interface NamesIndex {
  registryVersion: 1;
  /** How many files the entries are spread over. With none, a client reads registry.json. */
  files: number;
}

/** An entry with its place in the catalog, by which the client puts entries in order again. */
export type PlacedEntry = RegistryEntry & { place: number };

/** The names under which a package may be a version of another. */
export function familyNamesOf({ name, declaredName, id }: RegistryEntry): string[] {
  return [name, declaredName, id].filter((each) => each !== undefined);
}

/** The file for a name. Only its last part counts, so `name`, `owner/name` and `packages/name` share one. */
export function fileForName(name: string, files: number): string {
  const last = plainId(name).toLowerCase().split('/').at(-1) ?? '';
  const number = Number.parseInt(hash('sha1', plainId(last.replace(/^@/, ''))).slice(0, 8), 16);
  return `_registry/${files}/${number % files}.json`;
}

/** An entry without the words that only `search` needs. */
export function withoutWords(entry: RegistryEntry): RegistryEntry {
  const resources = entry.resources.map((resource) => ({ ...resource, fields: [], text: '' }));
  return { ...entry, summary: '', keywords: [], resources };
}

export function writeNameFiles(entries: RegistryEntry[], output: Output): void {
  const files = entries.length < FEWEST_ENTRIES ? 0 : 2 ** Math.ceil(Math.log2(entries.length / ENTRIES_PER_FILE));
  output.write(NAMES_INDEX, `${JSON.stringify({ registryVersion: 1, files } satisfies NamesIndex)}\n`);
  if (files === 0) return;
  // Every file is there, so that a missing one is known to be a fault.
  const lists = new Map<string, PlacedEntry[]>(
    Array.from({ length: files }, (_, at) => [`_registry/${files}/${at}.json`, []]),
  );
  for (const [place, entry] of entries.entries()) {
    const paths = new Set([...familyNamesOf(entry), entry.slug].map((name) => fileForName(name, files)));
    for (const path of paths) once(lists, path, () => []).push({ ...entry, place });
  }
  for (const [path, packages] of lists) output.write(path, `${JSON.stringify({ registryVersion: 1, packages })}\n`);
}
