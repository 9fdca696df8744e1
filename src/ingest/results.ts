import type { ResourceDetail } from '../model/package.ts';
import type { ColumnValues } from '../model/table.ts';
import type { Cache } from '../source/cache.ts';
import type { CheckResult } from './job.ts';

/** A job's result has a line of JSON for each part, so that one can be parsed without the others. */
export function storeResult(
  cache: Cache,
  key: string,
  checkResult: CheckResult,
  detail: ResourceDetail,
  values: ColumnValues[] = [],
): void {
  cache.writeText('resources', key, [checkResult, detail, values].map((part) => JSON.stringify(part)).join('\n'));
}

export function storedCheckResult(cache: Cache, key: string): CheckResult | undefined {
  const text = cache.readText('resources', key);
  return text && JSON.parse(text.toString('utf8', 0, text.indexOf(10)));
}

export function storedDetail(cache: Cache, key: string): ResourceDetail {
  const text = cache.needText('resources', key);
  return JSON.parse(text.toString('utf8', text.indexOf(10), text.lastIndexOf(10)));
}

export function storedValues(cache: Cache, key: string): ColumnValues[] {
  const text = cache.needText('resources', key);
  return JSON.parse(text.toString('utf8', text.lastIndexOf(10)));
}
