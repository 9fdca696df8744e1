import type { Stats } from 'node:fs';
import { dirname } from 'node:path';
import { attempt, ReadError } from '../base/errors.ts';
import { compact } from '../base/json.ts';
import { fileNameOf, folderOfUrl, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote } from '../base/text.ts';
import { type Parsed, parseDocument, SyntaxFault } from '../descriptor/parse.ts';
import type { Copy } from '../source/copy.ts';
import { statOf } from '../source/disk.ts';
import { headOf } from '../source/flaws.ts';
import type { Scope } from '../source/paths.ts';
import type { Sources } from '../source/sources.ts';
import { errorMessageIn, wrongContentOf } from '../source/wrong-content.ts';
import { withPlainDates } from './dates.ts';
import type { Entry, Row } from './entry.ts';
import { firstFound, mainFileIn } from './find.ts';
import { coreDatasetUrls, isBareName, isFileName, urlsToTry } from './identifier.ts';
import type { Opened } from './opened.ts';
import { locate, scopeAt, trustAt } from './trust.ts';

/** One kind of thing that a row may point at. It gives nothing if the source is of another kind. `openOther` follows a pointer. */
export type SourceKind = (
  source: Source,
  openOther: (source: Source) => Promise<Opened>,
) => Promise<Opened | undefined>;

/** What a row points at, before its kind is known. Its file is fetched and parsed when a kind first asks for it. */
export class Source {
  /** As the row has it. */
  readonly identifier: string;
  /** A URL or an absolute path. */
  readonly location: string;
  readonly entry: Entry;
  readonly sources: Sources;
  /** What is there, if it is on this disk. */
  readonly stats: Stats | undefined;
  #file?: Promise<Copy>;
  #document?: Promise<Parsed>;

  constructor(identifier: string, entry: Entry, sources: Sources) {
    this.identifier = identifier;
    this.entry = entry;
    this.sources = sources;
    this.location = locate(identifier, entry);
    if (isUrl(this.location)) return;
    sources.localFiles.add(this.location);
    this.stats = statOf(this.location);
  }

  /** The file at the location, or the descriptor or catalog in it. */
  file(): Promise<Copy> {
    this.#file ??= this.#find();
    return this.#file;
  }

  /** It is a URL at which there is no descriptor, catalog or data, and so may be a page of another portal. */
  async isWebPage(): Promise<boolean> {
    if (!isUrl(this.location) || this.entry.kind === 'data' || isFileName(this.location)) return false;
    const copy = await attempt(() => this.file());
    if (copy instanceof ReadError) return copy.fault !== 'unsafe';
    return wrongContentOf(headOf(copy)) !== undefined || (copy.mediatype === 'text/html' && /^\s*</.test(headOf(copy)));
  }

  /** That file as JSON or YAML. */
  document(): Promise<Parsed> {
    this.#document ??= this.file().then(async (copy) => {
      const parsed = await attempt(() =>
        parseDocument(this.sources.bytesOf(copy), fileNameOf(copy.location), this.sources.limits),
      );
      if (!(parsed instanceof ReadError)) return parsed;
      if (parsed instanceof SyntaxFault) parsed.location = copy.location;
      throw parsed;
    });
    return this.#document;
  }

  /** The scope of a package whose descriptor is this file. */
  scopeOf(copy: Copy): Scope {
    return compact({ ...scopeAt(this.entry, copy.location, foldersOf(copy)), isRestricted: copy.isRestricted });
  }

  /** The entries of a catalog in `file`. Those of a stranger's catalog get no more trust than it has. */
  entriesOf(rows: Row[], file: Copy, { isPackage, notes }: { isPackage: boolean; notes: string[] }): Entry[] {
    const { catalog, owner, value_search } = this.entry;
    const isStrangers = catalog !== undefined && (isPackage || isUrl(file.location));
    const confinedTo = isStrangers ? trustAt(this.entry, this.location) : this.entry.confinedTo;
    const { base: from, movedTo: movedFrom } = foldersOf(file);
    const shared = { from, movedFrom, catalog: file.location, confinedTo };
    return withPlainDates(rows, fileNameOf(file.location), notes).map((row) => ({
      owner,
      ...row,
      value_search: value_search ?? row.value_search,
      ...shared,
    }));
  }

  async #find(): Promise<Copy> {
    const { identifier, location, stats } = this;
    const core = isBareName(identifier) && !stats ? coreDatasetUrls(identifier) : [];
    const onDisk = stats?.isDirectory() ? mainFileIn(location) : undefined;
    const isCore = core.length > 0 && !isUrl(location);
    const own = isUrl(location) ? urlsToTry(location) : [onDisk ?? location];
    const copy = await attempt(() =>
      firstFound([...(isCore ? [] : own), ...core], identifier, (each) => trustAt(this.entry, each), this.sources),
    );
    if (copy instanceof ReadError && isCore)
      throw new ReadError(
        copy.fault,
        `There is no file or folder ${quote(identifier)}, so it was taken for the name of a core dataset. ${copy.message}`,
      );
    if (copy instanceof ReadError) throw copy;
    const message = isUrl(copy.location) ? errorMessageIn(headOf(copy)) : undefined;
    if (message) throw new ReadError('failed', `${withoutSecrets(copy.location)} ${message}`);
    return copy;
  }
}

/** Hosts redirect each file to an address of its own, so paths start from the URL that was asked for. */
export function foldersOf({ location, finalUrl = location }: Copy): Pick<Scope, 'base' | 'movedTo'> {
  if (!isUrl(location)) return { base: dirname(location) };
  const [base, movedTo] = [folderOfUrl(location), folderOfUrl(finalUrl)];
  return withoutSecrets(base) === withoutSecrets(movedTo) ? { base } : { base, movedTo };
}
