import { dirname, resolve } from 'node:path';
import { once } from '../base/concurrency.ts';
import { ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { hasScheme } from '../base/links.ts';
import { digest, fingerprint, now } from '../base/product.ts';
import type { Entry } from '../catalog/entry.ts';
import type { OpenPackage } from '../catalog/open-package.ts';
import { RESTRICTED } from '../source/cache.ts';
import { folderStamp } from '../source/folder-stamp.ts';
import type { Sources } from '../source/sources.ts';
import type { LoadedPackage } from './load-package.ts';
import type { PackageSummary, Remembered } from './remembered.ts';
import type { IngestSettings } from './settings.ts';

interface Stored {
  key: string;
  /** By the digest of a catalog's entry. */
  packages: Record<string, Remembered>;
}

interface Seen {
  folder: string;
  stamp: string;
}

/** Spares a build from opening the packages on this disk whose files are as they were. */
export class UnchangedPackages {
  readonly #sources: Sources;
  readonly #place: string;
  readonly #last: Stored['packages'];
  readonly #next: Stored;
  readonly #stamps = new Map<string, string | undefined>();
  /** The folders as they stood before anything in them was read. */
  readonly #seen = new Map<string, Seen>();
  readonly #fresh: { folder: string; remembered: Remembered }[] = [];

  constructor(sources: Sources, settings: IngestSettings) {
    const { limits, language, mirror, loose, noValueSearch, noValueSearchIn } = settings;
    // The day counts, since reading a package also dates its last good copy and keeps its results from being pruned.
    const day = now().toISOString().slice(0, 10);
    const key = digest(
      fingerprint(),
      day,
      sources.cache.folder,
      limits,
      language,
      mirror,
      loose,
      noValueSearch,
      noValueSearchIn,
    );
    this.#sources = sources;
    this.#place = RESTRICTED + digest('packages', settings.folder, settings.sources);
    const stored = settings.unchanged === 'read' ? undefined : sources.cache.read<Stored>('sites', this.#place);
    this.#last = stored?.key === key ? stored.packages : {};
    this.#next = { key, packages: {} };
  }

  /** A stand-in for an entry's package, if nothing in its folder has changed. To be asked before the entry is opened. */
  recall(entry: Entry, reread: () => Promise<LoadedPackage>): LoadedPackage | undefined {
    const folder = folderOf(entry);
    const stamp = folder && once(this.#stamps, folder, () => folderStamp(folder));
    if (!folder || !stamp) return undefined;
    const id = digest(entry);
    this.#seen.set(id, { folder, stamp });
    const remembered = this.#last[id];
    if (remembered?.stamp !== stamp) return undefined;
    for (const file of remembered.files) this.#sources.localFiles.add(file);
    const { identity, summary } = remembered;
    const { title, keywords } = summary.listing;
    const metadata = {
      name: identity.name,
      title,
      summary: summary.listing.summary,
      keywords,
      licences: [],
      sources: [],
      extras: [],
      contributors: [],
    };
    return {
      ...identity,
      entry,
      metadata,
      log: new FindingLog(),
      resourceSlugs: new Map(),
      unread: { remembered, reread },
    };
  }

  /** To be told of each package that is opened. What the walk has to say of one must be said on every build. */
  opened(entry: Entry, opened: OpenPackage | ReadError): void {
    const isPlain = !(opened instanceof ReadError) && !opened.notes?.length && !opened.leftOut?.length;
    if (!isPlain) this.#seen.delete(digest(entry));
  }

  /** `summary` depends on no other package. */
  remember(loaded: LoadedPackage, installName: string, summary: PackageSummary): void {
    const { found, unread, staleSince, slug, name, declaredName, owner, id, version, modified } = loaded;
    const entry = digest(loaded.entry);
    const seen = this.#seen.get(entry);
    if (seen && unread) this.#next.packages[entry] = unread.remembered;
    if (!seen || !found || found.isMade || found.isInline || staleSince) return;
    const { scope, location, documents } = found;
    const isInFolder = scope.base === seen.folder && dirname(location) === seen.folder && scope.archive === undefined;
    if (!isInFolder || this.#sources.hasLeftDisk(scope)) return;
    const identity = { slug, name, declaredName, owner, id, version, modified };
    const remembered = { stamp: seen.stamp, identity, installName, documents, files: [], summary };
    this.#next.packages[entry] = remembered;
    this.#fresh.push({ folder: seen.folder, remembered });
  }

  save(): void {
    const isSame =
      this.#fresh.length === 0 && Object.keys(this.#next.packages).length === Object.keys(this.#last).length;
    if (isSame) return;
    const byFolder = Map.groupBy(this.#fresh, ({ folder }) => folder);
    for (const file of this.#sources.localFiles)
      for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder))
        for (const { remembered } of byFolder.get(folder) ?? []) remembered.files.push(file);
    this.#sources.cache.write('sites', this.#place, this.#next);
  }
}

/** The folder that a row's package would be in. That it is so is checked once the package has been read. */
function folderOf({ url, from, base, url_optional, inline, open }: Entry): string | undefined {
  if (hasScheme(url) || hasScheme(from) || base || url_optional || inline || open) return undefined;
  const path = resolve(from, url);
  return /\.(?:json|ya?ml)$/i.test(path) ? dirname(path) : path;
}
