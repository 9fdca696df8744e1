import type { CustomRecord } from 'pagefind';
import { fieldsOf } from '../base/fields.ts';
import { plainText } from '../base/markdown-text.ts';
import { packagePath } from '../base/site-paths.ts';
import { fold } from '../base/text.ts';
import { typeset } from '../base/units.ts';
import type { Package } from '../model/package.ts';
import type { Listing } from '../model/portal.ts';
import { type Facet, wordsOf } from './card.ts';
import { indexTerms } from './terms.ts';

/** A word counts for ranking this many times at most. More repeats only slow the indexer. */
const MOST_REPEATS = 2;

/** One record for each package, so that results are grouped and facets count packages. */
export function recordOf(model: Package, listing: Listing, language: string): CustomRecord {
  const fields = model.resources.flatMap(fieldsOf);
  const texts = [
    model.title,
    model.name,
    model.declaredName,
    model.owner,
    model.doi,
    ...model.keywords,
    plainText(model.description ?? ''),
    ...model.resources.flatMap(({ name, title, description }) => [name, title, description]),
    ...fields.flatMap((field) => [field.name, wordsOf(field)]),
    plainText(model.readme?.slice(0, 200_000) ?? ''),
  ];
  const counts = new Map<string, number>();
  const terms = indexTerms(texts.filter(Boolean).join(' ')).filter(
    (term) => (counts.set(term, (counts.get(term) ?? 0) + 1).get(term) ?? 0) <= MOST_REPEATS,
  );
  const facets: Record<Facet, string[]> = {
    owner: model.owner ? [model.owner] : [],
    keyword: model.keywords.map((word) => word.toLowerCase()),
    licence: listing.licences,
    format: listing.formats,
    status: [model.status],
    unit: fields.flatMap(({ unit }) => (unit?.text ? typeset(unit.text).slice(0, 60) : [])),
  };
  return {
    url: packagePath(model.slug),
    language,
    // Pagefind leaves out a record that has no words.
    content: terms.join(' ') || model.slug,
    meta: { title: indexTerms(model.title).join(' ') },
    filters: Object.fromEntries(
      Object.entries(facets).flatMap(([facet, values]) =>
        values.length > 0 ? [[facet, [...new Set(values.map((value) => value.toWellFormed()))]]] : [],
      ),
    ),
    // The slug breaks ties, and the letter keeps Pagefind from sorting by whatever number it finds.
    sort: Object.fromEntries(
      Object.entries({
        title: fold(model.title).slice(0, 60).toWellFormed(),
        modified: listing.modified ?? '0',
        rows: String(listing.rows).padStart(15, '0'),
      }).map(([name, key]) => [name, `k${key} ${model.slug}`]),
    ),
  };
}

/** The language that Pagefind stems by. Scripts without spaces are cut up by us, and must be left alone by it. */
export function indexLanguage(tag: string): string {
  const language = tag.toLowerCase().split('-')[0] ?? 'en';
  return ['ja', 'zh', 'ko', 'th'].includes(language) ? 'en' : language;
}
