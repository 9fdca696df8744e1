import { storedDetail } from '../ingest/results.ts';
import type { ModelStore } from '../model/portal.ts';
import { Cache } from '../source/cache.ts';

/** The models that ingest left in a cache. */
export function modelStore(cacheFolder: string): ModelStore {
  const cache = new Cache(cacheFolder);
  return { package: (key) => cache.need('packages', key), detail: (key) => storedDetail(cache, key) };
}
