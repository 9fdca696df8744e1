import { compact } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import { digest, now } from '../base/product.ts';
import { identityOf } from '../base/secrets.ts';
import type { History, HistoryChange, PackageState, ResourceState } from '../model/history.ts';
import type { Package } from '../model/package.ts';
import type { Part } from '../source/copy.ts';
import { missedDay } from './frequency.ts';
import { type Comparer, resourceChange, type UndatedChange } from './resource-change.ts';

/** The newest are kept. */
export const MOST_CHANGES = { ofPackage: 100, inAll: 20_000 };

/** A row of today's catalog. */
export interface CatalogRow {
  slug: string;
  /** Its `url`, and then those of the catalogs that lead to it. */
  urls: string[];
  isRead: boolean;
}

interface Compared {
  resources?: ResourceState[];
  findings: UndatedChange[];
}

const rowOf = (url: string): string => digest(identityOf(url)).slice(0, 12);

/** A server's bad day says nothing of how good a package is. */
function isStatusKnown({ findings, resources, source, status }: Package): boolean {
  if (status === 'unavailable') return !isUrl(source) && !/^(?:doi:|10\.|(?:www\.)?git|[\w-]+$)/.test(source);
  const isOutage = ({ code, message, resource }: (typeof findings.list)[number]): boolean =>
    /could not be fetched|was not fetched|still being prepared|time to download|error message from a server/.test(
      message,
    ) ||
    (code === 'stale-copy' &&
      (resource !== undefined || resources.length === 0 || !message.includes('no longer parses'))) ||
    code === 'cache-used';
  return !findings.list.some(isOutage);
}

/** Compares each package of a build with what the history last saw of it. */
export class Recorder {
  readonly #last: History | undefined;
  readonly #comparer: Comparer;
  readonly #today = now().toISOString().slice(0, 10);
  readonly #catalogRows: Map<string, CatalogRow>;
  /** By today's slug. */
  readonly #before = new Map<string, PackageState>();
  readonly #past: Map<string, HistoryChange[]>;
  readonly #seen = new Map<string, { state: PackageState; changes: HistoryChange[] }>();

  /** A package is known by its row, and failing that by its slug. So its history outlives a new name or a new address. */
  constructor(last: History | undefined, catalogRows: CatalogRow[], comparer: Comparer) {
    this.#last = last;
    this.#comparer = comparer;
    this.#catalogRows = new Map(catalogRows.map((each) => [each.slug, each]));
    const byRow = Map.groupBy(last?.packages ?? [], ({ rows }) => rows[0]);
    for (const { slug, urls } of catalogRows) {
      const same = byRow.get(rowOf(urls[0] ?? '')) ?? [];
      const [state] = same.splice(
        Math.max(
          0,
          same.findIndex((each) => each.slug === slug),
        ),
        1,
      );
      if (state) this.#before.set(slug, state);
    }
    const unmatched = new Map([...byRow.values()].flat().map((state) => [state.slug, state]));
    for (const { slug, isRead } of catalogRows) {
      const state = unmatched.get(slug);
      if (state && isRead && !this.#before.has(slug)) this.#before.set(slug, state);
    }
    const renamed = new Map(
      [...this.#before]
        .filter(([slug]) => this.#catalogRows.get(slug)?.isRead)
        .map(([slug, state]) => [state.slug, slug]),
    );
    this.#past = Map.groupBy(
      (last?.changes ?? []).map((change) => ({ ...change, package: renamed.get(change.package) ?? change.package })),
      (change) => change.package,
    );
  }

  /** The package with its history, and with the date of its last change unless it declares a later one. */
  async record(model: Package, parts: (Part[] | undefined)[]): Promise<Package> {
    const { slug, status, descriptor } = model;
    const before = this.#before.get(slug);
    const rows = this.#catalogRows.get(slug)?.urls.map(rowOf) ?? [];
    const isRead = status !== 'unavailable';
    const isCurrent = isRead && (model.staleSince === undefined || !before?.resources);
    const { resources, findings }: Compared = isCurrent
      ? await this.#compare(model, parts, before?.resources)
      : { resources: before?.resources, findings: [] };
    const statusAfter = isStatusKnown(model) ? status : before?.status;
    if (before?.status && statusAfter !== before.status)
      findings.push({ kind: 'status', statusBefore: before.status, statusAfter });
    const changed = findings.some(({ kind }) => kind !== 'status') ? this.#today : before?.changed;
    if (isRead && !before?.resources && this.#isNews(before, rows)) findings.push({ kind: 'package-added' });
    const since = before?.since ?? this.#today;
    const state = compact({
      slug: isRead ? slug : (before?.slug ?? slug),
      rows,
      since,
      changed,
      status: statusAfter,
      resources,
    });
    const changes = findings.map((finding) => this.#dated(state.slug, finding));
    this.#seen.set(slug, { state, changes });

    const modified = changed !== undefined && changed > (model.modified ?? '') ? changed : model.modified;
    const dueBy = descriptor && missedDay(descriptor, modified ?? since, this.#today);
    const shown = [...changes, ...(this.#past.get(state.slug) ?? [])].slice(0, MOST_CHANGES.ofPackage);
    return compact({ ...model, modified, history: compact({ since, changes: shown, dueBy }) });
  }

  /** What was listed at the start, but could not be read then, is not new when it can. */
  #isNews(before: PackageState | undefined, rows: string[]): boolean {
    const last = this.#last;
    if (!last) return false;
    const waiting =
      before ??
      [...this.#before.values(), ...last.packages].find(
        (state) => !state.resources && rows.includes(state.rows[0] ?? ''),
      );
    return waiting?.since !== last.since;
  }

  async #compare(
    model: Package,
    parts: (Part[] | undefined)[],
    before: ResourceState[] | undefined,
  ): Promise<Compared> {
    const earlier = Map.groupBy(before ?? [], ({ name }) => name);
    const compared = await Promise.all(
      model.resources.map(async (resource, at) => {
        const old = earlier.get(resource.name)?.shift();
        const { state, change } = await resourceChange(resource, parts[at], old, this.#comparer);
        const added: UndatedChange = compact({
          kind: 'resource-added',
          resource: resource.name,
          rowsAfter: state.table?.rows,
        });
        return { state, change: before && !old ? added : change };
      }),
    );
    const removed = [...earlier.values()]
      .flat()
      .map(
        ({ name, table }): UndatedChange =>
          compact({ kind: 'resource-removed', resource: name, rowsBefore: table?.rows, breaking: true }),
      );
    return {
      resources: compared.map(({ state }) => state),
      findings: [...compared.flatMap(({ change }) => change ?? []), ...removed],
    };
  }

  #dated(slug: string, finding: UndatedChange): HistoryChange {
    return { date: this.#today, package: slug, ...finding, revision: (this.#last?.revision ?? 0) + 1 };
  }

  /** `partial` has the `url` of each catalog that was not seen whole today. */
  finish(partial: string[]): History {
    const last = this.#last;
    const catalogRows = [...this.#catalogRows.values()];
    const down = new Set(
      [...partial, ...catalogRows.flatMap(({ urls, isRead }) => (isRead ? [] : urls.slice(0, 1)))].map(rowOf),
    );
    const matched = new Set(this.#before.values());
    const missing = (last?.packages ?? []).filter((state) => !matched.has(state));
    const hidden = missing.filter(({ rows }) => rows.some((row) => down.has(row)));
    const removed = missing.filter((state) => state.resources && !hidden.includes(state));
    // A catalog that is down today stands in the list as a package that cannot be read.
    const standsForHidden = new Set(hidden.flatMap(({ rows }) => rows.slice(1)));
    const seen = catalogRows
      .flatMap(({ slug }) => this.#seen.get(slug) ?? [])
      .filter(({ state }) => state.resources || !standsForHidden.has(state.rows[0] ?? ''));
    const packages = [...seen.map(({ state }) => state), ...hidden];
    const news = [
      ...seen.flatMap(({ changes }) => changes),
      ...removed.map(({ slug }) => this.#dated(slug, { kind: 'package-removed', breaking: true })),
    ];
    if (last && news.length === 0 && JSON.stringify(packages) === JSON.stringify(last.packages)) return last;
    const past = [...this.#past.values()].flat().sort((a, b) => b.revision - a.revision);
    const counts = new Map<string, number>();
    const changes = [...news, ...past].filter((change) => {
      counts.set(change.package, (counts.get(change.package) ?? 0) + 1);
      return (counts.get(change.package) ?? 0) <= MOST_CHANGES.ofPackage;
    });
    return {
      historyVersion: 1,
      since: last?.since ?? this.#today,
      revision: (last?.revision ?? 0) + 1,
      changes: changes.slice(0, MOST_CHANGES.inAll),
      packages,
    };
  }
}
