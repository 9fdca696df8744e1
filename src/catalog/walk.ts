import { resolve } from 'node:path';
import { Gate, once } from '../base/concurrency.ts';
import { asPackageFault, attempt, ReadError, UsageError } from '../base/errors.ts';
import type { JsonObject } from '../base/json.ts';
import { pastLimit } from '../base/limits.ts';
import { fileNameOf, isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote } from '../base/text.ts';
import { SyntaxFault } from '../descriptor/parse.ts';
import type { StaleCatalog } from '../model/report.ts';
import type { Copy } from '../source/copy.ts';
import { statOf } from '../source/disk.ts';
import type { Sources } from '../source/sources.ts';
import type { Entry } from './entry.ts';
import { locationOf } from './identifier.ts';
import type { LeftOut } from './loose/listing.ts';
import { openEntry } from './open.ts';
import type { OpenPackage } from './open-package.ts';

const OPEN_AT_ONCE = 200;

export interface Walk<T> {
  /** One for each distinct package, in catalog order. */
  packages: T[];
  /** The first source, if it is a catalog. */
  root?: { location: string; descriptor?: JsonObject };
  staleCatalogs: StaleCatalog[];
  /** Of folders of ordinary files. */
  leftOut: LeftOut[];
}

export interface WalkOptions<T> {
  sources: Sources;
  log: Log;
  /** Relative sources start here. */
  folder: string;
  /** A source on the command line that cannot be fetched is a usage error, even if it may be one package. */
  mustExist: boolean;
  /** Holds for each source, as if it were a row. */
  shared?: Partial<Entry>;
  /** Asked first. A package that it knows is not opened. */
  recall?(entry: Entry): { location: string; value: T } | undefined;
  /** Called as soon as each package is open, in no fixed order. */
  visit(entry: Entry, opened: OpenPackage | ReadError): Promise<T>;
}

type Node<T> = { entry: Entry; identity: string; notes?: string[]; leftOut?: LeftOut[] } & (
  | { value: T }
  | { stale?: Copy['stale']; children: Promise<Node<T>>[] }
);

/** Follows sources and the catalogs in them down to packages. */
export async function walkCatalog<T>(
  identifiers: string[],
  { sources, log, folder, mustExist, shared, recall, visit }: WalkOptions<T>,
): Promise<Walk<T>> {
  const gate = new Gate(OPEN_AT_ONCE);
  const walk: Walk<T> = { packages: [], staleCatalogs: [], leftOut: [] };
  const expanded = new Map<string, Promise<Node<T>>[]>();
  let [done, total] = [0, 0];
  let isOnlyRow = false;

  const explore = (entry: Entry, depth: number): Promise<Node<T>> => {
    total++;
    const node = gate.run(async (): Promise<Node<T>> => {
      const known = depth > 0 ? recall?.(entry) : undefined;
      if (known) return { entry, identity: `${known.location} `, value: known.value };
      let opened = await openEntry(entry, sources).catch(asPackageFault);
      if (!(opened instanceof ReadError) && opened.kind === 'catalog' && depth >= sources.limits.maxCatalogDepth) {
        opened = pastLimit('The nesting of catalogs', 'maxCatalogDepth', sources.limits);
      }
      if (opened instanceof ReadError) {
        if (depth === 0) assertMayBePackage(entry, opened, mustExist);
        const location = await attempt(() => locationOf(entry.url, entry.from));
        return {
          entry,
          identity: location instanceof ReadError ? entry.url : location.replace(/\/$/, ''),
          value: await visit(entry, opened),
        };
      }
      if (opened.kind === 'package')
        return {
          entry,
          identity: `${opened.location} ${entry.base ?? ''}`,
          notes: opened.notes,
          leftOut: opened.leftOut,
          value: await visit(entry, opened),
        };
      const { location, entries, notes, descriptor, stale, leftOut } = opened;
      if (entries.length === 0 && depth > 0)
        notes.push(`${quote(entry.url)} is a catalog that lists nothing, so it has no page.`);
      if (depth === 0 && entry.url === identifiers[0]) walk.root = { location, descriptor };
      const { root } = walk;
      // A catalog that only points at a folder leaves the home page to that folder's README.
      if (depth === 1 && root && isOnlyRow && !isUrl(location)) root.descriptor ??= descriptor;
      if (depth === 0) isOnlyRow = entries.length === 1 && entries[0]?.kind === 'catalog';
      // A catalog that is reached again shares its rows, which is also what ends a cycle.
      return {
        entry,
        identity: location,
        notes,
        stale,
        leftOut,
        children: once(expanded, location, () =>
          entries.map((child) => explore({ ...child, via: [entry.url, ...(entry.via ?? [])] }, depth + 1)),
        ),
      };
    });
    // Nodes are awaited in order below, where a failure surfaces. Until then it must not count as unhandled.
    node.then(
      () => log.progress('Reading descriptors', ++done, total),
      () => done++,
    );
    return node;
  };

  const seen = new Set<string>();
  const gather = async (pending: Promise<Node<T>>[]): Promise<void> => {
    for (const each of pending) {
      const node = await each;
      const { url, catalog, line } = node.entry;
      if (seen.has(node.identity)) {
        const where = catalog ? `${fileNameOf(catalog)}${line ? `, line ${line}` : ''}: ` : '';
        log.warn(`${where}${quote(withoutSecrets(url))} is listed already, so this repeat was dropped.`);
        continue;
      }
      seen.add(node.identity);
      for (const note of node.notes ?? []) log.warn(note);
      for (const left of node.leftOut ?? []) walk.leftOut.push(left);
      if ('value' in node) {
        walk.packages.push(node.value);
        continue;
      }
      if (node.stale) {
        log.warn(`${node.stale.reason} The catalog's last good copy, of ${node.stale.date}, was used.`);
        walk.staleCatalogs.push({ source: url, ...node.stale });
      }
      await gather(node.children);
    }
  };
  await gather(identifiers.map((url) => explore({ ...shared, url, from: folder }, 0)));
  return walk;
}

/** A bad package gets a page or a report. A bad catalog, or a path that is not there, stops the command. */
function assertMayBePackage({ url, from }: Entry, error: ReadError, mustExist: boolean): void {
  const name = fileNameOf(url);
  const isRemote = isUrl(url) || /^(?:(?:www\.)?git(?:hub|lab)\.com\/|doi:|10\.\d{4,9}\/)/.test(url);
  const stats = isRemote ? undefined : statOf(resolve(from, url));
  if (url === 'catalog.csv' && !stats) {
    throw new UsageError(
      'There is no catalog.csv in this folder. Make one with "url" on its first line and a package on each line after, or name a folder of data files: datashelf build path/to/folder',
    );
  }
  const isCatalog =
    /^catalog.*\.(?:json|ya?ml)$/i.test(name) ||
    (/\.\w{2,4}$/.test(name) &&
      !/\.(?:json|ya?ml|zip|git)$/i.test(name) &&
      (stats?.isFile() || /\.(?:csv|tsv|txt)$/i.test(name)));
  const isAbsent = isRemote
    ? mustExist && !(error instanceof SyntaxFault)
    : !stats || (stats.isDirectory() && error.fault === 'missing');
  if (isCatalog || isAbsent) throw new UsageError(error.message);
}
