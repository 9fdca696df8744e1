import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { once } from '../base/concurrency.ts';
import { attempt, codeOf, ReadError } from '../base/errors.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { hasScheme, isUrl } from '../base/links.ts';
import { type Log, SILENT } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote } from '../base/text.ts';
import { collect } from './bytes.ts';
import { type Cache, fileKeyOf } from './cache.ts';
import type { Copy, ExpectedFile } from './copy.ts';
import { hashFiles, readHead, statOf } from './disk.ts';
import { headLength, type NetworkRules } from './network-rules.ts';
import { openPart } from './part.ts';
import { assertSafe, resolveIn, type Scope } from './paths.ts';
import { type Fetched, Remote } from './remote.ts';

/** Any file, however large the limits allow. */
export const ANY_FILE: ExpectedFile = { kind: 'file', sizeLimit: 'maxFileSize' };

/** Turns locations into bytes on this disk. Each is read or fetched once in a run. */
export class Sources {
  readonly cache: Cache;
  readonly limits: Limits;
  readonly rules: NetworkRules;
  /** For the progress of a harvest. */
  log: Log = SILENT;
  /** Every local file that was asked for, found or not: what `dev` has to watch. */
  readonly localFiles = new Set<string>();
  readonly #leftDisk = new WeakSet<Scope>();
  readonly #remote: Remote;
  readonly #fetched = new Map<string, Promise<Fetched>>();

  readonly #edited: ReadonlyMap<string, Uint8Array> | undefined;

  /** `edited` holds files on this disk as they are to be read, in place of what is saved. */
  constructor(rules: NetworkRules, cache: Cache, edited?: ReadonlyMap<string, Uint8Array>) {
    this.#edited = edited;
    this.cache = cache;
    this.limits = rules.limits;
    this.rules = rules;
    this.#remote = new Remote(rules, cache);
  }

  close(): Promise<void> {
    return this.#remote.close();
  }

  /** The cache holds a copy from this URL. */
  remembers(url: string): boolean {
    return this.#remote.remembers(url);
  }

  /** A URL, or a path that the owner gave. `shown` is what messages call a local file. */
  fetch(location: string, trusted: Scope['trusted'], expected: ExpectedFile, shown = location): Promise<Fetched> {
    if (!hasScheme(location)) {
      const read = async (): Promise<Fetched> => ({
        current: await attempt(() => this.#local(location, expected, shown)),
      });
      return once(this.#fetched, `${expected.sizeLimit}\0${shown}\0${location}`, read);
    }
    const url = location.replace(/#.*/s, '');
    return once(this.#fetched, `${expected.kind} ${trusted} ${url}`, () => this.#remote.fetch(url, trusted, expected));
  }

  /** A package has asked for a URL. */
  hasLeftDisk(scope: Scope): boolean {
    return this.#leftDisk.has(scope);
  }

  /** A URL-or-path that a package gave. */
  async fetchIn(scope: Scope, path: string, expected: ExpectedFile): Promise<Fetched> {
    if (hasScheme(path)) this.#leftDisk.add(scope);
    const asked = await this.#fetchIn(scope, path, expected);
    if (scope.movedTo === undefined || hasScheme(path) || (await this.#isFit(asked, expected))) return asked;
    const moved = await this.#fetchIn({ ...scope, base: scope.movedTo }, path, expected);
    const ageOf = ({ fallback }: Fetched): number => (fallback ? (fallback.confirmedAt ?? 1) : 0);
    return (await this.#isFit(moved, expected)) || ageOf(moved) > ageOf(asked) ? moved : asked;
  }

  async #isFit({ current, fallback }: Fetched, expected: ExpectedFile): Promise<boolean> {
    return !(current instanceof ReadError) && !fallback && !(await expected.flaw?.(current, this.limits));
  }

  async #fetchIn(scope: Scope, path: string, expected: ExpectedFile): Promise<Fetched> {
    const fetched = await attempt(() => {
      if (scope.archive === undefined || hasScheme(path)) {
        const location = resolveIn(scope, path);
        return this.fetch(location, scope.trusted, { ...expected, stamp: scope.stamps?.get(location) }, path);
      }
      assertSafe(path, false);
      return this.#member(scope, posix.join(scope.base, path), expected);
    });
    return fetched instanceof ReadError ? { current: fetched } : fetched;
  }

  /** The whole of a small file. */
  bytesOf(copy: Copy): Buffer {
    if (copy.oversize || copy.bytes > this.limits.maxDescriptorSize) {
      throw pastLimit(`The size of ${shortName(copy.location)}`, 'maxDescriptorSize', this.limits);
    }
    return readHead(copy.file, copy.bytes);
  }

  /** Puts bytes that we hold where a file is expected. */
  store(bytes: Uint8Array, location: string, isRestricted?: boolean): Copy {
    const sha256 = hash('sha256', bytes);
    const [temp, key] = [this.cache.tempPath(isRestricted), fileKeyOf({ sha256, isRestricted })];
    this.cache.guard(() => {
      writeFileSync(temp, bytes);
      this.cache.move(temp, 'files', key);
    }, temp);
    return { file: this.cache.path('files', key), bytes: bytes.length, sha256, location, isRestricted };
  }

  async #member({ archive = '', trusted }: Scope, member: string, expected: ExpectedFile): Promise<Fetched> {
    const whole = usableCopy(
      await once(this.#fetched, `archive ${trusted} ${archive}`, () => this.fetch(archive, trusted, ZIPPED_PACKAGE)),
    );
    const chunks = openPart({ ...whole, packing: { container: 'zip', member } }, this.limits);
    const bytes = await collect(chunks, this.limits[expected.sizeLimit], () =>
      pastLimit(`The size of ${quote(member)}`, expected.sizeLimit, this.limits),
    );
    return { current: this.store(bytes, member, whole.isRestricted) };
  }

  #local(file: string, expected: ExpectedFile, shown: string): Copy {
    this.localFiles.add(file);
    const edited = this.#edited?.get(file);
    if (edited) return this.store(edited, file);
    const stats = statOf(file);
    if (!stats)
      throw new ReadError(
        'missing',
        `The file ${quote(shown)} does not exist. Check the spelling and letter case of its path.`,
      );
    if (!stats.isFile())
      throw new ReadError(
        'failed',
        `${quote(shown)} is ${stats.isDirectory() ? 'a folder' : 'a device or pipe'}, not a file. Give the path of a file.`,
      );
    const oversize = stats.size > this.limits[expected.sizeLimit] || undefined;
    const bytes = oversize ? Math.min(stats.size, headLength(this)) : stats.size;
    try {
      return { file, bytes, sha256: hashFiles('sha256', [{ file, bytes }]), location: file, oversize };
    } catch (error) {
      throw new ReadError(
        'failed',
        `The file ${quote(shown)} cannot be opened (${codeOf(error)}). Check its permissions.`,
      );
    }
  }
}

/** An archive that holds a whole package. */
export const ZIPPED_PACKAGE: ExpectedFile = {
  kind: 'zip',
  sizeLimit: 'maxFileSize',
  flaw: (copy) => (readHead(copy.file, 2).toString() === 'PK' ? undefined : 'is no longer a zip archive.'),
};

/** Today's copy if it is fit, else the last good one. Throws if there is neither. */
export function usableCopy({ current, fallback }: Fetched): Copy {
  if (fallback) return fallback;
  if (current instanceof ReadError) throw current;
  return current;
}

/** A location as messages may show it: they end up in the site, where the owner's folders do not belong. */
export function shortName(location: string): string {
  return isUrl(location) ? withoutSecrets(location) : quote(location.split(/[/\\]/).at(-1));
}
