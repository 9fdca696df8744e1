import { fieldAnchors, fieldsOf, innerFieldsOf } from '../base/fields.ts';
import { plainText } from '../base/markdown-text.ts';
import { clip } from '../base/text.ts';
import type { Package } from '../model/package.ts';
import type { Listing } from '../model/portal.ts';
import type { Field } from '../model/schema.ts';

/** In each package's folder. */
export const CARD_FILE = 'search.json';

export const FACETS = ['owner', 'keyword', 'licence', 'format', 'status', 'unit'] as const;
export type Facet = (typeof FACETS)[number];

/** What a search result shows. It is kept out of the index, so that new rows of data do not mean indexing again. */
export interface Card
  extends Pick<
    Listing,
    | 'slug'
    | 'name'
    | 'title'
    | 'summary'
    | 'owner'
    | 'status'
    | 'rows'
    | 'formats'
    | 'licences'
    | 'version'
    | 'modified'
  > {
  resources: { slug: string; name: string; text: string; fields: [name: string, anchor: string, text: string][] }[];
}

/** All that describes a field, but for its name. */
export function wordsOf(field: Field): string {
  return [field.title, field.description, ...innerFieldsOf(field).flatMap((inner) => [inner.name, wordsOf(inner)])]
    .filter(Boolean)
    .join(' ');
}

export function cardOf(
  model: Package,
  { slug, name, title, summary, owner, status, rows, formats, licences, version, modified }: Listing,
): Card {
  const resources = model.resources.map((resource): Card['resources'][number] => {
    const fields = fieldsOf(resource);
    const anchors = fieldAnchors(fields);
    const text = [resource.title !== resource.name && resource.title, resource.description].filter(Boolean).join(' ');
    return {
      slug: resource.slug,
      name: resource.name,
      text: clip(plainText(text), 300),
      fields: fields.map((field, at) => [field.name, anchors[at] as string, clip(wordsOf(field), 300)]),
    };
  });
  return { slug, name, title, summary, owner, status, rows, formats, licences, version, modified, resources };
}
