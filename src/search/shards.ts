// Pagefind needs about a hundred times its text in memory, so a large catalog gets several indexes: shards.

/** For each sort, the shard that each package is in, in ascending order of all packages. */
export type ShardOrder = Record<string, number[]>;

/** What the site's Pagefind script says about the shards. A site with one says nothing. */
export interface Shards {
  count: number;
  order: ShardOrder;
}

/** A shard's folder within the index. */
export function shardFolder(shard: number): string {
  return shard === 0 ? '' : `${shard}/`;
}

/** Each id's place among all packages. `sorted` holds each shard's ids in ascending order. */
export function ranksOf(order: number[], sorted: string[][]): Map<string, number>[] {
  const ranks = sorted.map(() => new Map<string, number>());
  order.forEach((shard, rank) => {
    const own = ranks[shard];
    own?.set(sorted[shard]?.[own.size] ?? '', rank);
  });
  return ranks;
}
