import type { Listing } from '../model/portal.ts';
import type { Translate } from './translate.ts';

/** The facts under a package in a list or among search results. */
export function cardFacts(
  {
    resources,
    rows,
    formats,
    licences,
    version,
    modified,
  }: Pick<Listing, 'rows' | 'formats' | 'licences' | 'version' | 'modified'> & { resources: unknown[] },
  t: Translate,
): string[] {
  const facts = [
    resources.length > 0 && t('count.resources', { n: resources.length }),
    rows > 0 && t('count.rows', { n: rows }),
    formats.slice(0, 3).join(', ').toUpperCase(),
    licences[0],
    version && `v${version.replace(/^v/, '')}`,
    modified,
  ];
  return facts.filter((fact): fact is string => !!fact);
}
