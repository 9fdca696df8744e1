import { once } from '../base/concurrency.ts';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { isObject, objectOf } from '../base/json.ts';
import { plainId, requirementsIn } from '../catalog/identity.ts';
import type { RegistryEntry } from '../model/registry.ts';
import { familyNamesOf, fileForName, NAMES_INDEX } from './name-files.ts';

/** Past this many small files, the whole list is the quicker way. */
const MOST_FILES = 200;
/** Up to this many, the whole list is small enough to be read for a "did you mean". */
const FEW_FILES = 32;

/** Reads a JSON file of the portal. */
export type ReadJson = (path: string) => Promise<unknown>;

/** A portal's entries in catalog order: all, or at least those that `names` can mean, with all that they depend on. */
export async function loadEntries(read: ReadJson, portal: string, names: string[] | 'all'): Promise<RegistryEntry[]> {
  // Portals of the first release have no files by name.
  const some = names === 'all' ? undefined : await attempt(() => entriesNamed(names, read, portal));
  if (some && !(some instanceof ReadError)) return some;
  return entriesIn(await read('registry.json'), portal);
}

async function entriesNamed(wanted: string[], read: ReadJson, portal: string): Promise<RegistryEntry[] | undefined> {
  const index = await read(NAMES_INDEX);
  const files = isObject(index) && index.registryVersion === 1 ? Number(index.files) : 0;
  if (!(files > 0)) return undefined;
  const loaded = new Map<string, Promise<RegistryEntry[]>>();
  const found = new Map<string, RegistryEntry>();
  // The loop goes on to the names that it adds.
  const names = new Set(wanted);
  for (const name of names) {
    const path = fileForName(name, files);
    const entries = await once(loaded, path, async () => entriesIn(await read(path), portal));
    if (loaded.size > MOST_FILES) return undefined;
    for (const entry of entries.filter((each) => !found.has(each.slug) && mayMean(name, each))) {
      found.set(entry.slug, entry);
      for (const more of familyNamesOf(entry)) names.add(more);
      for (const dependency of requirementsIn(entry.dataDependencies).flat()) names.add(dependency.name);
    }
  }
  if (found.size === 0 && files <= FEW_FILES) {
    const all = await attempt(() => read('registry.json'));
    return all instanceof ReadError ? [] : entriesIn(all, portal);
  }
  const placeOf = (entry: RegistryEntry): number => ('place' in entry ? Number(entry.place) : 0);
  return [...found.values()].sort((a, b) => placeOf(a) - placeOf(b));
}

function mayMean(name: string, entry: RegistryEntry): boolean {
  const plain = (text: string): string => `/${plainId(text).toLowerCase().replace(/^@/, '')}`;
  return [...familyNamesOf(entry), entry.slug].some((own) => plain(name).endsWith(plain(own)));
}

function entriesIn(document: unknown, name: string): RegistryEntry[] {
  const { registryVersion, packages } = objectOf(document);
  if (typeof registryVersion === 'number' && registryVersion > 1)
    throw new UsageError(`${name} was built by a newer datashelf. Update yours.`);
  const isText = (value: unknown): boolean => typeof value === 'string';
  const isResource = (resource: unknown): boolean =>
    isObject(resource) && isText(resource.name) && Array.isArray(resource.fields) && resource.fields.every(isText);
  const isEntry = (entry: unknown): entry is RegistryEntry =>
    isObject(entry) &&
    [entry.slug, entry.name, entry.title, entry.descriptor].every(isText) &&
    [entry.owner, entry.id, entry.version, entry.declaredName].every((value) => value === undefined || isText(value)) &&
    Array.isArray(entry.keywords) &&
    Array.isArray(entry.resources) &&
    entry.resources.every(isResource);
  if (!Array.isArray(packages) || !packages.every(isEntry))
    throw new UsageError(`The registry.json of ${name} is damaged. Build that portal again.`);
  return packages;
}
