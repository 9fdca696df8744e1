import { once } from '../../../base/concurrency.ts';
import { decodePath, encodePath } from '../../../base/links.ts';
import { packagePath } from '../../../base/site-paths.ts';
import { CARD_FILE, type Card, FACETS, type Facet } from '../../../search/card.ts';
import { ranksOf, type Shards, shardFolder } from '../../../search/shards.ts';
import { matches, queryTerms } from '../../../search/terms.ts';

export const SORTS = ['relevance', 'title', 'modified', 'rows'] as const;

export interface Query {
  text: string;
  /** Values of one facet widen the search; different facets narrow it. */
  chosen: Partial<Record<Facet, string[]>>;
  sort: (typeof SORTS)[number];
}

export type Counts = Partial<Record<Facet, Record<string, number>>>;

interface Hit {
  id: string;
  score: number;
  matchedMetaFields?: string[];
  data(): Promise<{ raw_url?: string; url: string; content: string }>;
}

interface Pagefind {
  filters(): Promise<Counts>;
  search(text: string | null, options: object): Promise<{ results: Hit[]; filters: Counts }>;
}

interface Index {
  parts: Pagefind[];
  order: Shards['order'];
}

export interface Found {
  total: number;
  /** The cards of some of the results. */
  cards(from: number, to: number): Promise<Card[]>;
  counts(): Promise<Counts>;
}

const NOTHING: Found = { total: 0, cards: async () => [], counts: async () => ({}) };
const cards = new Map<string, Promise<Card>>();
const ranks = new Map<string, Promise<Map<string, number>[]>>();
let opened: Promise<Index> | undefined;

async function open(): Promise<Index> {
  const { createInstance, shards = { count: 1, order: {} } } = await datashelf.load<{
    createInstance(options: object): Pagefind;
    shards?: Shards;
  }>('pagefind', 'pagefind/pagefind.js');
  const start = (shard: number): Pagefind =>
    createInstance({
      basePath: datashelf.url(`pagefind/${shardFolder(shard)}`),
      noWorker: true,
      ranking: { metaWeights: { title: 25 } },
    });
  // All share one WebAssembly memory, which two that start at once would each replace. An empty search waits for it.
  const first = start(0);
  await first.search('', {});
  return { parts: [first, ...Array.from({ length: shards.count - 1 }, (_, at) => start(at + 1))], order: shards.order };
}

async function cardOf(hit: Hit): Promise<Card> {
  const { raw_url, url } = await hit.data();
  const slug = decodePath((raw_url ?? url).split('/').at(-2) ?? '');
  return once(cards, slug, async () => {
    const response = await datashelf.fetch(datashelf.url(encodePath(packagePath(slug) + CARD_FILE)));
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return response.json();
  });
}

/** Where a word is nowhere, Pagefind settles for any start of it, down to one letter. Those are not results. */
async function isGenuine(terms: string[], [first]: Hit[]): Promise<boolean> {
  const words = (await first?.data())?.content.split(' ') ?? [];
  return terms.every(
    (term) =>
      matches(term, words) ||
      (term.length > 5 && words.some((word) => word.startsWith(term.slice(0, Math.max(5, term.length - 5))))),
  );
}

/** Searches one shard. Its hits are in order of relevance, or else of `sort`. */
async function searchIn(
  pagefind: Pagefind,
  terms: string[],
  chosen: Query['chosen'],
  sort: object | undefined,
  withFacets: boolean,
): Promise<{ hits: Hit[]; counts(): Promise<Counts> }> {
  // Counts come only for facets that have been loaded.
  const everything = withFacets ? await pagefind.filters() : {};
  const active = FACETS.filter((facet) => chosen[facet]?.length);
  const ask = async (facets: Facet[], options: object = {}): ReturnType<Pagefind['search']> =>
    // Pagefind ignores a filter whose values it does not know.
    facets.every((facet) => chosen[facet]?.some((value) => Object.hasOwn(everything[facet] ?? {}, value)))
      ? pagefind.search(terms.join(' ') || null, {
          filters: Object.fromEntries(facets.map((facet) => [facet, { any: chosen[facet] }])),
          ...options,
        })
      : { results: [], filters: {} };

  if (terms.length > 0 && !(await isGenuine(terms, (await ask([])).results)))
    return { hits: [], counts: NOTHING.counts };
  const { results, filters } = await ask(active, sort && { sort });
  return {
    hits: results,
    async counts() {
      // A facet's own choices must not hide its other values.
      const own = await Promise.all(
        active.map(async (facet) => [facet, (await ask(active.filter((other) => other !== facet))).filters[facet]]),
      );
      return { ...filters, ...Object.fromEntries(own) };
    },
  };
}

/** The sorted hits of all shards, as one list. */
async function merged({ parts, order }: Index, hits: Hit[][], key: string, isAscending: boolean): Promise<Hit[]> {
  if (parts.length === 1) return hits.flat();
  const rankIn = await once(ranks, key, async () => {
    const all = await Promise.all(parts.map((part) => part.search(null, { sort: { [key]: 'asc' } })));
    return ranksOf(
      order[key] ?? [],
      all.map(({ results }) => results.map(({ id }) => id)),
    );
  });
  return hits
    .flatMap((own, shard) => own.map((hit) => ({ hit, rank: rankIn[shard]?.get(hit.id) ?? 0 })))
    .sort((a, b) => (isAscending ? a.rank - b.rank : b.rank - a.rank))
    .map(({ hit }) => hit);
}

function summed(all: Counts[]): Counts {
  const sumOf = (facet: Facet): Record<string, number> => {
    const sums = new Map<string, number>();
    for (const [value, count] of all.flatMap((counts) => Object.entries(counts[facet] ?? {})))
      sums.set(value, (sums.get(value) ?? 0) + count);
    return Object.fromEntries(sums);
  };
  return Object.fromEntries(FACETS.map((facet) => [facet, sumOf(facet)]));
}

export async function search({ text, chosen, sort }: Query, withFacets: boolean): Promise<Found> {
  const terms = queryTerms(text);
  if (datashelf.config.isEmpty || (terms.length === 0 && text.trim() !== '')) return NOTHING;
  opened ??= open();
  const index = await opened;
  const isRanked = sort === 'relevance' && terms.length > 0;
  const key = sort === 'relevance' ? 'title' : sort;
  const sorting = isRanked ? undefined : { [key]: key === 'title' ? 'asc' : 'desc' };
  const found = await Promise.all(index.parts.map((part) => searchIn(part, terms, chosen, sorting, withFacets)));
  const each = found.map(({ hits }) => hits);
  const inTitle = (hit: Hit): number => Number(hit.matchedMetaFields?.includes('title') ?? false);
  const hits = isRanked
    ? each.flat().sort((a, b) => inTitle(b) - inTitle(a) || b.score - a.score)
    : await merged(index, each, key, key === 'title');
  return {
    total: hits.length,
    cards: (from, to) => Promise.all(hits.slice(from, to).map(cardOf)),
    counts: async () => summed(await Promise.all(found.map(({ counts }) => counts()))),
  };
}
