import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf, messageOf, UsageError } from '../base/errors.ts';
import { type Log, SILENT } from '../base/log.ts';
import { digest, fingerprint } from '../base/product.ts';
import type { HistoryChange } from '../model/history.ts';
import type { Listing } from '../model/portal.ts';
import type { Report } from '../model/report.ts';
import { type CheckedOptions, checkOptions } from '../options/check.ts';
import { SITE_OPTIONS, type SiteOptions } from '../options/table.ts';
import { type SiteFile, siteFile } from '../output/output.ts';
import { Cache } from '../source/cache.ts';
import { isComponent } from './astro/add-pages.ts';
import { type AstroProcess, startAstro } from './astro/start-process.ts';
import { hostWarnings } from './host-limits.ts';
import { type Prepared, prepare, withPrepared } from './prepare.ts';
import { filesOf, type Part, SiteParts } from './publish/parts.ts';
import { type SiteSettings, siteSettingsOf } from './settings.ts';
import { writeMarker } from './stage/marker.ts';
import { isUntouched, linkStats, pathsUnder } from './stage/site-listing.ts';
import { Stage } from './stage/stage.ts';
import { hasFailures, statusCounts } from './summary.ts';

/** What the cache knows of the site in one folder. */
interface SiteRecord {
  /** Stands for all that it was made from, if that can be known. */
  key?: string;
  notes: string[];
  parts: Record<string, Part>;
  /** The paths at which a file of the owner's stands in place of ours. */
  yielded?: string[];
}

export interface Built {
  /** The site's folder. */
  out: string;
  listings: Listing[];
  /** What the exports leave out, and why. */
  notes: string[];
  /** The changes that it recorded. */
  news: HistoryChange[];
  /** More lines for the summary. */
  remarks: string[];
}

/** Builds a site beside the last one, taking over what has not changed, and then swaps the two. */
export async function runBuild(options: CheckedOptions, log: Log): Promise<Built> {
  const settings = await siteSettingsOf(options, process.cwd(), log);
  const out = options.out ?? resolve('dist');
  let stage: Stage | undefined;
  try {
    stage = new Stage(out, [process.cwd(), settings.cachePlace.folder], log);
    const { files, ...built } = await buildOn(stage, settings, log);
    for (const warning of hostWarnings(files)) log.warn(warning);
    return { ...built, out };
  } catch (error) {
    if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
    throw new UsageError(
      `The site could not be written to ${out} (${messageOf(error)}). The last site is unchanged. Free some space, check the permissions, or name another folder with --out.`,
    );
  } finally {
    stage?.dispose();
  }
}

async function buildOn(
  stage: Stage,
  settings: SiteSettings,
  log: Log,
): Promise<Omit<Built, 'out'> & { files: SiteFile[] }> {
  const { header, footer, cacheDays } = settings.options;
  const cache = new Cache(settings.cachePlace).open();
  const last = cache.read<SiteRecord>('sites', digest(stage.out));
  stage.known = filesOf(last?.parts ?? {});
  // An owner's component can import anything. So it takes Astro's own build, and there is no telling when it changes.
  const astro = [header, footer].some(isComponent) ? startAstro(stage.work, { header, footer }, log) : undefined;
  const build = async (prepared: Prepared): ReturnType<typeof buildOn> => {
    const { portal, assets, filesDigest, history } = prepared;
    const key = astro ? undefined : digest(fingerprint(), portal, assets, filesDigest, history?.revision);
    let record = key !== undefined && last?.key === key && isIntact(stage.out, last) ? last : undefined;
    if (!record) {
      stage.clear();
      const site = new SiteParts(stage.site, last && { folder: stage.out, parts: last.parts });
      const notes = await writeSite(prepared, site, astro, log);
      const yielded = stage.yieldToOwner(site.written);
      site.forget(yielded);
      record = { key, notes, parts: site.parts, yielded };
      writeMarker(stage.site, site.files);
      cache.write('sites', digest(stage.out), record);
      stage.commit();
    }
    cache.prune(cacheDays);
    prepared.settleHistory();
    const { notes } = record;
    return {
      listings: portal.listings,
      news: prepared.news,
      notes,
      remarks: prepared.notes,
      files: filesOf(record.parts),
    };
  };
  try {
    // Astro's process takes one order, so there would be no second try.
    return await (astro ? build(await prepare(settings, log, 'read')) : withPrepared(settings, log, build));
  } finally {
    await astro?.stop();
  }
}

/** Gives notes on what was left out. */
async function writeSite(
  prepared: Prepared,
  site: SiteParts,
  astro: AstroProcess | undefined,
  log: Log,
): Promise<string[]> {
  const [{ Publisher }, { compilePages }] = await Promise.all([
    import('./publish/publisher.ts'),
    import('../site/compiled-pages.ts'),
  ]);
  if (!astro) return new Publisher(prepared, site, await compilePages(), log).writeAll();
  await astro.send({ portal: prepared.portal, cachePlace: prepared.cache.place });
  // Astro tidies the folder as it goes, and would remove ours while they are empty.
  await astro.finished();
  site.parts.astro = { files: pathsUnder(site.folder).map((path) => siteFile(site.folder, path)) };
  return new Publisher(prepared, site).writeAll();
}

function isIntact(folder: string, record: SiteRecord): boolean {
  const isStillOwners = (path: string): boolean => linkStats(join(folder, path)) !== undefined;
  return (
    filesOf(record.parts).every((file) => isUntouched(folder, file)) && (record.yielded ?? []).every(isStillOwners)
  );
}

/** Builds a portal, as `datashelf build` does. With `strict`, a bad package throws once the site is written. */
export async function build(
  options: SiteOptions = {},
  log: Log = SILENT,
): Promise<{ out: string; report: Report; notes: string[] }> {
  const { out, listings, notes, remarks } = await runBuild(checkOptions(options, SITE_OPTIONS), log);
  if (options.strict && hasFailures(listings))
    throw new UsageError(
      `${statusCounts(listings)}. With "strict", that is a failure; see ${join(out, 'report.json')}.`,
    );
  return { out, notes: [...remarks, ...notes], report: JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')) };
}
