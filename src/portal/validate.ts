import { compact, unlessEmpty } from '../base/json.ts';
import { type Log, SILENT } from '../base/log.ts';
import { defaultCatalog } from '../catalog/find.ts';
import { leftOutLines } from '../catalog/loose/listing.ts';
import { type Ingested, ingest } from '../ingest/ingest.ts';
import type { IngestSettings } from '../ingest/settings.ts';
import { reportOf } from '../metadata/report.ts';
import type { Package } from '../model/package.ts';
import type { Listing } from '../model/portal.ts';
import type { Report, StaleCatalog } from '../model/report.ts';
import { type CheckedOptions, cachePlaceOf, checkOptions, networkRulesOf } from '../options/check.ts';
import { READ_OPTIONS, type ValidateOptions } from '../options/table.ts';
import { Cache } from '../source/cache.ts';

export interface Validation extends Pick<Ingested, 'parts' | 'localFiles'> {
  listings: Listing[];
  staleCatalogs: StaleCatalog[];
  /** By slug: the descriptor that `fix` may edit. */
  editable: Map<string, string | undefined>;
  /** Loads a package's model. */
  packageOf(listing: Listing): Package;
}

/** Checks catalogs, packages or folders, and leaves what it learnt in the cache for a later build. */
export async function runValidation(
  sources: string[],
  options: CheckedOptions,
  log: Log,
  {
    folder = process.cwd(),
    ...more
  }: Partial<Pick<IngestSettings, 'folder' | 'asRows' | 'edited' | 'keepsParts'>> = {},
): Promise<Validation> {
  const cache = new Cache(cachePlaceOf(options, folder)).open();
  const [index, count] = options.shard?.split('/').map(Number) ?? [];
  const shard = index && count ? { index, count } : undefined;
  const { listings, staleCatalogs, leftOut, editable, parts, localFiles } = await ingest(
    {
      ...networkRulesOf(options),
      ...more,
      sources,
      folder,
      shard,
      loose: options.loose,
      language: 'en',
      mirror: false,
      forSite: false,
    },
    cache,
    log,
  );
  for (const line of leftOutLines(leftOut).slice(1)) log.warn(`Left out as ${line.trim()}`);
  cache.prune(options.cacheDays);
  return {
    listings,
    staleCatalogs,
    editable,
    parts,
    localFiles,
    packageOf: ({ key }) => cache.need<Package>('packages', key),
  };
}

export function reportFor({ listings, staleCatalogs, packageOf }: Validation): Report {
  const packages = listings.map((listing) => reportOf(packageOf(listing), false));
  return compact({ staleCatalogs: unlessEmpty(staleCatalogs), packages });
}

/** Checks each source: a catalog, a package or a folder. A bad package is in the report; only a bad call throws. */
export async function validate(
  sources: string | string[] = defaultCatalog('.'),
  options: ValidateOptions = {},
  log: Log = SILENT,
): Promise<Report> {
  return reportFor(
    await runValidation([sources].flat(), checkOptions(options, ['shard', 'loose', ...READ_OPTIONS]), log),
  );
}
