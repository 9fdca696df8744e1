import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf, messageOf, UsageError } from '../base/errors.ts';
import { type Log, SILENT } from '../base/log.ts';
import { digest, fingerprint } from '../base/product.ts';
import { packagePath } from '../base/site-paths.ts';
import type { HistoryChange } from '../model/history.ts';
import type { Listing } from '../model/portal.ts';
import type { Report } from '../model/report.ts';
import { type Checked, checkOptions } from '../options/check.ts';
import { SITE_OPTIONS, type SiteOptions } from '../options/table.ts';
import { Cache } from '../source/cache.ts';
import { hashFiles } from '../source/disk.ts';
import { hostWarnings } from './host-limits.ts';
import { writeMarker } from './marker.ts';
import { type Keep, publish } from './publish.ts';
import { type Rendering, startAstro } from './render.ts';
import { Reuse } from './reuse.ts';
import { type SiteSettings, settle } from './settings.ts';
import type { SiteFile } from './site-listing.ts';
import { Stage } from './stage.ts';
import { hasFailures, statusCounts } from './summary.ts';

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
export async function runBuild(options: Checked, log: Log): Promise<Built> {
  const settings = await settle(options, process.cwd(), log);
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
  const frame = [header, footer].filter((file) => file !== undefined);
  // An .astro file can import anything, so there is no telling when its output changes.
  const isOpaque = frame.some((file) => file.endsWith('.astro'));
  const reuse = new Reuse(new Cache(settings.cachePlace).open(), stage.out, stage.site);
  stage.known = reuse.lastFiles;
  const astro: Rendering = startAstro(stage.work, { header, footer }, log);
  try {
    const prepared = await (await import('./prepare.ts')).prepare(settings, log);
    const { portal, cache, assets } = prepared;
    const { listings } = portal;
    const shared = digest(
      fingerprint(),
      portal.config,
      frame.map((file) => readFileSync(file, 'utf8')),
      isOpaque && stage.work,
    );
    const copied = [...prepared.files].map(([to, file]) => [
      to,
      hashFiles('sha256', [{ file, bytes: Number.POSITIVE_INFINITY }]),
    ]);
    const key = digest(shared, portal, assets, copied, prepared.history?.revision);
    let site = reuse.whole(key);
    if (!site) {
      const keep: Keep = (folder, own) => reuse.keep(folder, digest(shared, own));
      const kept = listings
        .filter((listing) => keep(packagePath(listing.slug), listing.key))
        .map((listing) => listing.key);
      await astro.send({ portal, cachePlace: cache.place, kept });
      // With such a file Astro tidies the folder as it goes, and would remove ours while they are empty.
      if (isOpaque) await astro.finished();
      const notes = await publish(prepared, stage.site, keep);
      cache.prune(cacheDays);
      await astro.finished();
      stage.yieldToOwner(reuse.written());
      site = { notes, files: reuse.record(key, notes) };
      writeMarker(stage.site, site.files);
      stage.commit();
    } else cache.prune(cacheDays);
    prepared.settleHistory();
    return { listings, news: prepared.news, notes: site.notes, remarks: prepared.notes, files: site.files };
  } finally {
    await astro.stop();
  }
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
