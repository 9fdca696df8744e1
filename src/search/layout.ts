import type { Facet } from './card.ts';

// What the build writes and the page reads. Packages, and then the owner's pages, are numbered from 0.

export const SEARCH_FOLDER = '_search/';
export const SLUGS_PER_FILE = 200;

/** Rows sorted by their first item and cut into files. This has the first key of each file. */
export type Bounds = string[];

export interface Manifest {
  packages: number;
  pages: number;
  /** The number of the first record in each Pagefind index. */
  shards: number[];
  words: Bounds;
  /** The same words spelled backwards, to find them by their ends. */
  endings: Bounds;
  /** How many lists of values there are. Each has its own `Bounds`, in a file. */
  valueShards: number;
  synonyms: string[][];
  /** The language writes compounds as one word. */
  joinsWords: boolean;
}

/** A word, the number of records that have it, the Pagefind indexes that those are in, and its spelling with accents. */
export type WordRow = [word: string, records: number, shards: number[], spelling?: string];

/** A package's number, the positions of one of its resources and of a column, and a value there. */
export type Occurrence = [record: number, resource: number, column: number, value: string];
export type ValueRow = [word: string, occurrences: Occurrence[]];

/** For each facet, its values, and by package the positions of those that it has. */
export type FacetTable = Record<Facet, { values: string[]; of: number[][] }> & { years: ([number, number] | 0)[] };

export interface PageCard {
  path: string;
  title: string;
  text: string;
}

/** A Pagefind index's folder within `pagefind/`. */
export function shardFolder(shard: number): string {
  return shard === 0 ? '' : `${shard}/`;
}

export function backwards(word: string): string {
  return [...word].reverse().join('');
}

/** The files that may hold keys which start with `prefix`. */
export function filesFor(bounds: Bounds, prefix: string): number[] {
  const first = Math.max(
    0,
    bounds.findLastIndex((bound) => bound <= prefix),
  );
  const last = bounds.findLastIndex((bound) => bound <= `${prefix}\uffff`);
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, at) => first + at);
}

/** It doubles as the catalog grows, so that most changes leave the other shards as they are. */
export function shardSize(records: number, smallest: number, mostShards: number): number {
  let size = smallest;
  while (size * mostShards < records) size *= 2;
  return size;
}
