import { once } from '../../../base/concurrency.ts';
import { decodePath, encodePath } from '../../../base/links.ts';
import { packagePath } from '../../../base/site-paths.ts';
import { CARD_FILE, type Card, FACETS, type Facet } from '../../../search/card.ts';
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
  matchedMetaFields?: string[];
  data(): Promise<{ raw_url?: string; url: string; content: string }>;
}

interface Pagefind {
  filters(): Promise<Counts>;
  search(text: string | null, options: object): Promise<{ results: Hit[]; filters: Counts }>;
}

export interface Found {
  total: number;
  /** The cards of some of the results. */
  cards(from: number, to: number): Promise<Card[]>;
  counts(): Promise<Counts>;
}

const NOTHING: Found = { total: 0, cards: async () => [], counts: async () => ({}) };
const cards = new Map<string, Promise<Card>>();
let opened: Promise<Pagefind> | undefined;

async function open(): Promise<Pagefind> {
  const { createInstance } = await datashelf.load<{ createInstance(options: object): Pagefind }>(
    'pagefind',
    'pagefind/pagefind.js',
  );
  return createInstance({
    basePath: datashelf.url('pagefind/'),
    noWorker: true,
    ranking: { metaWeights: { title: 25 } },
  });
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

export async function search({ text, chosen, sort }: Query, withFacets: boolean): Promise<Found> {
  const terms = queryTerms(text);
  if (datashelf.config.isEmpty || (terms.length === 0 && text.trim() !== '')) return NOTHING;
  opened ??= open();
  const pagefind = await opened;
  // Counts come only for facets that have been loaded.
  const everything = withFacets ? await pagefind.filters() : {};
  const active = FACETS.filter((facet) => chosen[facet]?.length);
  if (active.some((facet) => !chosen[facet]?.some((value) => Object.hasOwn(everything[facet] ?? {}, value))))
    return NOTHING;
  const ask = (facets: Facet[], options: object = {}): ReturnType<Pagefind['search']> =>
    pagefind.search(terms.join(' ') || null, {
      filters: Object.fromEntries(facets.map((facet) => [facet, { any: chosen[facet] }])),
      ...options,
    });

  const isRanked = sort === 'relevance' && terms.length > 0;
  if (terms.length > 0 && !(await isGenuine(terms, (await ask([])).results))) return NOTHING;
  const { results, filters } = await ask(
    active,
    isRanked ? {} : { sort: sort === 'relevance' || sort === 'title' ? { title: 'asc' } : { [sort]: 'desc' } },
  );
  const inTitle = (hit: Hit): number => Number(hit.matchedMetaFields?.includes('title') ?? false);
  const hits = isRanked ? results.toSorted((a, b) => inTitle(b) - inTitle(a)) : results;
  return {
    total: hits.length,
    cards: (from, to) => Promise.all(hits.slice(from, to).map(cardOf)),
    async counts() {
      // A facet's own choices must not hide its other values.
      const own = await Promise.all(
        active.map(async (facet) => [facet, (await ask(active.filter((other) => other !== facet))).filters[facet]]),
      );
      return { ...filters, ...Object.fromEntries(own) };
    },
  };
}
