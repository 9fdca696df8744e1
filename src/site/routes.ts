import { groupPath, packagePath } from '../base/site-paths.ts';
import { compareText, fold } from '../base/text.ts';
import type { HistoryChange } from '../model/history.ts';
import type { ContentPage, Listing, Portal, SharedSchema } from '../model/portal.ts';
import { SQL_PATH } from './browser-files.ts';
import { byNeed, QUALITY_PAGE_SIZE, type QualitySummary, qualitySummary } from './quality.ts';

export type GroupKind = 'owners' | 'keywords';

/** The packages of one owner, or with one keyword. */
export interface Group {
  name: string;
  path: string;
  listings: Listing[];
}

/** One page of a long list. The first is at `first`, and the others are numbered under `later`. */
export interface Paging {
  first: string;
  later: string;
  current: number;
  count: number;
}

export function pagePath({ first, later }: Pick<Paging, 'first' | 'later'>, at: number): string {
  return at === 0 ? first : `${later}${at + 1}/`;
}

function paged<T>(
  all: T[],
  size: number,
  first: string,
  later = first,
): { path: string; paging: Paging; items: T[] }[] {
  const count = Math.max(1, Math.ceil(all.length / size));
  return Array.from({ length: count }, (_, current) => ({
    path: pagePath({ first, later }, current),
    paging: { first, later, current, count },
    items: all.slice(current * size, (current + 1) * size),
  }));
}

export interface QualityRoute {
  kind: 'quality';
  listings: Listing[];
  paging: Paging;
  /** On the first page. */
  summary?: QualitySummary;
}

export interface HistoryRoute {
  kind: 'history';
  since: string;
  changes: HistoryChange[];
  paging: Paging;
  /** The owner's own page of that address. */
  intro?: ContentPage;
}

export interface ListRoute {
  kind: 'list';
  group?: { kind: GroupKind; name: string };
  listings: Listing[];
  total: number;
  paging: Paging;
}

export type Route = { path: string } & (
  | { kind: 'home' | 'search' | 'sql' | 'missing' }
  | QualityRoute
  | HistoryRoute
  | ListRoute
  | { kind: 'groups'; of: GroupKind }
  | { kind: 'package'; key: string }
  | { kind: 'resource'; key: string; position: number }
  | { kind: 'schema'; schema: SharedSchema }
  | { kind: 'content'; page: ContentPage }
);

/** Top-level names that a page from content/ may not take. */
export const RESERVED = [
  'packages',
  'list',
  'owners',
  'keywords',
  'schemas',
  'search',
  'quality',
  'assets',
  'pagefind',
  '404',
];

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

/** The file that a page is written to. */
export function pageFile({ path }: Route): string {
  return path === '404' ? '404.html' : `${path}index.html`;
}

/** Every page of a portal. */
export function routesOf(portal: Portal): Route[] {
  return [...portalRoutes(portal), ...portal.listings.flatMap(packageRoutes)];
}

/** A package's page, and those of its resources. */
export function packageRoutes({ slug, key, resources }: Listing): Route[] {
  return [
    { kind: 'package', path: packagePath(slug), key },
    ...resources.map(
      (resource, position): Route => ({ kind: 'resource', path: packagePath(slug, resource), key, position }),
    ),
  ];
}

/** The pages that belong to no one package. */
export function portalRoutes({ listings, schemas, pages, config, history }: Portal): Route[] {
  const paginate = (all: Listing[], first: string, later: string, group?: ListRoute['group']): Route[] =>
    paged(all, config.pageSize, first, later).map(({ items, ...place }) => ({
      kind: 'list',
      ...place,
      group,
      total: all.length,
      listings: items,
    }));
  const quality = paged(byNeed(listings), QUALITY_PAGE_SIZE, 'quality/').map(
    ({ items, ...place }, at): Route => ({
      kind: 'quality',
      ...place,
      listings: items,
      summary: at === 0 ? qualitySummary(listings) : undefined,
    }),
  );
  const grouped = (['owners', 'keywords'] as const).flatMap((kind): Route[] => {
    const groups = groupsOf(listings, kind);
    const lists = groups.flatMap(({ name, path, listings: members }) => paginate(members, path, path, { kind, name }));
    return groups.length === 0 ? [] : [{ kind: 'groups', path: `${kind}/`, of: kind }, ...lists];
  });
  const changes = (history ? paged(history.changes, 100, 'changes/') : []).map(
    ({ items, ...place }): Route => ({
      kind: 'history',
      ...place,
      since: history?.since ?? '',
      changes: items,
      intro: pages.find(({ path }) => path === place.path),
    }),
  );
  const taken = new Set(['', ...changes.map(({ path }) => path)]);
  return [
    { kind: 'home', path: '' },
    { kind: 'search', path: 'search/' },
    ...(listings.some(({ hasTables }) => hasTables) ? [{ kind: 'sql' as const, path: SQL_PATH }] : []),
    ...quality,
    { kind: 'missing', path: '404' },
    // Later pages are not under packages/, where a package could have their name.
    ...paginate(
      listings.filter(({ newest }) => newest),
      'packages/',
      'list/',
    ),
    ...grouped,
    ...changes,
    ...pages.filter(({ path }) => !taken.has(path)).map((page): Route => ({ kind: 'content', path: page.path, page })),
    ...schemas.map((schema): Route => ({ kind: 'schema', path: `schemas/${schema.slug}/`, schema })),
  ];
}
