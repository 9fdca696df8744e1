import { compact } from '../base/json.ts';
import type { Status } from '../model/finding.ts';
import { indexTerms, matches, queryTerms } from '../search/terms.ts';
import type { Listed } from './client.ts';

export interface SearchResult {
  /** What to pass to `install` and the other commands. */
  name: string;
  slug: string;
  title: string;
  summary: string;
  owner?: string;
  version?: string;
  status: Status;
  /** The fields whose names match. */
  fields: { resource: string; field: string }[];
}

/** The newest version of each package that has all the words, best first. Without words, all of them. */
export function searchIn({ entries, index }: Listed, query: string): SearchResult[] {
  const terms = queryTerms(query);
  if (terms.length === 0 && query.trim() !== '') return [];
  const scored = entries
    .filter((entry) => index.versionsOf(entry)[0] === entry)
    .flatMap((entry) => {
      const { slug, name, title, summary, owner, version, status, keywords, resources } = entry;
      // From the most telling to the least.
      const texts = [
        [name, title],
        [owner, entry.id, ...keywords],
        resources.flatMap((each) => [each.name, ...each.fields]),
        [summary, ...resources.map(({ text }) => text)],
      ].map((words) => indexTerms(words.join(' ')));
      const ranks = terms.map((term) => texts.findIndex((words) => matches(term, words)));
      if (ranks.includes(-1)) return [];
      const fields = resources.flatMap((resource) =>
        resource.fields
          .filter((field) => terms.some((term) => matches(term, indexTerms(field))))
          .map((field) => ({ resource: resource.name, field })),
      );
      return [
        {
          rank: ranks.reduce((sum, rank) => sum + rank, 0),
          result: compact({ name: index.shortName(entry), slug, title, summary, owner, version, status, fields }),
        },
      ];
    });
  return scored.sort((a, b) => a.rank - b.rank).map(({ result }) => result);
}
