import { Cache } from '../source/cache.ts';
import { Sources } from '../source/sources.ts';
import { type CheckedOptions, cachePlaceOf, networkRulesOf } from './check.ts';

/** Sources under the options' network rules and cache. The caller closes them. */
export function openSources(options: CheckedOptions, folder?: string): Sources {
  return new Sources(networkRulesOf(options), new Cache(cachePlaceOf(options, folder)).open());
}
