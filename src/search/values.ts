import type { Listing, ModelStore } from '../model/portal.ts';
import type { IndexFiles } from './index-files.ts';
import { shardSize } from './layout.ts';
import { ValueIndex } from './value-index.ts';

export const MOST_VALUES = 1_000_000;
/** A change to one package is indexed again with the others of its shard, but a search loads a file of each shard. */
const SMALLEST_SHARD = 250;
const MOST_SHARDS = 4;

/** The values of some packages that follow one another. */
export interface ValueShard {
  at: number;
  /** The most that one package may have, if the budget sets a limit. */
  share?: number;
  packages: { record: number; key: string; digest: string }[];
}

/** How many values each package may have, so that all together stay within the budget. Small ones keep all theirs. */
export function fairShare(counts: number[], budget = MOST_VALUES): number {
  const sorted = counts.toSorted((a, b) => a - b);
  let left = budget;
  for (const [at, count] of sorted.entries()) {
    const share = Math.floor(left / (sorted.length - at));
    if (count > share) return share;
    left -= count;
  }
  return Number.POSITIVE_INFINITY;
}

/** `listings` are those that search knows, in its order. */
export function valueShardsOf(listings: Listing[]): ValueShard[] {
  const share = fairShare(listings.map(({ values }) => values?.count ?? 0));
  const size = shardSize(listings.length, SMALLEST_SHARD, MOST_SHARDS);
  const packages = listings.flatMap(({ key, values }, record) =>
    values ? { record, key, digest: values.digest } : [],
  );
  return [...Map.groupBy(packages, ({ record }) => Math.floor(record / size)).values()].map((own, at) => ({
    at,
    share: Number.isFinite(share) ? share : undefined,
    packages: own,
  }));
}

export function writeValues({ at, share, packages }: ValueShard, store: ModelStore, files: IndexFiles): void {
  const index = new ValueIndex();
  for (const { record, key } of packages) {
    const tables = store
      .package(key)
      .resources.map(({ values, detail }) => (values && detail ? store.values(detail) : []));
    index.add(record, tables, share ?? Number.POSITIVE_INFINITY);
  }
  files.write(`values/${at}/index`, files.writeSorted(`values/${at}`, index.rows()));
}
