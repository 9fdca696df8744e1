import { own } from '../base/json.ts';
import type { HistoryChange } from '../model/history.ts';
import type { ContentPage, Listing, Portal, RelatedList, SharedSchema } from '../model/portal.ts';
import { packagePath } from '../output/site-paths.ts';
import { SQL_PATH } from './browser-files.ts';
import { type Chip, chipOf, type GroupKind, groupsOf } from './groups.ts';
import { fieldPaging, type Paged, type Paging, paged, pagePath } from './paging.ts';
import { byNeed, QUALITY_PAGE_SIZE, type QualitySummary, qualitySummary } from './quality.ts';

const CHIPS_PER_PAGE = 300;
const CHANGES_PER_PAGE = 100;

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
  related?: Pick<RelatedList, 'kind' | 'title'>;
  listings: Listing[];
  total: number;
  paging: Paging;
}

export interface GroupsRoute {
  kind: 'groups';
  of: GroupKind;
  groups: Chip[];
  paging: Paging;
}

export interface SchemaRoute {
  kind: 'schema';
  /** With the users that this page lists. */
  shared: SharedSchema;
  total: number;
  paging: Paging;
}

export type Route = { path: string } & (
  | { kind: 'home' | 'search' | 'sql' | 'missing' }
  | QualityRoute
  | HistoryRoute
  | ListRoute
  | GroupsRoute
  | SchemaRoute
  | { kind: 'package'; key: string }
  | { kind: 'resource'; key: string; position: number }
  | { kind: 'fields'; key: string; position: number; paging: Paging }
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

/** The file that a page is written to. */
export function pageFile({ path }: Route): string {
  return path === '404' ? '404.html' : `${path}index.html`;
}

/** Every page of a portal. */
export function routesOf(portal: Portal): Route[] {
  return [...portalRoutes(portal), ...portal.listings.flatMap(packageRoutes)];
}

/** A package's page, and those of its resources. */
export function packageRoutes({ slug, key, resources, manyFields = {} }: Listing): Route[] {
  const resourceRoutes = (resource: string, position: number): Route[] => {
    const path = packagePath(slug, resource);
    const later = fieldPaging(path, own(manyFields, resource) ?? 0).slice(1);
    return [
      { kind: 'resource', path, key, position },
      ...later.map(
        (paging): Route => ({ kind: 'fields', path: pagePath(paging, paging.current), key, position, paging }),
      ),
    ];
  };
  return [{ kind: 'package', path: packagePath(slug), key }, ...resources.flatMap(resourceRoutes)];
}

/** The pages that belong to no one package. */
export function portalRoutes(portal: Portal): Route[] {
  const { listings, pages, schemas, config } = portal;
  const changes = historyRoutes(portal);
  const taken = new Set(['', ...changes.map(({ path }) => path)]);
  const newest = listings.filter((listing) => listing.newest);
  return [
    { kind: 'home', path: '' },
    { kind: 'search', path: 'search/' },
    ...(listings.some(({ hasTables }) => hasTables) ? [{ kind: 'sql' as const, path: SQL_PATH }] : []),
    ...qualityRoutes(listings),
    { kind: 'missing', path: '404' },
    // Later pages are not under packages/, where a package could have their name.
    ...listRoutes(paged(newest, config.pageSize, 'packages/', 'list/'), { total: newest.length }),
    ...groupRoutes(portal, 'owners'),
    ...groupRoutes(portal, 'keywords'),
    ...relatedRoutes(portal),
    ...changes,
    ...pages.filter(({ path }) => !taken.has(path)).map((page): Route => ({ kind: 'content', path: page.path, page })),
    ...schemas.flatMap(schemaRoutes),
  ];
}

function listRoutes(pages: Paged<Listing>[], about: Pick<ListRoute, 'group' | 'related' | 'total'>): Route[] {
  return pages.map(({ items, ...place }) => ({ kind: 'list', ...place, ...about, listings: items }));
}

function qualityRoutes(listings: Listing[]): Route[] {
  return paged(byNeed(listings), QUALITY_PAGE_SIZE, 'quality/').map(({ items, ...place }, at) => ({
    kind: 'quality',
    ...place,
    listings: items,
    summary: at === 0 ? qualitySummary(listings) : undefined,
  }));
}

function groupRoutes({ listings, config }: Portal, kind: GroupKind): Route[] {
  const groups = groupsOf(listings, kind);
  if (groups.length === 0) return [];
  const index = paged(groups.map(chipOf), CHIPS_PER_PAGE, `${kind}/`, `list/${kind}/`);
  return [
    ...index.map(({ items, ...place }): Route => ({ kind: 'groups', ...place, of: kind, groups: items })),
    ...groups.flatMap(({ name, path, listings: members }) =>
      listRoutes(paged(members, config.pageSize, path), { group: { kind, name }, total: members.length }),
    ),
  ];
}

function relatedRoutes({ listings, relatedLists, config }: Portal): Route[] {
  const bySlug = new Map(listings.map((listing) => [listing.slug, listing]));
  return relatedLists.flatMap(({ kind, title, path, slugs }) => {
    const members = slugs.flatMap((slug) => bySlug.get(slug) ?? []);
    return listRoutes(paged(members, config.pageSize, path), { related: { kind, title }, total: members.length });
  });
}

function historyRoutes({ history, pages }: Portal): Route[] {
  if (!history) return [];
  return paged(history.changes, CHANGES_PER_PAGE, 'changes/').map(({ items, ...place }) => ({
    kind: 'history',
    ...place,
    since: history.since,
    changes: items,
    intro: pages.find(({ path }) => path === place.path),
  }));
}

function schemaRoutes(shared: SharedSchema): Route[] {
  return paged(shared.users, CHIPS_PER_PAGE, `schemas/${shared.slug}/`).map(({ items, ...place }) => ({
    kind: 'schema',
    ...place,
    shared: { ...shared, users: items },
    total: shared.users.length,
  }));
}
