import { encodePath } from '../../../base/links.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { CARD_FILE, type Card, FACETS, type Facet } from '../../../search/card.ts';
import { type FacetTable, type Manifest, type PageCard, SLUGS_PER_FILE } from '../../../search/layout.ts';
import { type Concept, conceptsOf } from '../../../search/query.ts';
import { type Result, rank } from '../../../search/rank.ts';
import { siteJson } from '../site-json.ts';
import { indexFile, lexiconOf, textFinder } from './index-files.ts';

export const SORTS = ['relevance', 'title', 'modified', 'rows'] as const;

export interface Query {
  text: string;
  /** Values of one facet widen the search; different facets narrow it. */
  chosen: Partial<Record<Facet, string[]>>;
  sort: (typeof SORTS)[number];
  /** The package must cover some year of this span. */
  from?: number;
  to?: number;
  /** Slips are not corrected. */
  isLiteral?: boolean;
}

export type Counts = Partial<Record<Facet, Record<string, number>>>;

/** A result with what shows it. */
export type Shown = Result & ({ card: Card } | { page: PageCard });

export interface Found {
  total: number;
  /** How many of them are the owner's pages. */
  pages: number;
  /** How many there are without the filters. */
  unfiltered: number;
  concepts: Concept[];
  /** The words that the best result lacks, when none has all. */
  leftOut: string[];
  counts: Counts;
  hasYears: boolean;
  first(count: number): Promise<Shown[]>;
}

const NOTHING: Found = {
  total: 0,
  pages: 0,
  unfiltered: 0,
  concepts: [],
  leftOut: [],
  counts: {},
  hasYears: false,
  first: async () => [],
};

export function hasFilters({ chosen, from, to }: Query): boolean {
  return from !== undefined || to !== undefined || FACETS.some((facet) => chosen[facet]?.length);
}

async function shown(result: Result, { packages }: Manifest): Promise<Shown> {
  const { record } = result;
  const page = record < packages ? undefined : (await indexFile<PageCard[]>('pages'))[record - packages];
  if (page) return { ...result, page };
  const slugs = await indexFile<string[]>(`slugs/${Math.floor(record / SLUGS_PER_FILE)}`);
  return {
    ...result,
    card: await siteJson<Card>(encodePath(packagePath(slugs[record % SLUGS_PER_FILE] ?? '') + CARD_FILE)),
  };
}

/** The test of the filters, but for that of one facet: its own choices must not hide its other values. */
function filterOf({ chosen, from, to }: Query, table: FacetTable, except?: Facet): (result: Result) => boolean {
  const active = FACETS.filter((facet) => facet !== except && chosen[facet]?.length).map((facet) => ({
    of: table[facet].of,
    wanted: new Set(chosen[facet]?.map((value) => table[facet].values.indexOf(value))),
  }));
  const isInSpan = (record: number): boolean => {
    const years = table.years[record];
    return (
      (from === undefined && to === undefined) ||
      (!!years && years[1] >= (from ?? years[1]) && years[0] <= (to ?? years[0]))
    );
  };
  return ({ record }) =>
    isInSpan(record) && active.every(({ of, wanted }) => of[record]?.some((value) => wanted.has(value)));
}

function countsOf(results: Result[], query: Query, table: FacetTable): Counts {
  const countOf = (facet: Facet): Record<string, number> => {
    const { values, of } = table[facet];
    const counts = values.map(() => 0);
    for (const { record } of results.filter(filterOf(query, table, facet)))
      for (const at of of[record] ?? []) counts[at] = (counts[at] ?? 0) + 1;
    return Object.fromEntries(values.map((value, at) => [value, counts[at] ?? 0]));
  };
  return Object.fromEntries(FACETS.map((facet) => [facet, countOf(facet)]));
}

export async function search(query: Query, withFacets: boolean): Promise<Found> {
  if (datashelf.config.isEmpty) return NOTHING;
  const { text, sort, isLiteral = false } = query;
  const manifest = await indexFile<Manifest>('index');
  const needsTable = withFacets || /\d{4}/.test(text);
  const [concepts, table] = await Promise.all([
    conceptsOf(text, lexiconOf(manifest), isLiteral),
    needsTable ? indexFile<FacetTable>('facets') : undefined,
  ]);
  const isBrowsing = text.trim() === '';
  let all = isBrowsing
    ? Array.from({ length: manifest.packages }, (_, record): Result => ({ record, score: 0, lacks: [], values: [] }))
    : await rank(concepts, {
        findText: textFinder(manifest),
        packages: manifest.packages,
        records: manifest.packages + manifest.pages,
        years: table?.years,
      });
  if (isBrowsing || sort !== 'relevance') {
    const order = await indexFile<number[]>(`order/${sort === 'relevance' ? 'title' : sort}`);
    const places = new Map(order.map((record, at) => [record, at]));
    all = all.toSorted((a, b) => (places.get(a.record) ?? a.record) - (places.get(b.record) ?? b.record));
  }
  const results = table ? all.filter(filterOf(query, table)) : all;
  const best = results.reduce<Result | undefined>(
    (most, each) => (most && most.score >= each.score ? most : each),
    undefined,
  );
  return {
    total: results.length,
    pages: results.filter(({ record }) => record >= manifest.packages).length,
    unfiltered: all.length,
    concepts,
    leftOut: results.some(({ lacks }) => lacks.length === 0) ? [] : (best?.lacks ?? []),
    counts: table && withFacets ? countsOf(all, query, table) : {},
    hasYears: !!table?.years.some(Boolean),
    first: (count) => Promise.all(results.slice(0, count).map((result) => shown(result, manifest))),
  };
}
