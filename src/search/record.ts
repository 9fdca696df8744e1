import { fieldsOf } from '../fields/fields.ts';
import { typeset } from '../fields/units.ts';
import { plainText } from '../markdown/text.ts';
import type { Package } from '../model/package.ts';
import type { ContentPage, Listing } from '../model/portal.ts';
import { type Facet, wordsOf } from './card.ts';
import { indexTerms, queryTerms } from './terms.ts';

/** A word counts for ranking this many times at most. More repeats only slow the indexer. */
const MOST_REPEATS = 2;
const LONGEST_README = 200_000;

/** The words by which a package or page is found, each list joined by spaces. */
export interface SearchRecord {
  title: string;
  /** Its name and keywords, which count for more than the rest. */
  lead: string;
  content: string;
  /** The words that have accents, as they are written. */
  spellings: string[];
}

/** All that is said of a package in sentences. */
export function proseOf({ description, readme, resources }: Package): string {
  const texts = [description, readme?.slice(0, LONGEST_README), ...resources.map((resource) => resource.description)];
  return texts.flatMap((text) => (text ? plainText(text) : [])).join(' ');
}

/** One record for each package, so that results are grouped and facets count packages. */
export function recordOf(model: Package): SearchRecord {
  const lead = [model.name, ...model.keywords].join(' ');
  const texts = [
    model.declaredName,
    model.owner,
    model.doi,
    ...model.resources.flatMap(({ name, title }) => [name, title]),
    ...model.resources.flatMap(fieldsOf).flatMap((field) => [field.name, wordsOf(field)]),
    proseOf(model),
  ];
  return recordFrom(model.title, lead, texts.filter(Boolean).join(' '));
}

export function pageRecordOf({ title, markdown }: ContentPage): SearchRecord {
  return recordFrom(title, '', plainText(markdown));
}

function recordFrom(title: string, lead: string, rest: string): SearchRecord {
  const text = `${title} ${lead} ${rest}`;
  const counts = new Map<string, number>();
  const terms = indexTerms(text).filter((term) => {
    const count = (counts.get(term) ?? 0) + 1;
    counts.set(term, count);
    return count <= MOST_REPEATS;
  });
  const accented = /[\x80-\uffff]/.test(text)
    ? (text.match(/[\p{Script=Latin}\p{Script=Greek}\p{M}]{4,40}/gu) ?? [])
    : [];
  const spellings = [...new Set(accented.map((word) => word.toLowerCase()))].filter(
    (word) => queryTerms(word)[0] !== word,
  );
  return { title: indexTerms(title).join(' '), lead: indexTerms(lead).join(' '), content: terms.join(' '), spellings };
}

export function facetsOf(model: Package, listing: Listing): Record<Facet, string[]> {
  const units = model.resources
    .flatMap(fieldsOf)
    .flatMap(({ unit }) => (unit?.text ? typeset(unit.text).slice(0, 60) : []));
  return {
    owner: model.owner ? [model.owner] : [],
    keyword: model.keywords.map((word) => word.toLowerCase()),
    licence: listing.licences,
    format: listing.formats,
    status: [model.status],
    unit: [...new Set(units)],
  };
}

/** The language that Pagefind stems by. Scripts without spaces are cut up by us, and must be left alone by it. */
export function indexLanguage(tag: string): string {
  const language = tag.toLowerCase().split('-')[0] ?? 'en';
  return ['ja', 'zh', 'ko', 'th'].includes(language) ? 'en' : language;
}
