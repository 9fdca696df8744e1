import { dirname } from 'node:path';
import { Gate, once } from '../base/concurrency.ts';
import { asPackageFault, ReadError } from '../base/errors.ts';
import type { JsonObject } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { Namer, slugify } from '../base/slugs.ts';
import type { Entry } from '../catalog/entry.ts';
import type { LeftOut } from '../catalog/loose/listing.ts';
import { openEntry } from '../catalog/open.ts';
import type { OpenPackage } from '../catalog/opened.ts';
import { walkCatalog } from '../catalog/walk.ts';
import type { History } from '../model/history.ts';
import type { Catalog } from '../model/portal.ts';
import type { Cache } from '../source/cache.ts';
import type { Part } from '../source/copy.ts';
import { Sources } from '../source/sources.ts';
import { assemble } from './assemble.ts';
import { type Described, describe, documentsOf } from './describe.ts';
import { editableFileOf } from './fixable.ts';
import { type Outcome, outcomeOf } from './outcome.ts';
import { Pool } from './pool.ts';
import { cleanSecrets, publishable, siteCleaner } from './publishable.ts';
import { cappedListings, recorderFor } from './recorder.ts';
import { relatedListsOf } from './related-lists.ts';
import { type OpenOutside, Relations } from './relations.ts';
import { ResourceChecker } from './resource.ts';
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
  const visit = (entry: Entry, opened: OpenPackage | ReadError): Promise<Described> =>
    describe(entry, opened, sources, settings).catch((error) =>
      describe(entry, asPackageFault(error), sources, settings),
    );
  const unchanged = settings.unchanged && new UnchangedPackages(sources, settings);
  const recall = (entry: Entry): { location: string; value: Described } | undefined => {
    const value = unchanged?.recall(entry, async () => visit(entry, await openPackage(entry, sources)));
    const location = value?.unread?.remembered.documents[0];
    return value && location ? { location, value } : undefined;
  };
  try {
    const { packages, root, staleCatalogs, leftOut } = await walkCatalog(settings.sources, {
      sources,
      log,
      recall,
      visit(entry, opened) {
        unchanged?.opened(entry, opened);
        return visit(entry, opened);
      },
      folder: settings.folder,
      mustExist: settings.forSite,
      shared: { withLoose: settings.loose, catalog: settings.asRows ? '' : undefined },
    });
    const home = root && !isUrl(root.location) ? [root.location, dirname(root.location)] : [];
    const clean = settings.forSite ? siteCleaner([settings.folder, cache.folder, ...home]) : cleanSecrets;
    const namer = new Namer();
    for (const each of packages) each.slug = namer.take(slugify(clean(each.name), 'package'));
    const relations = await new Relations(packages, outsideOpener(sources, visit)).resolve();

    const { index = 1, count = 1 } = settings.shard ?? {};
    const ours = packages.filter((_, at) => at % count === index - 1);
    const checker = new ResourceChecker(sources, relations, pool, clean);
    const recorder = settings.history && recorderFor(packages, settings.history.last, pool, cache);
    const gate = new Gate(PACKAGES_AT_ONCE);
    let done = 0;
    const parts: Ingested['parts'] = new Map();
    const remember = (described: Described, outcome: Outcome): Outcome => {
      if (relations.standsAlone(described)) unchanged?.remember(described, relations.installName(described), outcome);
      return outcome;
    };
    const finish = async (described: Described): Promise<Outcome> => {
      if (described.unread) return remember(described, described.unread.remembered.outcome);
      const checked = await Promise.all(
        (described.found?.spec.resources ?? []).map((spec, at) => checker.check(described, spec, at)),
      );
      const { model: assembled, unmirrored } = await assemble(described, checked, { sources, relations, settings });
      const stored = checked.map(({ whereabouts }) => whereabouts?.parts);
      const cleaned = publishable(assembled, clean);
      const model = (await recorder?.record(cleaned, stored)) ?? cleaned;
      if (settings.keepsParts) parts.set(described.slug, stored);
      const outcome = outcomeOf({ model, unmirrored }, described, relations, cache);
      return checked.some(({ examined }) => examined?.retry) ? outcome : remember(described, outcome);
    };
    const outcomes = await Promise.all(
      ours.map((described) =>
        gate.run(async () => {
          const outcome = await finish(described).catch((error) => {
            described.log.unread(asPackageFault(error));
            return finish(Object.assign(described, { found: undefined }));
          });
          log.progress('Checking packages', ++done, ours.length);
          return outcome;
        }),
      ),
    );
    unchanged?.save();
    for (const { listing } of outcomes.filter(({ hasHiddenSheets }) => hasHiddenSheets && settings.forSite))
      log.warn(`${listing.slug}: a workbook has hidden sheets, which anyone who downloads it can open.`);
    return {
      listings: outcomes.map(({ listing }) => listing),
      schemas: publishable(relations.schemas, clean),
      relatedLists: publishable(relatedListsOf(packages, relations), clean),
      staleCatalogs: publishable(staleCatalogs, clean),
      documents: new Map(
        packages.flatMap((each) =>
          documentsOf(each).flatMap((file) => (isUrl(file) ? [] : [[file, each.slug] as const])),
        ),
      ),
      editable: new Map(ours.map((each) => [each.slug, editableFileOf(each)])),
      catalogDescriptor: root?.descriptor,
      hasArchives: outcomes.some(({ hasArchives }) => hasArchives),
      hasRemoteTables: outcomes.some(({ hasRemoteTables }) => hasRemoteTables),
      hasMaps: outcomes.some(({ hasMaps }) => hasMaps),
      history: recorder?.finish([...staleCatalogs.map(({ source }) => source), ...cappedListings(packages, settings)]),
      parts,
      leftOut,
      unmirrored: [...new Set(outcomes.flatMap(({ unmirrored }) => unmirrored))],
      localFiles: sources.localFiles,
    };
  } finally {
    await Promise.all([pool.close(), sources.close()]);
  }
}

async function openPackage(entry: Entry, sources: Sources): Promise<OpenPackage | ReadError> {
  const found = await openEntry(entry, sources).catch(asPackageFault);
  return found instanceof ReadError || found.kind === 'package'
    ? found
    : new ReadError('failed', 'It is a catalog, not a package.');
}

function outsideOpener(
  sources: Sources,
  visit: (entry: Entry, opened: OpenPackage | ReadError) => Promise<Described>,
): OpenOutside {
  const opened = new Map<string, Promise<Described>>();
  return (url, from, isInstalled) => {
    const { base = '', trusted = [] } = from.found?.scope ?? {};
    const entry: Entry = { url, from: base, catalog: '', confinedTo: isInstalled ? undefined : trusted };
    return once(opened, `${trusted} ${isUrl(url) ? '' : base} ${url}`, async () =>
      visit(entry, await openPackage(entry, sources)),
    );
  };
}
