import { renameSync, rmSync, truncateSync } from 'node:fs';
import { attempt, ReadError, type ReadFault } from '../base/errors.ts';
import { withoutSecrets } from '../base/links.ts';
import { digest, now } from '../base/product.ts';
import type { Cache } from './cache.ts';
import type { Copy, Want } from './copy.ts';
import { hashFiles, statOf } from './disk.ts';
import type { Download, HttpClient, Validators } from './http.ts';
import { assertMayReach, headLength, type NetworkRules, whyNotAsked } from './network-rules.ts';
import type { Scope } from './paths.ts';

interface Stored extends Validators {
  url: string;
  sha256: string;
  bytes: number;
  oversize?: boolean;
  /** The last day on which the server confirmed it. */
  date: string;
  privateOrigins: string[];
}

/** What the cache knows of one URL. This is a stored format: see `FORMAT` in cache.ts. */
interface UrlRecord {
  latest?: Stored;
  /** The last copy that was fit for use, when `latest` is not. */
  good?: Stored;
  /** Why the last try failed. An offline run repeats it, and so equals the run that filled the cache. */
  failure?: { fault: ReadFault; message: string };
}

/** What a URL gives today, and the last good copy to fall back on. */
export interface Fetched {
  current: Copy | ReadError;
  fallback?: Copy;
}

/** Reads URLs through the cache. */
export class Remote {
  readonly #rules: NetworkRules;
  readonly #cache: Cache;
  #client?: Promise<HttpClient>;

  constructor(rules: NetworkRules, cache: Cache) {
    this.#rules = rules;
    this.#cache = cache;
  }

  async close(): Promise<void> {
    await (await this.#client)?.close();
  }

  /** Some earlier run got an answer from this URL. */
  remembers(url: string): boolean {
    return this.#cache.read<UrlRecord>('urls', digest(withoutSecrets(url)))?.latest !== undefined;
  }

  async fetch(url: string, trusted: Scope['trusted'], want: Want): Promise<Fetched> {
    const key = digest(withoutSecrets(url));
    const before = this.#cache.read<UrlRecord>('urls', key) ?? {};
    let record: UrlRecord = { ...before, latest: this.#intact(before.latest), good: this.#intact(before.good) };
    // A private server's answer must not reach, through the cache, a package that may not ask for it.
    const barred = await attempt(() => {
      for (const origin of [record.latest, record.good].flatMap((stored) => stored?.privateOrigins ?? [])) {
        assertMayReach(new URL(origin), trusted, this.#rules);
      }
    });
    if (barred instanceof ReadError) record = {};

    const outcome =
      whyNotAsked(new URL(url), this.#rules) ?? (await attempt(() => this.#refresh(url, trusted, want, record)));
    if (!(outcome instanceof ReadError)) record = outcome;
    else if (outcome.fault === 'unsafe') return { current: outcome };
    else if (outcome.fault !== 'skipped') record.failure = { fault: outcome.fault, message: outcome.message };
    else if (!record.latest && !record.failure) return { current: barred instanceof ReadError ? barred : outcome };

    const { latest, failure } = record;
    // When there is nothing to choose between, it makes no difference whether the latest copy is fit.
    const flaw =
      latest && (record.good ?? failure) && (await want.flaw?.(this.#copyOf(latest, url), this.#rules.limits));
    if (latest && !flaw) record.good = undefined;
    // An optional file that never was there, such as a README, is remembered too, for offline runs.
    if (JSON.stringify(record) !== JSON.stringify(before)) this.#cache.write('urls', key, record);

    const current =
      latest && !failure
        ? this.#copyOf(latest, url)
        : new ReadError(failure?.fault ?? 'failed', failure?.message ?? '');
    const good = flaw ? record.good : failure ? (latest ?? record.good) : undefined;
    const reason = failure?.message ?? `${withoutSecrets(url)} ${flaw}`;
    return { current, fallback: good && { ...this.#copyOf(good, url), stale: { date: good.date, reason } } };
  }

  async #refresh(url: string, trusted: Scope['trusted'], want: Want, { latest, good }: UrlRecord): Promise<UrlRecord> {
    this.#client ??= import('./http.ts').then(({ HttpClient }) => new HttpClient(this.#rules, this.#cache));
    const privateOrigins = new Set<string>();
    // The start of an oversize file cannot be revalidated: the limit may have been raised since.
    const validators = latest && !latest.oversize && (latest.etag ?? latest.lastModified) ? latest : undefined;
    const download = await (await this.#client).download({
      url,
      trusted,
      sizeLimit: want.sizeLimit,
      validators,
      privateOrigins,
    });
    const date = now().toISOString().slice(0, 10);
    if (!download) return { latest: latest && { ...latest, date }, good };
    const stored = { ...this.#keep(download), date, privateOrigins: [...privateOrigins] };
    const isReplaced = latest && latest.sha256 !== stored.sha256;
    return {
      latest: stored,
      good: isReplaced && !(await want.flaw?.(this.#copyOf(latest, url), this.#rules.limits)) ? latest : good,
    };
  }

  #keep({ temp, oversize, url, ...download }: Download): Omit<Stored, 'date' | 'privateOrigins'> {
    return this.#cache.guard(() => {
      if (oversize) {
        // Where the download stopped depends on the network; the preview must not.
        download.bytes = Math.min(download.bytes, headLength(this.#rules));
        truncateSync(temp, download.bytes);
        download.sha256 = hashFiles('sha256', [{ file: temp, bytes: download.bytes }]);
      }
      renameSync(temp, this.#cache.path('files', download.sha256));
      return { ...download, url: withoutSecrets(url), oversize: oversize || undefined };
    }, temp);
  }

  /** The record, if its file is still what was stored. */
  #intact(stored: Stored | undefined): Stored | undefined {
    if (!stored) return undefined;
    const file = this.#cache.path('files', stored.sha256);
    const stats = statOf(file);
    if (
      stats?.isFile() &&
      stats.size === stored.bytes &&
      hashFiles('sha256', [{ file, bytes: stats.size }]) === stored.sha256
    ) {
      this.#cache.guard(() => this.#cache.keep(file, stats.mtimeMs));
      return stored;
    }
    if (stats) this.#cache.guard(() => rmSync(file, { force: true, recursive: true }));
    return undefined;
  }

  #copyOf({ sha256, bytes, url, oversize }: Stored, asked: string): Copy {
    return { file: this.#cache.path('files', sha256), sha256, bytes, location: asked, finalUrl: url, oversize };
  }
}
