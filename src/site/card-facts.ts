import { slugify } from '../base/slugs.ts';
import type { Translate } from '../language/translate.ts';
import type { Listing } from '../model/portal.ts';
import type { Years } from '../model/table.ts';

/** The facts under a package in a list or among search results. */
export function cardFacts(
  {
    resources,
    rows,
    formats,
    licences,
    version,
    modified,
    years,
  }: Pick<Listing, 'rows' | 'formats' | 'licences' | 'version' | 'modified' | 'years'> & { resources: unknown[] },
  t: Translate,
): string[] {
  const facts = [
    resources.length > 0 && t('count.resources', { n: resources.length }),
    rows > 0 && t('count.rows', { n: rows }),
    years && yearsText(years),
    formats.slice(0, 3).join(', ').toUpperCase(),
    licences[0],
    version && `v${version.replace(/^v/, '')}`,
    modified,
  ];
  return facts.filter((fact): fact is string => !!fact);
}

/** What stands over a card's title. A name that is only the title in other letters would say nothing. */
export function cardLabel({ owner, name, title }: Pick<Listing, 'owner' | 'name' | 'title'>): string {
  return [owner, name !== slugify(title, '') && name].filter(Boolean).join(' / ');
}

export function yearsText([first, last]: Years): string {
  return first === last ? String(first) : `${first}–${last}`;
}
