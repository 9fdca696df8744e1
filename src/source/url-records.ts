import { randomBytes } from 'node:crypto';
import { once } from '../base/concurrency.ts';
import type { ReadFault } from '../base/errors.ts';
import { digest } from '../base/product.ts';
import { identityOf } from '../base/secrets.ts';
import type { Validators } from './body.ts';
import { type Cache, RESTRICTED } from './cache.ts';

export interface Stored extends Validators {
  /** After redirects. */
  url: string;
  sha256: string;
  bytes: number;
  oversize?: boolean;
  /** The last day on which the server confirmed it. */
  date: string;
  /** The same to the millisecond, by the real clock. A copy from the `urls` shelf has none. */
  at?: number;
  privateOrigins: string[];
  /** The `stamp` that it was wanted with. */
  stamp?: string;
  mediatype?: string;
  fileName?: string;
  isRestricted?: boolean;
}

/** What the cache knows of one URL. This is a stored format: see `FORMAT` in cache.ts. */
export interface UrlRecord {
  /** Newest first: the latest answer, and the last one that was fit for use if that is another. */
  copies: Stored[];
  /** Why the last try failed. An offline run repeats it, and so equals the run that filled the cache. */
  failure?: { fault: ReadFault; message: string };
}

/** An entry of the `urls` shelf, which is read but no longer written. */
interface FirstRecord extends Pick<UrlRecord, 'failure'> {
  latest?: Stored;
  good?: Stored;
}

/** The key that the `urls` shelf has for a URL. */
function firstKeyOf(url: string): string {
  const withoutToken = url
    .replace(/^([a-z]+:\/\/)[^/?#]*@/i, '$1')
    .replace(/([?&])(?:access_|private_)?token=[^&#]*&?/gi, '$1')
    .replace(/[?&](?=#|$)/, '');
  return digest(withoutToken);
}

/**
 * Each try of a URL leaves an entry whose name holds its time, and takes the older ones away. So copying one cache over
 * another replaces nothing, and the newest entry wins in whatever order they were copied.
 */
export class UrlRecords {
  readonly #cache: Cache;
  #names: Map<string, string[]> | undefined;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** A time for a new entry: later than any that this cache holds, even if another machine's clock was ahead. */
  nextTime(url: string): number {
    return Math.max(Date.now(), ...this.#namesOf(url).map((name) => timeIn(name) + 1));
  }

  read(url: string): UrlRecord {
    const entries = (): (UrlRecord | undefined)[] =>
      this.#namesOf(url).map((name) => this.#cache.read<UrlRecord>('answers', name));
    let found = entries();
    if (found.includes(undefined)) {
      // Another build has replaced the entry since the shelf was listed.
      this.#names = undefined;
      found = entries();
    }
    const first = this.#cache.read<FirstRecord>('urls', firstKeyOf(url));
    const migrated = first && {
      copies: [first.latest, first.good].flatMap((copy) => copy ?? []),
      failure: first.failure,
    };
    const records = [...found, migrated].flatMap((record) => record ?? []);
    const copies = records.flatMap((record) => record.copies).sort((a, b) => (b.at ?? 0) - (a.at ?? 0));
    return {
      copies: copies.filter((copy, at) => copies.findIndex(({ sha256 }) => sha256 === copy.sha256) === at),
      failure: records[0]?.failure,
    };
  }

  write(url: string, record: UrlRecord, time: number): void {
    const names = this.#namesOf(url);
    const prefix = record.copies.some(({ isRestricted }) => isRestricted) ? RESTRICTED : '';
    const name = `${prefix}${digest(identityOf(url))}.${time}.${randomBytes(4).toString('hex')}`;
    this.#cache.write('answers', name, record);
    for (const old of names.splice(0, names.length, name)) this.#cache.remove('answers', old);
    this.#cache.remove('urls', firstKeyOf(url));
  }

  /** Newest first. */
  #namesOf(url: string): string[] {
    this.#names ??= Map.groupBy(
      this.#cache.list('answers').sort((a, b) => timeIn(b) - timeIn(a) || (a < b ? 1 : -1)),
      (name) => name.replace(RESTRICTED, '').replace(/\..*/, ''),
    );
    return once(this.#names, digest(identityOf(url)), () => []);
  }
}

function timeIn(name: string): number {
  return Number(name.split('.')[1]) || 0;
}
