import { storedDetail, storedValues } from '../ingest/results.ts';
import type { ModelStore } from '../model/portal.ts';
import { Cache, type CachePlace } from '../source/cache.ts';

/** The models that ingest left in a cache. */
export function modelStore(cachePlace: CachePlace): ModelStore {
  const cache = new Cache(cachePlace);
  return {
    package: (key) => cache.need('packages', key),
    detail: (key) => storedDetail(cache, key),
    values: (key) => storedValues(cache, key),
  };
}
