import { hash } from 'node:crypto';
import { dirname } from 'node:path';
import { Gate, once } from '../base/concurrency.ts';
import { asPackageFault, ReadError } from '../base/errors.ts';
import { countOf } from '../base/findings.ts';
import { compact, type JsonObject } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { digest } from '../base/product.ts';
import { Namer, slugify } from '../base/slugs.ts';
import type { Entry } from '../catalog/entry.ts';
import type { LeftOut } from '../catalog/loose/listing.ts';
import { openEntry } from '../catalog/open.ts';
import type { OpenPackage } from '../catalog/opened.ts';
import { walkCatalog } from '../catalog/walk.ts';
import type { History } from '../model/history.ts';
import type { Package } from '../model/package.ts';
import type { Catalog, Listing } from '../model/portal.ts';
import { type Cache, RESTRICTED } from '../source/cache.ts';
import type { Part } from '../source/copy.ts';
import { Sources } from '../source/sources.ts';
import { assemble } from './assemble.ts';
import { type Described, describe } from './describe.ts';
import { editableFileOf } from './fixable.ts';
import { Pool } from './pool.ts';
import { cleanSecrets, publishable, siteCleaner } from './publishable.ts';
import { recorderFor } from './recorder.ts';
import { type OpenOutside, Relations } from './relations.ts';
import { ResourceChecker } from './resource.ts';
import type { IngestSettings } from './settings.ts';
import { causesOf, headlineOf } from './verdict.ts';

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
  try {
    const { packages, root, staleCatalogs, leftOut } = await walkCatalog(settings.sources, {
      sources,
      log,
      visit,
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
    let hasArchives = false;
    let hasRemoteTables = false;
    let hasMaps = false;
    const parts: Ingested['parts'] = new Map();
    const finish = async (described: Described): Promise<{ listing: Listing; unmirrored: string[] }> => {
      const checked = await Promise.all(
        (described.found?.spec.resources ?? []).map((spec, at) => checker.check(described, spec, at)),
      );
      const { model: assembled, unmirrored } = await assemble(described, checked, { sources, relations, settings });
      const stored = checked.map(({ whereabouts }) => whereabouts?.parts);
      const cleaned = publishable(assembled, clean);
      const model = (await recorder?.record(cleaned, stored)) ?? cleaned;
      hasArchives ||= model.resources.some(({ table, files }) => table && files.some(({ packing }) => packing));
      hasRemoteTables ||= model.resources.some(
        ({ table, files }) => table && files.some(({ href = '' }) => isUrl(href)),
      );
      hasMaps ||= checked.some(({ examined }) => examined?.hasMap);
      if (settings.keepsParts) parts.set(described.slug, stored);
      if (
        settings.forSite &&
        model.findings.list.some(({ message }) => /^The workbook has .* hidden sheet/.test(message))
      )
        log.warn(`${model.slug}: a workbook has hidden sheets, which anyone who downloads it can open.`);
      log.progress('Checking packages', ++done, ours.length);
      return { listing: listingOf(model, store(model, cache), described, relations), unmirrored };
    };
    const finished = await Promise.all(
      ours.map((described) =>
        gate.run(() =>
          finish(described).catch((error) => {
            described.log.unread(asPackageFault(error));
            return finish(Object.assign(described, { found: undefined }));
          }),
        ),
      ),
    );
    return {
      listings: finished.map(({ listing }) => listing),
      schemas: publishable(relations.schemas, clean),
      staleCatalogs: publishable(staleCatalogs, clean),
      documents: documentsOf(packages),
      editable: new Map(ours.map((each) => [each.slug, editableFileOf(each)])),
      catalogDescriptor: root?.descriptor,
      hasArchives,
      hasRemoteTables,
      hasMaps,
      history: recorder?.finish(staleCatalogs.map(({ source }) => source)),
      parts,
      leftOut,
      unmirrored: [...new Set(finished.flatMap(({ unmirrored }) => unmirrored))],
      localFiles: sources.localFiles,
    };
  } finally {
    await Promise.all([pool.close(), sources.close()]);
  }
}

function documentsOf(packages: Described[]): Map<string, string> {
  return new Map(
    packages.flatMap(
      ({ slug, found }) => found?.documents.filter((file) => !isUrl(file)).map((file) => [file, slug] as const) ?? [],
    ),
  );
}

function outsideOpener(
  sources: Sources,
  visit: (entry: Entry, opened: OpenPackage | ReadError) => Promise<Described>,
): OpenOutside {
  const opened = new Map<string, Promise<Described>>();
  return (url, from, isInstalled) => {
    const { base = '', trusted = [] } = from.found?.scope ?? {};
    const entry: Entry = { url, from: base, catalog: '', confinedTo: isInstalled ? undefined : trusted };
    return once(opened, `${trusted} ${isUrl(url) ? '' : base} ${url}`, async () => {
      const found = await openEntry(entry, sources).catch(asPackageFault);
      return visit(
        entry,
        found instanceof ReadError || found.kind === 'package'
          ? found
          : new ReadError('failed', 'It is a catalog, not a package.'),
      );
    });
  };
}

function store(model: Package, cache: Cache): string {
  const json = JSON.stringify(model);
  // A model may quote what a token opened, and is made anew by every run anyway.
  const key = RESTRICTED + hash('sha256', json).slice(0, 40);
  if (!cache.readText('packages', key)) cache.writeText('packages', key, json);
  return key;
}

function listingOf(model: Package, key: string, described: Described, relations: Relations): Listing {
  const { slug, source, name, title, summary, owner, keywords, version, status, resources, findings } = model;
  const { catalog, line } = described.entry;
  const { verdict } = model;
  const count = resources.reduce((sum, { values }) => sum + (values?.count ?? 0), 0);
  const headline = headlineOf(verdict, findings.groups);
  return compact({
    slug,
    key,
    source,
    name,
    title,
    summary,
    owner,
    keywords,
    version,
    status,
    verdict,
    causes: causesOf(findings.groups),
    origin: catalog && !isUrl(catalog) ? compact({ file: catalog, line }) : undefined,
    licences: model.licences.map(({ id }) => id),
    formats: [...new Set(resources.flatMap(({ format }) => format ?? []))],
    modified: model.modified ?? model.created,
    newest: relations.newerThan(described) === undefined,
    resources: resources.map((resource) => resource.slug),
    rows: resources.reduce((sum, { table }) => sum + (table?.rows ?? 0), 0),
    isOverdue: model.history?.dueBy ? true : undefined,
    hasTables: resources.some(({ table }) => table) || undefined,
    years: model.years,
    values: count > 0 ? { count, digest: digest(resources.map(({ values }) => values?.digest)) } : undefined,
    errors: countOf(findings.groups, 'error'),
    warnings: countOf(findings.groups, 'warning'),
    stale: findings.groups.some(({ code }) => code === 'stale-copy') || undefined,
    headline: headline && [headline.resource, headline.examples[0]?.message].filter(Boolean).join(': '),
  });
}
