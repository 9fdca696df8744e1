import { pick } from '../base/json.ts';
import { clip } from '../base/text.ts';
import { columnKeys, fieldAnchors, fieldsOf, innerFieldsOf } from '../fields/fields.ts';
import { plainText } from '../markdown/text.ts';
import type { Package } from '../model/package.ts';
import type { Listing } from '../model/portal.ts';
import type { Field } from '../model/schema.ts';

/** In each package's folder. */
export const CARD_FILE = 'search.json';
/** Beside it, where a package's prose is too long for its card. */
export const PROSE_FILE = 'search-text.json';
const LONGEST_PROSE = 3000;

export const FACETS = ['owner', 'keyword', 'licence', 'format', 'status', 'unit'] as const;
export type Facet = (typeof FACETS)[number];

const FROM_LISTING = [
  'slug',
  'name',
  'title',
  'summary',
  'owner',
  'status',
  'verdict',
  'rows',
  'formats',
  'licences',
  'version',
  'modified',
  'years',
  'keywords',
] as const;

/** What a search result shows. It is kept out of the index, so that new rows of data do not mean indexing again. */
export interface Card extends Pick<Listing, (typeof FROM_LISTING)[number]> {
  doi?: string;
  /** Absent where it is in a file of its own. */
  prose?: string;
  resources: {
    slug: string;
    name: string;
    title: string;
    text: string;
    fields: [name: string, anchor: string, text: string][];
    /** The names by which the explorer's address knows the columns, where those are not the fields'. */
    columns?: string[];
  }[];
}

/** All that describes a field, but for its name. */
export function wordsOf(field: Field): string {
  return [field.title, field.description, ...innerFieldsOf(field).flatMap((inner) => [inner.name, wordsOf(inner)])]
    .filter(Boolean)
    .join(' ');
}

/** The files that show a package among results, by name. */
export function cardFiles(model: Package, listing: Listing, prose: string): Record<string, string> {
  const resources = model.resources.map((resource): Card['resources'][number] => {
    const fields = fieldsOf(resource);
    const anchors = fieldAnchors(fields);
    const columns = columnKeys(resource.table?.columns.map(({ label }) => label) ?? []);
    return {
      slug: resource.slug,
      name: resource.name,
      title: resource.title,
      text: clip(plainText(resource.description ?? ''), 300),
      columns: columns.some((key, at) => key !== fields[at]?.name) ? columns : undefined,
      fields: fields.map((field, at) => [field.name, anchors[at] ?? '', clip(wordsOf(field), 300)]),
    };
  });
  const isLong = prose.length > LONGEST_PROSE;
  const card: Card = { ...pick(listing, FROM_LISTING), doi: model.doi, prose: isLong ? undefined : prose, resources };
  return { [CARD_FILE]: JSON.stringify(card), ...(isLong && { [PROSE_FILE]: JSON.stringify(prose) }) };
}
