import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { isObject, type JsonObject, textOf } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { locationOf } from '../catalog/identifier.ts';
import { isUnresolved, PackageIndex, parseName } from '../catalog/identity.ts';
import { foldersOf } from '../catalog/source.ts';
import { DOCUMENT } from '../catalog/wants.ts';
import { parseDocument } from '../descriptor/parse.ts';
import type { RegistryEntry } from '../model/registry.ts';
import type { Checked } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import type { Copy } from '../source/copy.ts';
import type { Scope } from '../source/paths.ts';
import { best, type Sources } from '../source/sources.ts';
import { descriptorsIn } from './project.ts';

/** A package of a registry, with its descriptor. */
export interface Release {
  entry: RegistryEntry;
  descriptor: JsonObject;
  scope: Scope;
}

export interface Registry {
  entries: RegistryEntry[];
  index: PackageIndex<RegistryEntry>;
  sources: Sources;
  /** The project's folder. */
  folder: string;
  /** The package that `name`, `owner/name` or an id stands for, with `@version` or a range if wanted. */
  find(name: string): RegistryEntry;
  release(entry: RegistryEntry): Promise<Release>;
}

/** Runs `work` with a built portal open as a registry. */
export async function withRegistry<T>(
  options: Checked,
  log: Log,
  work: (registry: Registry) => Promise<T>,
): Promise<T> {
  const folder = options.cwd ?? process.cwd();
  const declared = async (): Promise<string | undefined> =>
    (await descriptorsIn(folder)).map(({ value }) => textOf(value.dataRegistry ?? value.registry)).find(Boolean);
  const named = options.registry ?? (process.env.DATASHELF_REGISTRY || (await declared()));
  if (!named)
    throw new UsageError(
      'No registry is named. Give a portal\'s URL or folder with --registry, in DATASHELF_REGISTRY, or as "registry" in the datapackage.json here.',
    );
  const sources = openSources(options, folder);
  const read = async (scope: Scope, path: string): Promise<{ value: unknown; copy: Copy }> => {
    const copy = best(await sources.fetchIn(scope, path, DOCUMENT));
    if (copy.stale) log.warn(`${copy.stale.reason} The copy of ${copy.stale.date} was used.`);
    return { copy, value: (await parseDocument(sources.bytesOf(copy), path, sources.limits)).value };
  };
  try {
    const opened = await attempt(async () => {
      const location = locationOf(named.replace(/(?:registry\.json|index\.html)$/, '') || '.', folder);
      const root: Scope = isUrl(location)
        ? { base: location.replace(/\/?$/, '/'), trusted: [new URL(location).origin] }
        : { base: location, trusted: 'any' };
      return { root, ...(await read(root, 'registry.json')) };
    });
    if (opened instanceof ReadError)
      throw new UsageError(
        `${withoutSecrets(named)} is not a portal that datashelf built, or cannot be reached. ${opened.message}`,
      );
    const { root, value } = opened;
    const entries = entriesIn(value, withoutSecrets(named));
    const index = new PackageIndex(entries);
    return await work({
      entries,
      index,
      sources,
      folder,
      find(name) {
        const found = index.resolve(parseName(name));
        if (isUnresolved(found)) throw new UsageError(found.message);
        return found;
      },
      async release(entry) {
        const { value: descriptor, copy } = await read(root, entry.descriptor);
        if (!isObject(descriptor))
          throw new ReadError('failed', `The descriptor of ${entry.name} is not an object. Build the portal again.`);
        return { entry, descriptor, scope: { ...root, ...foldersOf(copy) } };
      },
    });
  } finally {
    await sources.close();
  }
}

function entriesIn(document: unknown, name: string): RegistryEntry[] {
  const { registryVersion, packages } = isObject(document) ? document : ({} as JsonObject);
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
