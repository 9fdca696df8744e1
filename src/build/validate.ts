import { compact, unlessEmpty } from '../base/json.ts';
import { type Log, SILENT } from '../base/log.ts';
import { reportOf } from '../exports/report.ts';
import { ingest } from '../ingest/ingest.ts';
import type { Package } from '../model/package.ts';
import type { Listing } from '../model/portal.ts';
import type { Report, StaleCatalog } from '../model/report.ts';
import { type Checked, cachePlaceOf, checkOptions, networkRulesOf } from '../options/check.ts';
import { READ_OPTIONS, type ValidateOptions } from '../options/table.ts';
import { Cache } from '../source/cache.ts';

export interface Validation {
  listings: Listing[];
  staleCatalogs: StaleCatalog[];
  /** Loads a package's model. */
  packageOf(listing: Listing): Package;
}

/** Checks catalogs, packages or folders, and leaves what it learnt in the cache for a later build. */
export async function runValidation(
  sources: string[],
  options: Checked,
  log: Log,
  folder = process.cwd(),
): Promise<Validation> {
  const cache = new Cache(cachePlaceOf(options, folder)).open();
  const [index, count] = options.shard?.split('/').map(Number) ?? [];
  const shard = index && count ? { index, count } : undefined;
  const { listings, staleCatalogs } = await ingest(
    { ...networkRulesOf(options), sources, folder, shard, language: 'en', mirror: false, forSite: false },
    cache,
    log,
  );
  cache.prune(options.cacheDays);
  return { listings, staleCatalogs, packageOf: ({ key }) => cache.need<Package>('packages', key) };
}

export function reportFor({ listings, staleCatalogs, packageOf }: Validation): Report {
  const packages = listings.map((listing) => reportOf(packageOf(listing), false));
  return compact({ staleCatalogs: unlessEmpty(staleCatalogs), packages });
}

/** Checks each source: a catalog, a package or a folder. A bad package is in the report; only a bad call throws. */
export async function validate(
  sources: string | string[] = 'catalog.csv',
  options: ValidateOptions = {},
  log: Log = SILENT,
): Promise<Report> {
  return reportFor(await runValidation([sources].flat(), checkOptions(options, ['shard', ...READ_OPTIONS]), log));
}
