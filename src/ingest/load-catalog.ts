import { dirname } from 'node:path';
import { once } from '../base/concurrency.ts';
import { asPackageFault, ReadError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import { Namer, slugify } from '../base/slugs.ts';
import type { Entry } from '../catalog/entry.ts';
import { openEntry } from '../catalog/open.ts';
import type { OpenPackage } from '../catalog/open-package.ts';
import { type Walk, walkCatalog } from '../catalog/walk.ts';
import type { Sources } from '../source/sources.ts';
import { type LoadedPackage, loadPackage } from './load-package.ts';
import { type Cleaner, cleanSecrets, siteCleaner } from './publishable.ts';
import { type OpenOutside, Relations } from './relations.ts';
import type { IngestSettings } from './settings.ts';
import type { UnchangedPackages } from './unchanged.ts';

/** A catalog whose descriptors have been read, named and linked. No data has been read yet. */
export interface LoadedCatalog extends Walk<LoadedPackage> {
  relations: Relations;
  clean: Cleaner;
}

export async function loadCatalog(
  sources: Sources,
  settings: IngestSettings,
  unchanged: UnchangedPackages | undefined,
): Promise<LoadedCatalog> {
  const load = (entry: Entry, opened: OpenPackage | ReadError): Promise<LoadedPackage> =>
    loadPackage(entry, opened, sources, settings).catch((error) =>
      loadPackage(entry, asPackageFault(error), sources, settings),
    );
  const openAndLoad = async (entry: Entry): Promise<LoadedPackage> => load(entry, await openPackage(entry, sources));
  const walk = await walkCatalog(settings.sources, {
    sources,
    log: sources.log,
    recall(entry) {
      const value = unchanged?.recall(entry, () => openAndLoad(entry));
      const location = value?.unread?.remembered.documents[0];
      return value && location ? { location, value } : undefined;
    },
    visit(entry, opened) {
      unchanged?.opened(entry, opened);
      return load(entry, opened);
    },
    folder: settings.folder,
    mustExist: settings.forSite,
    shared: { withLoose: settings.loose, catalog: settings.asRows ? '' : undefined },
  });
  const { root, packages } = walk;
  const home = root && !isUrl(root.location) ? [root.location, dirname(root.location)] : [];
  const clean = settings.forSite ? siteCleaner([settings.folder, sources.cache.folder, ...home]) : cleanSecrets;
  const namer = new Namer();
  for (const each of packages) each.slug = namer.take(slugify(clean(each.name), 'package'));
  return { ...walk, clean, relations: await new Relations(packages, outsideOpener(openAndLoad)).resolve() };
}

async function openPackage(entry: Entry, sources: Sources): Promise<OpenPackage | ReadError> {
  const found = await openEntry(entry, sources).catch(asPackageFault);
  return found instanceof ReadError || found.kind === 'package'
    ? found
    : new ReadError('failed', 'It is a catalog, not a package.');
}

function outsideOpener(openAndLoad: (entry: Entry) => Promise<LoadedPackage>): OpenOutside {
  const opened = new Map<string, Promise<LoadedPackage>>();
  return (url, from, isInstalled) => {
    const { base = '', trusted = [] } = from.found?.scope ?? {};
    const entry: Entry = { url, from: base, catalog: '', confinedTo: isInstalled ? undefined : trusted };
    return once(opened, `${trusted} ${isUrl(url) ? '' : base} ${url}`, () => openAndLoad(entry));
  };
}
