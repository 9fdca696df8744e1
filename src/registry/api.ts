import { join } from 'node:path';
import { compact, type JsonObject } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import { type Log, SILENT } from '../base/log.ts';
import { moduleFolder } from '../catalog/identity.ts';
import { checkCommandOptions } from '../options/check.ts';
import type { RegistryOptions } from '../options/table.ts';
import { releaseNamed, withRegistry } from './client.ts';
import { linked, withData } from './download.ts';
import { type Installed, installFrom } from './install.ts';
import { save } from './save.ts';
import { type SearchResult, searchIn } from './search.ts';

export type SaveOptions = RegistryOptions & { out?: string; force?: boolean };
export type InstallOptions = RegistryOptions & { save?: boolean; data?: boolean; force?: boolean };

export interface Saved {
  name: string;
  version?: string;
  folder: string;
  /** Paths from the folder. */
  files: string[];
}

/** Finds packages in a registry, by field names too. */
export async function search(
  terms: string | string[],
  options: RegistryOptions = {},
  log: Log = SILENT,
): Promise<SearchResult[]> {
  return withRegistry(checkCommandOptions(options, 'registry'), log, async (registry) =>
    searchIn(await registry.lookUp('all'), [terms].flat().join(' ')),
  );
}

/** A package's descriptor, as the registry serves it. */
export async function cat(name: string, options: RegistryOptions = {}, log: Log = SILENT): Promise<JsonObject> {
  return withRegistry(
    checkCommandOptions(options, 'registry'),
    log,
    async (registry) => (await releaseNamed(name, registry)).descriptor,
  );
}

/** Saves a package's descriptor, with its resources as absolute URLs. */
export function get(name: string, options: SaveOptions = {}, log: Log = SILENT): Promise<Saved> {
  return saveNamed(name, false, options, log);
}

/** Saves a package with all its data, as local paths. */
export function clone(name: string, options: SaveOptions = {}, log: Log = SILENT): Promise<Saved> {
  return saveNamed(name, true, options, log);
}

/** Installs packages, or else the project's `dataDependencies`, into data_modules. */
export async function install(
  names: string | string[] = [],
  options: InstallOptions = {},
  log: Log = SILENT,
): Promise<Installed[]> {
  const settings = checkCommandOptions(options, 'registry', 'save', 'data', 'force');
  return withRegistry(settings, log, (registry) => installFrom(registry, [names].flat(), settings, log));
}

async function saveNamed(name: string, withFiles: boolean, options: SaveOptions, log: Log): Promise<Saved> {
  const settings = checkCommandOptions(options, 'registry', 'out', 'force');
  return withRegistry(settings, log, async (registry) => {
    const release = await releaseNamed(name, registry);
    if (!withFiles && !isUrl(release.scope.base))
      log.warn(
        'The registry is a folder, so the URLs are file: URLs, which validators refuse. Use clone for a package that stands alone.',
      );
    const bundle = await (withFiles ? withData(release, registry.sources) : linked(release));
    const folder = settings.out ?? join(registry.folder, moduleFolder(release.entry.name));
    return compact({
      name: release.entry.name,
      version: release.entry.version,
      folder,
      files: save(bundle, folder, { over: settings.force ? 'merge' : undefined }),
    });
  });
}
