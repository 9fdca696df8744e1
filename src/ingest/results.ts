import type { ResourceDetail } from '../model/package.ts';
import type { Cache } from '../source/cache.ts';
import type { Examined } from './job.ts';

/** A job's result is a JSON pair with a line for each half, so that the first can be read without the second. */
export function storeResult(cache: Cache, key: string, examined: Examined, detail: ResourceDetail): void {
  cache.writeText('resources', key, `[${JSON.stringify(examined)},\n${JSON.stringify(detail)}]`);
}

export function storedSummary(cache: Cache, key: string): Examined | undefined {
  const text = cache.readText('resources', key);
  return text && JSON.parse(text.toString('utf8', 1, text.indexOf(10) - 1));
}

export function storedDetail(cache: Cache, key: string): ResourceDetail {
  const text = cache.needText('resources', key);
  return JSON.parse(text.toString('utf8', text.indexOf(10), text.length - 1));
}
