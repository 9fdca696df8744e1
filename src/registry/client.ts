import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { isObject, type JsonObject, textOf } from '../base/json.ts';
import { pastLimit } from '../base/limits.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { DOCUMENT } from '../catalog/document-check.ts';
import { locationOf } from '../catalog/identifier.ts';
import { isUnresolved, PackageIndex, parseName, type Requirement } from '../catalog/identity.ts';
import { foldersOf } from '../catalog/source.ts';
import { parseDocument } from '../descriptor/parse.ts';
import type { RegistryEntry } from '../model/registry.ts';
import type { CheckedOptions } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import type { Copy, ExpectedFile } from '../source/copy.ts';
import { readHead } from '../source/disk.ts';
import type { Scope } from '../source/paths.ts';
import { type Sources, usableCopy } from '../source/sources.ts';
import { loadEntries } from './entries.ts';
import { descriptorsIn } from './project.ts';

/** The list of a large portal is larger than any descriptor. */
const PORTAL_FILE: ExpectedFile = { ...DOCUMENT, sizeLimit: 'maxDocumentSize' };

/** A package of a registry, with its descriptor. */
export interface Release {
  entry: RegistryEntry;
  descriptor: JsonObject;
  scope: Scope;
}

export interface Registry {
  sources: Sources;
  /** The project's folder. */
  folder: string;
  /** The packages that these names can mean, and all that they depend on. */
  lookUp(names: string[] | 'all'): Promise<Listed>;
  release(entry: RegistryEntry): Promise<Release>;
}

/** Some or all of a registry's packages. */
export interface Listed {
  entries: RegistryEntry[];
  index: PackageIndex<RegistryEntry>;
  /** The package that `name`, `owner/name` or an id stands for, with `@version` or a range if wanted. */
  find(name: string): RegistryEntry;
}

/** Runs `work` with a built portal open as a registry. */
export async function withRegistry<T>(
  options: CheckedOptions,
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
  const portal = withoutSecrets(named);
  const unreachable = ({ message }: ReadError): UsageError =>
    new UsageError(`${portal} is not a portal that datashelf built, or cannot be reached. ${message}`);
  try {
    const location = await attempt(() =>
      locationOf(named.replace(/(?:registry\.json|index\.html)$/, '') || '.', folder),
    );
    if (location instanceof ReadError) throw unreachable(location);
    const root: Scope = isUrl(location)
      ? { base: location.replace(/\/?$/, '/'), trusted: [new URL(location).origin] }
      : { base: location, trusted: 'any' };
    const read = async (path: string): Promise<{ value: unknown; copy: Copy }> => {
      const copy = usableCopy(await sources.fetchIn(root, path, PORTAL_FILE));
      if (copy.oversize) throw pastLimit(`The size of ${path}`, PORTAL_FILE.sizeLimit, sources.limits);
      if (copy.stale) log.warn(`${copy.stale.reason} The copy of ${copy.stale.date} was used.`);
      return { copy, value: (await parseDocument(readHead(copy.file, copy.bytes), path, sources.limits)).value };
    };
    return await work({
      sources,
      folder,
      async lookUp(names) {
        const entries = await attempt(() => loadEntries(async (path) => (await read(path)).value, portal, names));
        if (entries instanceof ReadError) throw unreachable(entries);
        return listedOf(entries);
      },
      async release(entry) {
        const { value: descriptor, copy } = await read(entry.descriptor);
        if (!isObject(descriptor))
          throw new ReadError('failed', `The descriptor of ${entry.name} is not an object. Build the portal again.`);
        return { entry, descriptor, scope: { ...root, ...foldersOf(copy) } };
      },
    });
  } finally {
    await sources.close();
  }
}

function listedOf(entries: RegistryEntry[]): Listed {
  const index = new PackageIndex(entries);
  return {
    entries,
    index,
    find(name) {
      const found = index.resolve(requirementFor(name, index));
      if (!isUnresolved(found)) return found;
      throw new UsageError(found.message + (found.problem === 'unknown' ? ' "datashelf search" finds names.' : ''));
    },
  };
}

/** The package that one name stands for. */
export async function releaseNamed(name: string, registry: Registry): Promise<Release> {
  const { find } = await registry.lookUp(namesIn(name));
  return registry.release(find(name));
}

/** What to look up for a name that a user typed. */
export function namesIn(typed: string): string[] {
  return [parseName(typed).name, typed];
}

/** An id may hold an @, which then starts no version. */
export function requirementFor(typed: string, index: Listed['index']): Requirement {
  const parsed = parseName(typed);
  const isWhole = isUnresolved(index.named(parsed.name)) && !isUnresolved(index.named(typed));
  return isWhole ? { name: typed, range: '' } : parsed;
}
