import { editDistance } from '../base/text.ts';
import { isCommon } from './common-words.ts';
import { backwards, type Manifest, type ValueRow, type WordRow } from './layout.ts';
import { matches, queryTerms } from './terms.ts';

const MOST_WORDS = 12;
const SHORTEST_PART = 3;

/** The portal's own words. Each gives at least the rows whose key starts with `prefix`, and may give more. */
export interface Lexicon extends Pick<Manifest, 'synonyms' | 'joinsWords'> {
  /** `widely`: a word is being looked for that may be anywhere. */
  words(prefix: string, widely?: boolean): Promise<WordRow[]>;
  endings(prefix: string): Promise<WordRow[]>;
  values(prefix: string): Promise<ValueRow[]>;
}

/** One way for a text to have a word of the query: all of these words. */
export interface Reading {
  words: { word: string; shards: number[] }[];
  weight: number;
}

/** A word of the query, and all that may stand for it. */
export interface Concept {
  typed: string;
  readings: Reading[];
  values: ValueRow[];
  /** The portal's word that was taken for it. */
  corrected?: string;
  year?: number;
}

/** Finds what each word of a query may mean in this portal. `isLiteral` leaves slips as they are. */
export async function conceptsOf(query: string, lexicon: Lexicon, isLiteral: boolean): Promise<Concept[]> {
  const typed = query.match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  const all = typed.flatMap((word) => queryTerms(word).map((term) => ({ word, term })));
  const distinct = all.filter(({ term }, at) => all.findIndex((other) => other.term === term) === at);
  // A lone letter, as in "l'eau", would match every word that starts with it.
  const telling = distinct.filter(({ term }) => !isCommon(term) && !/^(?:[a-z]|qu)$/.test(term));
  const terms = (telling.length > 0 ? telling : distinct).slice(0, MOST_WORDS);
  const synonyms = synonymsIn(
    all.map(({ term }) => term),
    lexicon.synonyms,
  );
  return Promise.all(
    terms.map(async ({ word, term }, at) => {
      const joined = [terms[at - 1] && terms[at - 1]?.term + term, terms[at + 1] && term + terms[at + 1]?.term];
      // German is typed with "oe" for "ö", and the other way round.
      const respelled = [term.replace(/([aou])e/g, '$1'), queryTerms(word.normalize().replace(/[äöü]/gi, '$&e'))[0]];
      const others = [...joined, ...respelled].filter(
        (each): each is string => !!each && each !== term && each.length > 4,
      );
      const found = await Promise.all([
        readingOf([term], 1, lexicon),
        ...others.map((other) => readingOf([other], 0.95, lexicon, true)),
        ...(synonyms.get(term) ?? []).map((phrase) => readingOf(phrase, 0.9, lexicon)),
      ]);
      const spellings = [term, ...respelled.flatMap((each) => (each && others.includes(each) ? each : []))];
      const aliases = synonyms.get(term)?.flatMap((phrase) => (phrase.length === 1 ? phrase : [])) ?? [];
      const values = await Promise.all([...spellings, ...aliases].map((each) => valuesOf(each, lexicon)));
      const year = /^[12]\d{3}$/.test(term) ? Number(term) : undefined;
      const concept: Concept = {
        typed: word,
        readings: found.flatMap((each) => each ?? []),
        values: values.flat(),
        year,
      };
      if (!/^\p{L}{4,}$/u.test(term)) return concept;
      return withNearWords(concept, term, lexicon, isLiteral);
    }),
  );
}

/** Adds compounds, and failing all else a correction. The first try loads few files, and mends most slips. */
async function withNearWords(concept: Concept, term: string, lexicon: Lexicon, isLiteral: boolean): Promise<Concept> {
  const isKnown = concept.readings.length > 0;
  const isValue = concept.values.length > 0;
  const near = await compoundsOf(term, lexicon, { isKnown, widely: false });
  const mayBeSlip = !isKnown && !isValue && !isLiteral;
  const plainSlip = mayBeSlip && near.length === 0 ? await corrected(concept, term, lexicon, false) : undefined;
  if (plainSlip) return plainSlip;
  const compounds = isKnown ? near : await compoundsOf(term, lexicon, { isKnown, widely: true });
  const slip = mayBeSlip && compounds.length === 0 ? await corrected(concept, term, lexicon, true) : undefined;
  return slip ?? { ...concept, readings: [...concept.readings, ...compounds] };
}

/** For each term, the other phrases of the groups that the query has a phrase of. */
function synonymsIn(terms: string[], groups: string[][]): Map<string, string[][]> {
  const found = new Map<string, string[][]>();
  for (const phrases of groups.map((group) => group.map(queryTerms))) {
    const isTyped = (phrase: string[]): boolean =>
      terms.some((_, start) => phrase.every((word, at) => isSameWord(terms[start + at] ?? '', word)));
    for (const phrase of phrases.filter((each) => each.length > 0 && isTyped(each))) {
      const others = phrases
        .filter((other) => other !== phrase)
        .map((other) => (other.length > 1 ? other.filter((word) => !isCommon(word)) : other));
      for (const term of terms)
        if (phrase.some((word) => isSameWord(term, word))) found.set(term, [...(found.get(term) ?? []), ...others]);
    }
  }
  return found;
}

/** They are equal but for a plural. */
function isSameWord(one: string, other: string): boolean {
  const [shorter = '', longer = ''] = [one, other].sort((a, b) => a.length - b.length);
  return (
    one === other || (shorter.length > 3 && longer.startsWith(shorter) && /^e?s$/.test(longer.slice(shorter.length)))
  );
}

/** Nothing unless the portal has all of the terms. */
async function readingOf(
  terms: string[],
  weight: number,
  lexicon: Lexicon,
  isWhole = false,
): Promise<Reading | undefined> {
  const words = await Promise.all(
    terms.map(async (term) => {
      const rows = await lexicon.words(term.length > 4 ? term.slice(0, Math.max(3, term.length - 3)) : term);
      const fitting = rows.filter(([word]) => (isWhole ? isSameWord(word, term) : matches(term, [word])));
      return { word: term, shards: [...new Set(fitting.flatMap(([, , shards]) => shards))] };
    }),
  );
  return words.length > 0 && words.every(({ shards }) => shards.length > 0) ? { words, weight } : undefined;
}

/** The value words that are the term; or failing that, those that start with it. */
async function valuesOf(term: string, lexicon: Lexicon): Promise<ValueRow[]> {
  const rows = await lexicon.values(term.length > 4 ? term.replace(/e?s$/, '') : term);
  const same = rows.filter(([word]) => isSameWord(word, term));
  return same.length > 0 || term.length < 5 ? same : rows.filter(([word]) => word.startsWith(term)).slice(0, 10);
}

const asWord = ([word, , shards]: WordRow): Reading['words'][number] => ({ word, shards });

/** The term as two words, and longer words that it is part of. */
async function compoundsOf(
  term: string,
  lexicon: Lexicon,
  { isKnown, widely }: { isKnown: boolean; widely: boolean },
): Promise<Reading[]> {
  const wantsLonger = term.length >= 5 ? !isKnown || lexicon.joinsWords : lexicon.joinsWords && !isKnown;
  if (term.length < 7 && !wantsLonger) return [];
  const [starts, ends] = await Promise.all([
    lexicon.words(term.slice(0, SHORTEST_PART), widely),
    lexicon
      .endings(backwards(term).slice(0, SHORTEST_PART))
      .then((rows) => rows.map(([word, ...rest]): WordRow => [backwards(word), ...rest])),
  ]);
  const shortest = isKnown ? SHORTEST_PART + 1 : SHORTEST_PART;
  const isPart = (word: string): boolean => word.length >= shortest && !isCommon(word);
  const splits = starts
    .filter(([head]) => isPart(head) && term.startsWith(head))
    .flatMap((head) => {
      const rest = term.slice(head[0].length);
      const tail = ends.find(([word]) => isPart(word) && (word === rest || `s${word}` === rest));
      return tail ? { words: [asWord(head), asWord(tail)], weight: isKnown ? 0.6 : 0.9 } : [];
    });
  const holders = new Map(
    [...starts, ...ends]
      .filter(([word]) => wantsLonger && word.indexOf(term, SHORTEST_PART) > 0)
      .map((row) => [row[0], row]),
  );
  const longer = [...holders.values()].sort((a, b) => b[1] - a[1]).slice(0, 8);
  return [...splits.slice(0, 2), ...longer.map((row) => ({ words: [asWord(row)], weight: 0.7 }))];
}

/** One edit leaves the start or the end of a word as it was, so its near words are among those. `widely` takes in two edits, and values. */
async function corrected(
  concept: Concept,
  term: string,
  lexicon: Lexicon,
  widely: boolean,
): Promise<Concept | undefined> {
  const most = widely && term.length >= 8 ? 2 : 1;
  const [starts, ends, values] = await Promise.all([
    lexicon.words(term.slice(0, 2), widely),
    lexicon.endings(backwards(term).slice(0, 2)),
    widely ? lexicon.values(term.slice(0, 3)) : [],
  ]);
  const candidates = [
    ...starts.map(([word, records, , spelling]) => ({ word, records, spelling })),
    ...ends.map(([word, records, , spelling]) => ({ word: backwards(word), records, spelling })),
    ...values.map(([word]) => ({ word, records: 0, spelling: undefined })),
  ]
    // Among short words, one with another first letter is another word.
    .filter(
      ({ word }) =>
        Math.abs(word.length - term.length) <= most && word.length > 3 && (term.length > 5 || word[0] === term[0]),
    )
    .map((each) => ({ ...each, distance: editDistance(term, each.word) }))
    .filter(({ word, distance, records }) => distance <= (records > 0 ? most : 1) && !isCommon(word));
  const letters = (word: string): string => [...word].sort().join('');
  const isSwap = ({ word }: { word: string }): number => Number(letters(word) === letters(term));
  const [best] = candidates.sort((a, b) => a.distance - b.distance || isSwap(b) - isSwap(a) || b.records - a.records);
  if (!best) return undefined;
  const reading = await readingOf([best.word], 0.9, lexicon);
  return {
    ...concept,
    corrected: best.spelling ?? best.word,
    readings: reading ? [reading] : [],
    values: await valuesOf(best.word, lexicon),
  };
}
