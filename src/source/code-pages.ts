import { once } from '../base/concurrency.ts';
import { ALPHABETS, type Alphabet, SIGNS, UNLIKE_A_WORD, VOWELS, WIDE_COMMON, WIDE_PAGES } from './alphabets.ts';
import { decode } from './decode.ts';

// Detectors made for prose see only digits and commas in a table, and a few names are too little for their statistics.
// So each code page is judged by how much the words that it gives look like words of some language.

const MOST_WORDS = 400;
const ASCII_LETTER = 0.04;
const ACCENTED_LETTERS = 0.12;
const FOREIGN_LETTER = 4e-5;
const COMMON_WIDE = 2.5e-3;
const NO_CHARACTER = 1e-9;
/** Each further code page of a language is so much rarer than its first. */
const RARER_PAGE = 8;

/** A code page, and how well it reads some text: the logarithm of a likelihood, good only for comparing. */
export interface Reading {
  encoding: string;
  score: number;
  /** The words that have bytes past ASCII, as it reads them. */
  words: string[];
}

const shares = new Map<Alphabet, Map<string, number>>();
const wideShares = new Map<string, Map<string, number>>();

/** The legacy encodings, the likeliest for this text first. */
export function rankCodePages(sample: Uint8Array): Reading[] {
  const runs = runsIn(sample);
  const wordsIn = (encoding: string): string[] => decode(runs, encoding).split('\n');
  const decoded = new Map<string, string[]>();
  const narrow = Object.values(ALPHABETS).flatMap((alphabet) =>
    alphabet.pages.map((encoding, rank): Reading => {
      const words = once(decoded, encoding, () => wordsIn(encoding));
      const prior = -Math.log(alphabet.rarity * (rank > 0 ? RARER_PAGE : 1) * (encoding === 'macintosh' ? 20 : 1));
      return { encoding, words, score: words.reduce((sum, word) => sum + scoreOf(word, alphabet), prior) };
    }),
  );
  const wide = Object.keys(WIDE_PAGES).map((encoding): Reading => {
    const words = wordsIn(encoding);
    return { encoding, words, score: words.reduce((sum, word) => sum + wideScoreOf(word, encoding), -Math.log(10)) };
  });
  const ranked = [...narrow, ...wide].sort((a, b) => b.score - a.score);
  return ranked.filter(({ encoding }, at) => ranked.findIndex((other) => other.encoding === encoding) === at);
}

/** Each distinct run of letters that has a byte past ASCII, one a line. A name that repeats proves no more than once. */
function runsIn(sample: Uint8Array): Uint8Array {
  // The second byte of a wide character may be any of "@" to "~".
  const runs =
    Buffer.from(sample)
      .toString('latin1')
      .replace(/^\xef\xbb\xbf/, '')
      .match(/[\x40-\x7e\x80-\xff]+/g) ?? [];
  const telling = [...new Set(runs)].filter((run) => /[\x80-\xff]/.test(run));
  return Buffer.from(telling.slice(0, MOST_WORDS).join('\n'), 'latin1');
}

function sharesOf(alphabet: Alphabet): Map<string, number> {
  return once(shares, alphabet, () => {
    const groups = [...alphabet.letters.matchAll(/([^\d\s]+)([\d.]+)/gu)];
    const weights = groups.flatMap(([, letters = '', weight]) =>
      [...letters].map((letter) => ({ letter, weight: Number(weight) })),
    );
    const total = weights.reduce((sum, { weight }) => sum + weight, 0);
    // Only words with accents are judged, so a language must not win for having many accents.
    const share = isLatin(alphabet) ? ACCENTED_LETTERS : 1;
    return new Map(weights.map(({ letter, weight }) => [letter, (weight / total) * share]));
  });
}

/** Turkish has a dotted capital I, whose lower case would be two characters. */
const lower = (text: string): string => text.replace(/[^İ]+/g, (run) => run.toLowerCase());
const isLetter = (character = ''): boolean => /[\p{L}\p{M}]/u.test(character) && !SIGNS.test(character);
const isLatin = ({ letters }: Alphabet): boolean => /^\p{Script=Latin}/u.test(letters);
const isVowel = (letter: string): boolean => letter === 'İ' || VOWELS.test(letter);

function scoreOf(run: string, alphabet: Alphabet): number {
  const known = sharesOf(alphabet);
  const inLatin = isLatin(alphabet);
  const hasVowels = inLatin || VOWELS.test(alphabet.letters[0] ?? '');
  const text = lower(run);
  let score = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    const neighbours = [text.charAt(at - 1), text.charAt(at + 1)].filter(isLetter);
    if (character < '\x80') {
      const isBesideOtherScript = !inLatin && isLetter(character) && neighbours.some((other) => other >= '\x80');
      score += Math.log(isBesideOtherScript ? 2e-4 : ASCII_LETTER);
    } else if (!isLetter(character)) score += Math.log(signShare(character, text.charAt(at - 1), text.charAt(at + 1)));
    else {
      score += Math.log(known.get(character) ?? FOREIGN_LETTER);
      for (const other of hasVowels ? neighbours : [])
        score += Math.log(isVowel(other) === isVowel(character) ? 0.55 : 1.3);
      if (inLatin && neighbours.filter((other) => other >= '\x80').length === 2) score += Math.log(0.3);
    }
  }
  for (const word of run.match(/[\p{L}\p{M}]+/gu) ?? []) score += Math.log(shapeOf(word, hasVowels));
  return score;
}

function signShare(sign: string, before: string, after: string): number {
  if (/[\p{Cc}\p{Co}\uFFFD]/u.test(sign)) return NO_CHARACTER;
  if (!SIGNS.test(sign)) return 3e-6;
  if (/[’´–—·\u00a0\u00ad]/.test(sign)) return 1e-3;
  const opens = /[«‘‚“„¡¿µ°]/.test(sign);
  // "m³" is a unit, but "Bia³" is no word.
  const closes = /[»”“‘…®™ºª°،؛؟]/.test(sign) || (/[²³]/.test(sign) && before === 'm');
  if (isLetter(before) && isLetter(after)) return 3e-6;
  return (isLetter(before) && !closes) || (isLetter(after) && !opens) ? 2e-5 : 4e-3;
}

/** How much less likely a word is for its capitals and its spelling. */
function shapeOf(word: string, hasVowels: boolean): number {
  if (!/\P{ASCII}/u.test(word)) return 1;
  const plain = lower(word);
  const isCapitals = word.length > 1 && !/\p{Ll}/u.test(word.replaceAll('ß', '')) && /\p{Lu}/u.test(word);
  let share = isCapitals
    ? 0.5
    : 0.02 ** (word.replaceAll('ß', '').match(/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/gu)?.length ?? 0);
  // Greek capitals have no accents, and no final sigma.
  const rules = isCapitals ? UNLIKE_A_WORD.slice(1) : UNLIKE_A_WORD;
  for (const rule of rules) if (rule.test(plain)) share *= 0.02;
  if (hasVowels && word.length > 3 && ![...plain].some(isVowel)) share *= 0.05;
  return word.length === 1 ? share * 0.3 : share;
}

function wideScoreOf(run: string, encoding: string): number {
  const known = once(wideShares, encoding, () => {
    const pairs = (WIDE_PAGES[encoding] ?? []).flatMap(([first, last, share]) => {
      const seconds = encoding === 'shift_jis' || encoding === 'big5' ? 0x40 : 0xa1;
      const bytes: number[] = [];
      for (let lead = first; lead <= last; lead++)
        for (let second = seconds; second < 0xff; second++) bytes.push(lead, second, 10);
      return [...decode(Uint8Array.from(bytes), encoding)].map((character): [string, number] => [character, share]);
    });
    return new Map([
      ...pairs,
      ...Array.from(WIDE_COMMON[encoding] ?? '', (character): [string, number] => [character, COMMON_WIDE]),
    ]);
  });
  let score = Math.log(0.03) * (run.match(/[a-z]\P{ASCII}|\P{ASCII}[a-z]/giu)?.length ?? 0);
  for (const character of run) {
    if (character < '\x80') score += Math.log(ASCII_LETTER);
    else score += Math.log(/[\uFFFD\p{Co}\p{Cc}]/u.test(character) ? NO_CHARACTER : (known.get(character) ?? 4e-6));
  }
  return score;
}
