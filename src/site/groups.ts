import { compareText, fold } from '../base/text.ts';
import type { Listing } from '../model/portal.ts';
import { groupPath } from '../output/site-paths.ts';

export type GroupKind = 'owners' | 'keywords';

/** The packages of one owner, or with one keyword. */
export interface Group {
  name: string;
  path: string;
  listings: Listing[];
}

/** A link in a row of small ones. */
export interface Chip {
  name: string;
  path: string;
  count?: number;
}

/** The largest first. */
export function groupsOf(listings: Listing[], kind: GroupKind): Group[] {
  const groups = new Map<string, Group>();
  const paths = new Map<string, string>();
  for (const listing of listings) {
    for (const name of kind === 'keywords' ? listing.keywords : listing.owner ? [listing.owner] : []) {
      const path = paths.get(name) ?? groupPath(kind, name);
      const group = groups.get(path) ?? { name, path, listings: [] };
      if (group.listings.at(-1) !== listing) group.listings.push(listing);
      paths.set(name, path);
      groups.set(path, group);
    }
  }
  // A keyword that only an older version has still needs its page, since that version links to it.
  for (const group of groups.values())
    if (group.listings.some(({ newest }) => newest)) group.listings = group.listings.filter(({ newest }) => newest);
  return [...groups.values()].sort(
    (a, b) => b.listings.length - a.listings.length || compareText(fold(a.name), fold(b.name)),
  );
}

export function chipOf({ name, path, listings }: Group): Chip {
  return { name, path, count: listings.length };
}
