import { once } from '../base/concurrency.ts';
import { isCommon } from './common-words.ts';
import type { FacetTable, Occurrence } from './layout.ts';
import type { Concept, Reading } from './query.ts';
import { queryTerms } from './terms.ts';

/** How much a word counts, by where a record has it. Text lies between its two, by Pagefind's score. */
const STRENGTH = { title: 1, lead: 0.8, bestText: 0.7, text: 0.4, year: 0.38, wholeValue: 0.36, partOfValue: 0.18 };
/** A result that lacks words is dropped if it scores less than this share of the best. */
const WEAKEST = 0.3;
/** Visitors look for data first, so a page that only mentions a word comes after a package that does. */
const PAGE_WEIGHT = 0.55;

/** What Pagefind says of one word in one record. */
export interface TextHit {
  record: number;
  score: number;
  field?: 'title' | 'lead';
}

export type FindText = (word: Reading['words'][number]) => Promise<TextHit[]>;

export interface Result {
  record: number;
  score: number;
  /** The words of the query that it lacks, as typed. */
  lacks: string[];
  values: Occurrence[];
}

async function textStrengths({ words, weight }: Reading, findText: FindText): Promise<Map<number, number>> {
  const each = await Promise.all(
    words.map(async (word) => {
      const hits = await findText(word);
      const best = hits.reduce((most, { score, field }) => (field ? most : Math.max(most, score)), Number.MIN_VALUE);
      const strengthOf = ({ field, score }: TextHit): number =>
        field
          ? STRENGTH[field] + Math.min(score, 100) / 2000
          : STRENGTH.text + ((STRENGTH.bestText - STRENGTH.text) * score) / best;
      return new Map(hits.map((hit) => [hit.record, strengthOf(hit)]));
    }),
  );
  const records = [...(each[0]?.keys() ?? [])].filter((record) => each.every((strengths) => strengths.has(record)));
  return new Map(
    records.map((record) => [record, weight * Math.min(...each.map((strengths) => strengths.get(record) ?? 0))]),
  );
}

interface Index {
  findText: FindText;
  /** The records from this number on are the owner's pages. */
  packages: number;
  records: number;
  years?: FacetTable['years'];
}

/** The words by which a concept is found in a value. A number has no list, and counts in a value that another word found. */
function valueWordsOf({ values, typed }: Concept): string[] {
  return [...values.map(([word]) => word), ...(typed.match(/^\d+$/) ?? [])];
}

/** The records that answer a query, the best first. */
export async function rank(concepts: Concept[], { findText, packages, records, years }: Index): Promise<Result[]> {
  const asked = new Set(concepts.flatMap(valueWordsOf));
  const isWhole = (value: string): boolean => queryTerms(value).every((term) => asked.has(term) || isCommon(term));
  // Each value counts for all the query's words in it, although a common word lists only some of its values.
  const occurrences = [
    ...new Map(
      concepts.flatMap(({ values }) => values.flatMap(([, list]) => list)).map((each) => [each.join(), each]),
    ).values(),
  ];
  const termsOf = new Map(occurrences.map(([, , , value]) => [value, queryTerms(value)]));
  const results = new Map<number, Result & { has: Set<Concept> }>();
  for (const concept of concepts) {
    const strengths = new Map<number, number>();
    const raise = (record: number, strength: number): void =>
      void strengths.set(record, Math.max(strength, strengths.get(record) ?? 0));
    for (const found of await Promise.all(concept.readings.map((reading) => textStrengths(reading, findText))))
      for (const [record, strength] of found) raise(record, strength);
    const inText = new Set(strengths.keys());
    const words = valueWordsOf(concept);
    const own = occurrences.filter(([, , , value]) => words.some((word) => termsOf.get(value)?.includes(word)));
    for (const [record, , , value] of own) raise(record, isWhole(value) ? STRENGTH.wholeValue : STRENGTH.partOfValue);
    const { year } = concept;
    for (const [record, span] of year === undefined ? [] : (years ?? []).entries())
      if (span && year !== undefined && span[0] <= year && year <= span[1]) raise(record, STRENGTH.year);

    const rarity = Math.log(1 + records / (inText.size + (strengths.size - inText.size) / 2 + 0.5));
    for (const [record, strength] of strengths) {
      const result = once(results, record, () => ({
        record,
        score: 0,
        lacks: [],
        values: [],
        has: new Set<Concept>(),
      }));
      result.score += rarity * strength;
      result.has.add(concept);
    }
    for (const each of own) if (!inText.has(each[0]) || isWhole(each[3])) results.get(each[0])?.values.push(each);
  }

  const all = [...results.values()].map(({ has, values, ...result }) => {
    const lacks = [...new Set(concepts.filter((concept) => !has.has(concept)).map(({ typed }) => typed))];
    const fit = ([, , , value]: Occurrence): number =>
      (termsOf.get(value) ?? []).filter((term) => asked.has(term)).length + Number(isWhole(value));
    const weight = result.record < packages ? 1 : PAGE_WEIGHT;
    const score = weight * result.score * (0.5 + has.size / concepts.length / 2);
    return { ...result, score, lacks, values: [...new Set(values)].sort((a, b) => fit(b) - fit(a)) };
  });
  all.sort((a, b) => b.score - a.score || a.record - b.record);
  // A long README or a large table has most words somewhere. So a result that lacks some stays if it is the better one.
  const floor = all.find(({ lacks }) => lacks.length === 0)?.score ?? (all[0]?.score ?? 0) * WEAKEST;
  const typed = new Set(concepts.map((concept) => concept.typed)).size;
  return all.filter(({ lacks, score }) => lacks.length === 0 || (score > floor && lacks.length < typed));
}
