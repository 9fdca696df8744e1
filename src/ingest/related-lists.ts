import { compact } from '../base/json.ts';
import type { KeyLink, LongList, Package, Resource } from '../model/package.ts';
import type { RelatedList } from '../model/portal.ts';
import type { LoadedPackage } from './load-package.ts';
import type { Relations } from './relations.ts';

// A package's page lists only so many others, so that it does not grow with the catalog.

const MOST_LISTED = 20;
const NEWEST_LISTED = 10;
const NEIGHBOURS_LISTED = 3;

/** The lists that need pages of their own. */
export function relatedListsOf(packages: LoadedPackage[], relations: Relations): RelatedList[] {
  const families = new Set(packages.map((each) => relations.index.versionsOf(each)));
  const lists = [...[...families].map(versionList), ...packages.map((each) => userList(each, relations))];
  return lists.filter((list) => list !== undefined);
}

export function listedVersions(loaded: LoadedPackage, relations: Relations): Pick<Package, 'versions' | 'allVersions'> {
  const family = relations.index.versionsOf(loaded);
  if (family.length === 1) return { versions: [] };
  const own = family.indexOf(loaded);
  const isListed = (at: number): boolean =>
    family.length <= MOST_LISTED || at < NEWEST_LISTED || Math.abs(at - own) <= NEIGHBOURS_LISTED;
  return {
    versions: family.filter((_, at) => isListed(at)).map(({ slug, version }) => compact({ slug, version })),
    allVersions: linkTo(versionList(family)),
  };
}

export function listedUsers(loaded: LoadedPackage, relations: Relations): Pick<Package, 'usedBy' | 'allUsers'> {
  const users = [...(relations.usedBy.get(loaded) ?? [])];
  return {
    usedBy: users.slice(0, MOST_LISTED).map(({ slug, metadata }) => ({ slug, title: metadata.title })),
    allUsers: linkTo(userList(loaded, relations)),
  };
}

export function listedReferences(
  all: KeyLink[],
  { slug }: LoadedPackage,
): Pick<Resource, 'referencedBy' | 'unlistedReferences'> {
  const unlisted = new Set(all.filter(({ other }) => other.slug !== slug).slice(MOST_LISTED));
  return { referencedBy: all.filter((link) => !unlisted.has(link)), unlistedReferences: unlisted.size || undefined };
}

function versionList(family: LoadedPackage[]): RelatedList | undefined {
  const [newest, oldest] = [family[0], family.at(-1)];
  if (!newest || !oldest || family.length <= MOST_LISTED) return undefined;
  // Named for the oldest, so that a new version does not move it.
  const path = `list/versions/${oldest.slug}/`;
  return { kind: 'versions', path, title: newest.metadata.title, slugs: family.map(({ slug }) => slug) };
}

function userList(loaded: LoadedPackage, relations: Relations): RelatedList | undefined {
  const users = relations.usedBy.get(loaded);
  if (!users || users.size <= MOST_LISTED) return undefined;
  const path = `list/users/${loaded.slug}/`;
  return { kind: 'users', path, title: loaded.metadata.title, slugs: [...users].map(({ slug }) => slug) };
}

function linkTo(list: RelatedList | undefined): LongList | undefined {
  return list && { path: list.path, total: list.slugs.length };
}
