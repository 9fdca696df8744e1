import { Gate } from '../base/concurrency.ts';
import type { JsonObject } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import type { LeftOut } from '../catalog/loose/listing.ts';
import type { History } from '../model/history.ts';
import type { Catalog } from '../model/portal.ts';
import type { Cache } from '../source/cache.ts';
import type { Part } from '../source/copy.ts';
import { Sources } from '../source/sources.ts';
import { editableFileOf } from './fixable.ts';
import { loadCatalog } from './load-catalog.ts';
import { documentsOf, type LoadedPackage } from './load-package.ts';
import { PackageChecker } from './package-checker.ts';
import { Pool } from './pool.ts';
import { publishable } from './publishable.ts';
import { cappedListings, recorderFor } from './recorder.ts';
import { relatedListsOf } from './related-lists.ts';
import type { PackageSummary } from './remembered.ts';
import type { IngestSettings } from './settings.ts';
import { UnchangedPackages } from './unchanged.ts';

const PACKAGES_AT_ONCE = 100;

export interface Ingested extends Catalog {
  /** The first source's own descriptor, if it is a catalog that has one. */
  catalogDescriptor?: JsonObject;
  /** Some table is compressed, or inside an archive. */
  hasArchives: boolean;
  leftOut: LeftOut[];
  /** Remote files that `--mirror` left where they are. */
  unmirrored: string[];
  /** The descriptors and schemas on this disk, each with the slug of its package. */
  documents: Map<string, string>;
  /** By slug: the descriptor that `fix` may edit. */
  editable: Map<string, string | undefined>;
  /** Every file on this disk that was asked for. */
  localFiles: Set<string>;
  /** By slug: the bytes of each resource, if the settings ask for them. */
  parts: Map<string, (Part[] | undefined)[]>;
  hasMaps: boolean;
  history?: History;
}

/** Reads a catalog and everything in it. Each package's model is left in the cache, under its listing's key. */
export async function ingest(settings: IngestSettings, cache: Cache, log: Log): Promise<Ingested> {
  const sources = new Sources(settings, cache, settings.edited);
  sources.log = log;
  const pool = new Pool({ cachePlace: cache.place, limits: settings.limits });
  const unchanged = settings.unchanged && new UnchangedPackages(sources, settings);
  try {
    const { packages, root, staleCatalogs, leftOut, relations, clean } = await loadCatalog(
      sources,
      settings,
      unchanged,
    );
    const { index = 1, count = 1 } = settings.shard ?? {};
    const ours = packages.filter((_, at) => at % count === index - 1);
    const recorder = settings.history && recorderFor(packages, settings.history.last, pool, cache);
    const checker = new PackageChecker({ sources, settings, relations, clean, pool, recorder, unchanged });
    const summaries = await checkAll(ours, checker, log);
    unchanged?.save();
    for (const { listing } of summaries.filter(({ hasHiddenSheets }) => hasHiddenSheets && settings.forSite))
      log.warn(`${listing.slug}: a workbook has hidden sheets, which anyone who downloads it can open.`);
    return {
      listings: summaries.map(({ listing }) => listing),
      schemas: publishable(relations.sharedSchemas.list, clean),
      relatedLists: publishable(relatedListsOf(packages, relations), clean),
      staleCatalogs: publishable(staleCatalogs, clean),
      documents: new Map(packages.flatMap(localDocumentsOf)),
      editable: new Map(ours.map((each) => [each.slug, editableFileOf(each)])),
      catalogDescriptor: root?.descriptor,
      hasArchives: summaries.some(({ hasArchives }) => hasArchives),
      hasRemoteTables: summaries.some(({ hasRemoteTables }) => hasRemoteTables),
      hasMaps: summaries.some(({ hasMaps }) => hasMaps),
      history: recorder?.finish([...staleCatalogs.map(({ source }) => source), ...cappedListings(packages, settings)]),
      parts: checker.parts,
      leftOut,
      unmirrored: [...new Set(summaries.flatMap(({ unmirrored }) => unmirrored))],
      localFiles: sources.localFiles,
    };
  } finally {
    await Promise.all([pool.close(), sources.close()]);
  }
}

function checkAll(packages: LoadedPackage[], checker: PackageChecker, log: Log): Promise<PackageSummary[]> {
  const gate = new Gate(PACKAGES_AT_ONCE);
  let done = 0;
  const check = async (loaded: LoadedPackage): Promise<PackageSummary> => {
    const summary = await gate.run(() => checker.check(loaded));
    log.progress('Checking packages', ++done, packages.length);
    return summary;
  };
  return Promise.all(packages.map(check));
}

function localDocumentsOf(loaded: LoadedPackage): [file: string, slug: string][] {
  return documentsOf(loaded)
    .filter((file) => !isUrl(file))
    .map((file) => [file, loaded.slug]);
}
