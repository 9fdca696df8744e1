import { rmSync, truncateSync } from 'node:fs';
import { attempt, ReadError } from '../base/errors.ts';
import { compact } from '../base/json.ts';
import { extensionOf } from '../base/links.ts';
import { now } from '../base/product.ts';
import { withoutSecrets } from '../base/secrets.ts';
import type { SavedBody } from './body.ts';
import { type Cache, fileKeyOf } from './cache.ts';
import type { Copy, ExpectedFile } from './copy.ts';
import { hashFiles, statOf } from './disk.ts';
import type { HttpClient } from './http.ts';
import { assertMayReach, headLength, type NetworkRules, whyNotAsked } from './network-rules.ts';
import type { Scope } from './paths.ts';
import { type Stored, type UrlRecord, UrlRecords } from './url-records.ts';

const WEEK = 7 * 86_400_000;

/** What a URL gives today, and the last good copy to fall back on. */
export interface Fetched {
  current: Copy | ReadError;
  fallback?: Copy;
}

/** Reads URLs through the cache. */
export class Remote {
  readonly #rules: NetworkRules;
  readonly #cache: Cache;
  readonly #records: UrlRecords;
  #client?: Promise<HttpClient>;

  constructor(rules: NetworkRules, cache: Cache) {
    this.#rules = rules;
    this.#cache = cache;
    this.#records = new UrlRecords(cache);
  }

  async close(): Promise<void> {
    await (await this.#client)?.close();
  }

  /** Some earlier run got an answer from this URL. */
  remembers(url: string): boolean {
    return this.#records.read(url).copies.length > 0;
  }

  async fetch(url: string, trusted: Scope['trusted'], expected: ExpectedFile): Promise<Fetched> {
    const before = this.#records.read(url);
    // A private server's answer must not reach, through the cache, a package that may not ask for it.
    const barred = await attempt(() => {
      for (const origin of before.copies.flatMap(({ privateOrigins }) => privateOrigins))
        assertMayReach(new URL(origin), trusted, this.#rules);
    });
    const known: UrlRecord = barred
      ? { copies: [] }
      : { ...before, copies: before.copies.filter((copy) => this.#isIntact(copy)) };
    const isKnown = known.copies.length > 0 || known.failure !== undefined;
    if (isKnown && this.#rules.preferCache) return (await this.#choose(known, url, expected)).fetched;

    if (await this.#isUnchanged(known, url, expected)) return (await this.#choose(known, url, expected)).fetched;

    const time = this.#records.nextTime(url);
    const outcome =
      whyNotAsked(new URL(url), this.#rules) ??
      (await attempt(() => this.#refresh(url, trusted, expected, known, time)));
    if (outcome instanceof ReadError && outcome.fault === 'unsafe') return { current: outcome };
    if (outcome instanceof ReadError && outcome.fault === 'skipped')
      return isKnown ? (await this.#choose(known, url, expected)).fetched : { current: barred ?? outcome };

    // An optional file that never was there, such as a README, is remembered too, for offline runs.
    const record =
      outcome instanceof ReadError
        ? { ...known, failure: { fault: outcome.fault, message: outcome.message } }
        : outcome;
    const { fetched, copies } = await this.#choose(record, url, expected);
    if (!barred || !record.failure) this.#records.write(url, { ...record, copies }, time);
    return fetched;
  }

  /** A checksum is believed. Another stamp is for a week, and only where the server could not say "not modified". */
  async #isUnchanged(known: UrlRecord, url: string, expected: ExpectedFile): Promise<boolean> {
    const [[latest], [copy, older]] = [known.copies, this.#copiesOf(known, url)];
    if (!latest || !copy || older || known.failure || expected.stamp === undefined || latest.stamp !== expected.stamp)
      return false;
    if (expected.stamp.startsWith('md5:')) return `md5:${hashFiles('md5', [copy])}` === expected.stamp;
    const isRecent = Date.now() - (latest.at ?? 0) < WEEK;
    return (
      isRecent && !latest.oversize && !mayRevalidate(latest, url) && !(await expected.flaw?.(copy, this.#rules.limits))
    );
  }

  /** Finds the newest copy that is fit for use. Gives the copies that are worth keeping too. */
  async #choose(
    record: UrlRecord,
    url: string,
    expected: ExpectedFile,
  ): Promise<{ fetched: Fetched; copies: Stored[] }> {
    const copies = this.#copiesOf(record, url);
    const { failure } = record;
    // Oldest first, since a copy is judged against the last fit one before it.
    let fit = -1;
    let flaw: string | undefined;
    const isChoice = copies.length > 1 || failure !== undefined;
    for (const [at, copy] of [...copies.entries()].reverse()) {
      flaw = isChoice ? await expected.flaw?.(copy, this.#rules.limits, copies[fit]) : undefined;
      if (!flaw) fit = at;
    }
    const current =
      copies[0] && !failure ? copies[0] : new ReadError(failure?.fault ?? 'failed', failure?.message ?? '');
    const [good, date] = [copies[fit], record.copies[fit]?.date];
    const reason = failure?.message ?? `${withoutSecrets(url)} ${flaw}`;
    const fallback =
      good && date && good !== current
        ? { ...good, confirmedAt: record.copies[fit]?.at, stale: { date, reason } }
        : undefined;
    return { fetched: { current, fallback }, copies: record.copies.filter((_, at) => at === 0 || at === fit) };
  }

  async #refresh(
    url: string,
    trusted: Scope['trusted'],
    expected: ExpectedFile,
    { copies }: UrlRecord,
    at: number,
  ): Promise<UrlRecord> {
    this.#client ??= import('./http.ts').then(({ HttpClient }) => new HttpClient(this.#rules, this.#cache));
    const [latest] = copies;
    const privateOrigins = new Set<string>();
    const answer = await (await this.#client).download({
      url,
      trusted,
      sizeLimit: expected.sizeLimit,
      validators: latest && mayRevalidate(latest, url) ? latest : undefined,
      privateOrigins,
      isKnownPublic: latest?.at !== undefined && !latest.isRestricted,
    });
    const isRestricted = answer.isRestricted || undefined;
    const date = now().toISOString().slice(0, 10);
    const older = copies.map((copy) => this.#shelve(copy, isRestricted));
    const content = answer.body ? this.#keep(answer.body, isRestricted) : older[0];
    if (!content) throw new Error('A server confirmed a copy that the cache does not have.');
    const stored = {
      ...content,
      url: withoutSecrets(answer.url),
      date,
      at,
      stamp: expected.stamp,
      privateOrigins: [...privateOrigins],
      isRestricted,
    };
    return { copies: [stored, ...older.filter(({ sha256 }) => sha256 !== stored.sha256)] };
  }

  #keep(
    { temp, oversize, ...body }: SavedBody,
    isRestricted?: boolean,
  ): Omit<Stored, 'url' | 'date' | 'privateOrigins'> {
    return this.#cache.guard(() => {
      if (oversize) {
        // Where the download stopped depends on the network; the preview must not.
        body.bytes = Math.min(body.bytes, headLength(this.#rules));
        truncateSync(temp, body.bytes);
        body.sha256 = hashFiles('sha256', [{ file: temp, bytes: body.bytes }]);
      }
      this.#cache.move(temp, 'files', fileKeyOf({ ...body, isRestricted }));
      return { ...body, oversize: oversize || undefined };
    }, temp);
  }

  /** Once a URL is known to need a token, its older copies go where such files belong too. */
  #shelve(stored: Stored, isRestricted: boolean | undefined): Stored {
    if (!isRestricted || stored.isRestricted) return stored;
    const moved = { ...stored, isRestricted };
    if (statOf(this.#fileOf(stored)))
      this.#cache.guard(() => this.#cache.move(this.#fileOf(stored), 'files', fileKeyOf(moved)));
    return moved;
  }

  /** Its file is still what was stored. */
  #isIntact(stored: Stored): boolean {
    const file = this.#fileOf(stored);
    const stats = statOf(file);
    if (
      stats?.isFile() &&
      stats.size === stored.bytes &&
      hashFiles('sha256', [{ file, bytes: stats.size }]) === stored.sha256
    ) {
      this.#cache.guard(() => this.#cache.keep(file, stats.mtimeMs));
      return true;
    }
    if (stats) this.#cache.guard(() => rmSync(file, { force: true, recursive: true }));
    return false;
  }

  #fileOf(stored: Stored): string {
    return this.#cache.path('files', fileKeyOf(stored));
  }

  #copiesOf({ copies }: UrlRecord, location: string): Copy[] {
    return copies.map((stored) => {
      const { sha256, bytes, url, oversize, mediatype, fileName, isRestricted } = stored;
      return compact({
        file: this.#fileOf(stored),
        sha256,
        bytes,
        location,
        finalUrl: url,
        oversize,
        mediatype,
        fileName,
        isRestricted,
      });
    });
  }
}

function mayRevalidate({ oversize, etag, lastModified, at }: Stored, url: string): boolean {
  // The limit may have been raised since the start of an oversize file was stored.
  if (oversize || (etag ?? lastModified) === undefined) return false;
  // A copy from the `urls` shelf lacks the headers that tell the format where the URL does not.
  return at !== undefined || extensionOf(url) !== '';
}
