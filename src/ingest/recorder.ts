import { attempt } from '../base/errors.ts';
import { DIGEST_PARTS } from '../history/compare-rows.ts';
import { Recorder } from '../history/recorder.ts';
import type { History } from '../model/history.ts';
import type { Cache } from '../source/cache.ts';
import type { LoadedPackage } from './load-package.ts';
import type { Pool } from './pool.ts';
import type { IngestSettings } from './settings.ts';

/** A recorder of changes, whose tables are compared in the pool's workers. */
export function recorderFor(packages: LoadedPackage[], last: History | undefined, pool: Pool, cache: Cache): Recorder {
  const catalogRows = packages.map(({ slug, entry, found }) => ({
    slug,
    urls: [entry.url, ...(entry.via ?? [])],
    isRead: found !== undefined,
  }));
  return new Recorder(last, catalogRows, {
    compare(table) {
      const bytes = table.parts.reduce((sum, part) => sum + part.bytes, 0);
      return attempt(() => pool.run({ kind: 'compare', key: table.digests, job: JSON.stringify(table) }, bytes));
    },
    keep: (digests) => DIGEST_PARTS.filter((part) => cache.touch('history', `${digests}-${part}`)).length >= 2,
  });
}

/** The `url` of each harvested listing that `--max-datasets` may have cut. What it left out has not been removed. */
export function cappedListings(packages: LoadedPackage[], { maxDatasets }: IngestSettings): string[] {
  if (maxDatasets === undefined) return [];
  const harvested = packages.filter(({ metadata }) => metadata.origin);
  return [...Map.groupBy(harvested, ({ entry }) => entry.via?.[0])].flatMap(([url, { length }]) =>
    url && length >= maxDatasets ? url : [],
  );
}
