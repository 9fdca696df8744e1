import { isUrl } from '../base/links.ts';
import { resolveIn, type Scope } from '../source/paths.ts';
import type { Entry } from './entry.ts';
import { locationOf } from './identifier.ts';

/** The URL or absolute path that one of an entry's cells names. */
export function locate(identifier: string, { confinedTo, from }: Entry): string {
  const location = locationOf(identifier, from);
  // A stranger's catalog on this disk stays in its folder, like any package.
  return confinedTo && !isUrl(location) ? resolveIn({ base: from, trusted: 'any' }, identifier) : location;
}

/** The private addresses that an entry's package or catalog at `location` may reach: those that the owner named. */
export function trustAt(entry: Entry, location: string): Scope['trusted'] {
  const { confinedTo, base } = entry;
  if (Array.isArray(confinedTo)) return confinedTo;
  if (!isUrl(location)) return 'any';
  const named = [location, base === undefined || confinedTo ? '' : locate(base, entry)];
  return [...new Set(named.filter(isUrl).map((url) => new URL(url).origin))];
}

/** The scope of a package at `location` whose paths start from `folders`, unless its row names a base. */
export function scopeAt(entry: Entry, location: string, folders: Pick<Scope, 'base' | 'movedTo'>): Scope {
  const trusted = trustAt(entry, location);
  if (entry.base === undefined) return { ...folders, trusted };
  const base = locate(entry.base, entry);
  return { base: isUrl(base) ? base.replace(/\/?$/, '/') : base, trusted };
}
