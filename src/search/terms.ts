import { fold } from '../base/text.ts';

// The index and the query both pass through here, so they agree whatever Pagefind would make of the raw text.

const UNSPACED =
  /([\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}\p{Script=Lao}\p{Script=Khmer}ー々]+)/u;
const LETTERS: Record<string, string> = {
  ß: 'ss',
  ø: 'o',
  æ: 'ae',
  œ: 'oe',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
  ة: 'ه',
  ى: 'ي',
};
const LONGEST_TERM = 40;

/** A script without spaces becomes overlapping pairs of characters, in which any word can be found. */
function pairsOf(run: string, withLast: boolean): string[] {
  const letters = [...run];
  return letters
    .map((letter, at) => letter + (letters[at + 1] ?? ''))
    .slice(0, withLast || letters.length === 1 ? undefined : -1);
}

function termsOf(text: string, forIndex: boolean): string[] {
  const plain = fold(text);
  if (!/[\x80-\uffff]/.test(plain)) return plain.match(/[a-z0-9]{1,40}/g) ?? [];
  const words =
    plain.replace(/[ßøæœłđıςةى]/g, (letter) => LETTERS[letter] ?? letter).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  return words.flatMap((word) =>
    word.split(UNSPACED).flatMap((part, at) => {
      if (at % 2 === 1) return pairsOf(part, forIndex);
      // Arabic writes "the" and some prepositions onto the front of a word.
      const bare = part.replace(/^(?:[وبفك]?ال|لل)(?=...)/, '');
      return (forIndex && bare !== part ? [part, bare] : [bare])
        .filter(Boolean)
        .map((term) => term.slice(0, LONGEST_TERM).toWellFormed());
    }),
  );
}

/** The terms of what a visitor typed. */
export function queryTerms(query: string): string[] {
  const terms = termsOf(query, false);
  // Every value of every table comes through here, and most are a word or two.
  return terms.length < 3 && terms[0] !== terms[1] ? terms : [...new Set(terms)];
}

/** The terms by which a text is found. `birthRate` and `birth_rate` both give birth, rate and birthrate. */
export function indexTerms(text: string): string[] {
  const compounds = /_|\p{Ll}\p{Lu}/u.test(text)
    ? text.split(/[^\p{L}\p{N}_]+/u).filter((word) => /_|\p{Ll}\p{Lu}/u.test(word))
    : [];
  const parts = compounds.map((word) => `${word.replaceAll('_', '')} ${word.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')}`);
  return termsOf([text, ...parts].join(' '), true);
}

/** A term of a query matches the start of one of a text's, or differs from it only in a short ending. */
export function matches(term: string, terms: string[]): boolean {
  const stem = term.length > 4 ? term.replace(/(?:ies|es|s|ing|ed|y|e)$/, '') : term;
  return terms.some((each) => each.startsWith(term) || (each.startsWith(stem) && each.length <= stem.length + 3));
}
