import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ReadError, UsageError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { digest } from '../base/product.ts';
import { identityOf } from '../base/secrets.ts';
import { continues, knowsMore, withEarlier } from '../history/choose.ts';
import { DIGEST_PARTS } from '../history/compare-rows.ts';
import { HISTORY_FILE, historyText, parseHistory } from '../history/parse.ts';
import type { History } from '../model/history.ts';
import { openSources } from '../options/sources.ts';
import { type Cache, KEPT_FOR_GOOD } from '../source/cache.ts';
import { statOf } from '../source/disk.ts';
import type { SiteSettings } from './settings.ts';

type Found = History | ReadError | undefined;

/** Several portals may share a cache, and a portal may move on the disk. */
function keysOf({ source, folder, options }: SiteSettings): string[] {
  const names = [isUrl(source) ? identityOf(source) : resolve(folder, source), options.site];
  return names.flatMap((name) => (name === undefined ? [] : KEPT_FOR_GOOD + digest(name)));
}

function inSite({ portalFolder }: SiteSettings): Found {
  const file = join(portalFolder, HISTORY_FILE);
  return statOf(file)?.isFile() ? parseHistory(readFileSync(file, 'utf8'), file) : undefined;
}

function inCache(settings: SiteSettings, cache: Cache): Found[] {
  return keysOf(settings).map((key) => {
    if (!statOf(cache.path('history', key))) return undefined;
    return parseHistory(cache.readText('history', key)?.toString() ?? '', `The history in ${cache.folder}`);
  });
}

async function onLiveSite({ options, folder }: SiteSettings): Promise<Found> {
  if (options.site === undefined) return undefined;
  const url = options.site + HISTORY_FILE;
  const sources = openSources({ ...options, preferCache: false }, folder);
  const { current } = await sources
    .fetch(url, 'any', { kind: 'history', sizeLimit: 'maxDocumentSize' })
    .finally(() => sources.close());
  if (current instanceof ReadError) return current.fault === 'missing' ? undefined : current;
  return parseHistory(readFileSync(current.file, 'utf8'), url);
}

const isHistory = (found: Found): found is History => found !== undefined && !(found instanceof ReadError);

/** The history to go on from: that of the last site, the cache or the live site, whichever knows most. */
export async function lastHistory(settings: SiteSettings, cache: Cache, log: Log): Promise<History | undefined> {
  const live = await onLiveSite(settings);
  const found = [live, inSite(settings), ...inCache(settings, cache)];
  const [best] = found.filter(isHistory).sort(knowsMore);
  const faults = found.filter((each) => each instanceof ReadError);
  const failure = faults.find(({ fault }) => fault !== 'skipped');
  if (failure && !best && !settings.options.newHistory)
    throw new UsageError(
      `There may be a history that cannot be had, so nothing was built. ${failure.message} Try again later, or add --new-history to start from nothing.`,
    );
  if (failure && best) log.warn(`${failure.message} The history goes on from another copy.`);
  if (!best && !failure && faults.length > 0)
    log.warn(
      'A new history was started without asking the live site, as this run may not. If that has one, do not publish this build.',
    );
  if (!best || !isHistory(live) || continues(best, live)) return best;
  log.warn('The history on this machine did not go on from that of the live site, so the live one was taken.');
  return withEarlier(live, best);
}

/** Call it once the site is in place: a build that is killed before then has recorded nothing. */
export function keepHistory(history: History, last: History | undefined, settings: SiteSettings, cache: Cache): void {
  for (const key of keysOf(settings)) cache.writeText('history', key, historyText(history));
  const digestsOf = (of: History | undefined): string[] =>
    of?.packages.flatMap(({ resources = [] }) => resources.flatMap(({ table }) => table?.digests ?? [])) ?? [];
  const needed = new Set(digestsOf(history));
  for (const digests of digestsOf(last).filter((each) => !needed.has(each)))
    for (const part of DIGEST_PARTS) cache.remove('history', `${digests}-${part}`);
}

/** A build without --history drops the file from the site, so the cache takes it. */
export function rescueHistory(settings: SiteSettings, cache: Cache, log: Log): void {
  const found = inSite(settings);
  if (!isHistory(found)) return;
  const [best = found] = [found, ...inCache(settings, cache)].filter(isHistory).sort(knowsMore);
  keepHistory(best, undefined, settings, cache);
  log.warn('The last site had a history, which this one lacks. The cache keeps it, and --history takes it up again.');
}
