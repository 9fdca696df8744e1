import { createHash } from 'node:crypto';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { Gate, once } from '../base/concurrency.ts';
import { codeOf, messageOf, ReadError, UsageError } from '../base/errors.ts';
import { own } from '../base/json.ts';
import { type LimitName, pastLimit } from '../base/limits.ts';
import { isUrl, withoutSecrets } from '../base/links.ts';
import { VERSION } from '../base/product.ts';
import { AddressBook, isPrivateAddress } from './address.ts';
import type { Cache } from './cache.ts';
import { assertMayAsk, assertMayReach, headLength, type NetworkRules } from './network-rules.ts';
import type { Scope } from './paths.ts';
import { tokensFrom } from './tokens.ts';

/** After so many downloads in a row got no answer, the host's others are not tried. */
const SILENT_UNTIL_DEAD = 3;
const FIRST_BACKOFF_MS = 250;
const LONGEST_RETRY_AFTER_MS = 60_000;

const DECODERS: Record<string, () => Transform> = {
  gzip: createUnzip,
  'x-gzip': createUnzip,
  deflate: createUnzip,
  br: createBrotliDecompress,
};

const REASONS: Record<string, string> = {
  ENOTFOUND: 'no host has that name',
  EAI_AGAIN: 'the host name could not be looked up',
  ECONNREFUSED: 'the server refused the connection',
  ECONNRESET: 'the server reset the connection',
  UND_ERR_SOCKET: 'the server closed the connection before the end, so the download was cut off',
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: 'the download was cut off before its end',
  Z_BUF_ERROR: 'the compressed download was cut off before its end',
  UND_ERR_CONNECT_TIMEOUT: 'timed out while connecting (--max-idle-time)',
  UND_ERR_HEADERS_TIMEOUT: 'timed out waiting for an answer (--max-idle-time)',
  UND_ERR_BODY_TIMEOUT: 'timed out when the download stalled (--max-idle-time)',
};

export interface Validators {
  etag?: string;
  lastModified?: string;
}

export interface Request {
  url: string;
  trusted: Scope['trusted'];
  sizeLimit: LimitName;
  validators?: Validators;
  /** Gains each origin on the way that has a private address. */
  privateOrigins: Set<string>;
}

export interface Download extends Validators {
  /** After redirects. */
  url: string;
  temp: string;
  bytes: number;
  sha256: string;
  /** Only the start was fetched, as the file is past the size limit. */
  oversize: boolean;
}

/** A failure that may pass. */
class Transient extends ReadError {
  retryAfterMs?: number;
}

interface Host {
  gate: Gate;
  /** Downloads in a row that got no answer, and why the last did not. */
  silences: number;
  reason: string;
  pausedUntil: number;
}

/** Downloads files into the cache's temp folder, politely and in bounded time. */
export class HttpClient {
  readonly #rules: NetworkRules;
  readonly #cache: Cache;
  readonly #addresses = new AddressBook();
  readonly #authorize = tokensFrom(process.env);
  readonly #hosts = new Map<string, Host>();
  readonly #all = new Gate(128);
  readonly #agent: Dispatcher;

  constructor(rules: NetworkRules, cache: Cache) {
    this.#rules = rules;
    this.#cache = cache;
    const idle = rules.limits.maxIdleTime * 1000;
    this.#agent = new EnvHttpProxyAgent({
      headersTimeout: idle,
      bodyTimeout: idle,
      connect: { timeout: idle, lookup: this.#addresses.lookup, autoSelectFamily: true },
    });
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  /** The file, or nothing if the validators show that it has not changed. */
  download(request: Request): Promise<Download | undefined> {
    const host = once(this.#hosts, new URL(request.url).origin, () => ({
      gate: new Gate(this.#rules.connections),
      silences: 0,
      reason: '',
      pausedUntil: 0,
    }));
    return host.gate.run(() => this.#all.run(() => this.#retry(request, host)));
  }

  async #retry(request: Request, host: Host): Promise<Download | undefined> {
    const { limits, retries } = this.#rules;
    const deadline = Date.now() + limits.maxDownloadTime * 1000;
    const signal = AbortSignal.timeout(Math.ceil(limits.maxDownloadTime * 1000));
    const failed = (reason: string): ReadError =>
      new ReadError(
        'failed',
        `${withoutSecrets(request.url)} could not be fetched: ${reason}. Check the URL, or try again later.`,
      );
    if (host.silences >= SILENT_UNTIL_DEAD) throw failed(`gave up on this host after ${host.reason}`);
    for (let tries = 0; ; tries++) {
      if (host.pausedUntil > Date.now()) await sleep(host.pausedUntil - Date.now());
      let answered = false;
      try {
        return await this.#follow(request, signal, () => {
          answered = true;
          host.silences = 0;
        });
      } catch (error) {
        if (error instanceof UsageError || (error instanceof ReadError && !(error instanceof Transient))) throw error;
        if (signal.aborted)
          throw pastLimit(`The time to download ${withoutSecrets(request.url)}`, 'maxDownloadTime', limits);
        const code = codeOf(error) ?? '';
        const reason = own(REASONS, code) ?? messageOf(error);
        const asked = error instanceof Transient ? error.retryAfterMs : undefined;
        const wait = asked ?? FIRST_BACKOFF_MS * 2 ** tries * (1 + Math.random() / 2);
        // A time-out has cost a lot already, so it gets one more try at most.
        const allowed = code.endsWith('TIMEOUT') ? Math.min(retries, 1) : code === 'ENOTFOUND' ? 0 : retries;
        if (tries >= allowed || wait > LONGEST_RETRY_AFTER_MS || Date.now() + wait > deadline) {
          // A reset may be about this one file; only a host that cannot be reached at all counts as dead.
          if (!answered && code !== 'ECONNRESET' && code !== 'UND_ERR_SOCKET') host.silences++;
          host.reason = `other requests failed (${reason})`;
          throw failed(reason);
        }
        if (asked === undefined) await sleep(wait);
        else host.pausedUntil = Math.max(host.pausedUntil, Date.now() + wait);
      }
    }
  }

  async #follow(request: Request, signal: AbortSignal, onAnswer: () => void): Promise<Download | undefined> {
    const { limits } = this.#rules;
    const shown = withoutSecrets(request.url);
    const visits = new Map<string, number>();
    let url = new URL(request.url);
    for (let hops = 0; hops <= limits.maxRedirects; hops++) {
      const response = await this.#ask(url, request, signal);
      onAnswer();
      const { statusCode: status, headers, body } = response;
      if (status === 200 || status === 203) return this.#save(response, url, request.sizeLimit);
      await body.dump({ limit: 4096, signal });
      if (status === 304 && request.validators) return undefined;
      const target =
        status >= 300 && status < 400 && headers.location ? URL.parse(String(headers.location), url) : null;
      if (!target) throw refusal(shown, status, headers['retry-after']);
      if (!isUrl(target.href))
        throw new ReadError('unsafe', `${shown} redirects to a ${target.protocol} address, which is never followed.`);
      visits.set(target.href, (visits.get(target.href) ?? 0) + 1);
      if (visits.get(target.href) === 3)
        throw new ReadError('failed', `${shown} redirects in a loop. Check the URL in a browser.`);
      url = target;
    }
    throw pastLimit(`The number of redirects from ${shown}`, 'maxRedirects', limits);
  }

  async #ask(url: URL, request: Request, signal: AbortSignal): Promise<Dispatcher.ResponseData> {
    assertMayAsk(url, this.#rules);
    const isPrivate = await this.#isPrivate(url);
    if (isPrivate) {
      assertMayReach(url, request.trusted, this.#rules);
      request.privateOrigins.add(url.origin);
    }
    const headers = {
      'user-agent': `datashelf/${VERSION}`,
      accept: '*/*',
      // Some servers label a stored .gz as an encoding. Its hash is of the stored bytes, so they must stay as they are.
      'accept-encoding': isStoredGzip(url) ? 'identity' : 'gzip, br',
      authorization: this.#authorize(url, isPrivate),
      'if-none-match': request.validators?.etag,
      'if-modified-since': request.validators?.lastModified,
    };
    return this.#agent.request({ origin: url.origin, path: url.pathname + url.search, method: 'GET', headers, signal });
  }

  async #isPrivate(url: URL): Promise<boolean> {
    try {
      return (await this.#addresses.resolve(url.hostname)).some(({ address }) => isPrivateAddress(address));
    } catch (error) {
      // Behind a proxy, often only the proxy can look outside names up.
      if (Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name) && process.env[name])) return false;
      throw error;
    }
  }

  async #save({ headers, body }: Dispatcher.ResponseData, url: URL, sizeLimit: LimitName): Promise<Download> {
    const limit = this.#rules.limits[sizeLimit];
    const decoder = isStoredGzip(url)
      ? undefined
      : own(DECODERS, String(headers['content-encoding']).toLowerCase())?.();
    // The pipeline hands any error on to the decoder, where the loop below meets it.
    const stream: Readable = decoder ? pipeline(body, decoder, () => {}) : body;
    let oversize = Number(headers['content-length']) > limit;
    const temp = this.#cache.tempPath();
    const hash = createHash('sha256');
    let bytes = 0;
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        this.#cache.guard(() => appendFileSync(temp, chunk));
        hash.update(chunk);
        bytes += chunk.length;
        oversize ||= bytes > limit;
        if (oversize && bytes >= Math.min(headLength(this.#rules), limit)) break;
      }
      if (bytes === 0) this.#cache.guard(() => writeFileSync(temp, ''));
    } catch (error) {
      rmSync(temp, { force: true });
      throw error;
    }
    const header = (name: string): string | undefined => [headers[name]].flat()[0];
    return {
      url: url.href,
      temp,
      bytes,
      sha256: hash.digest('hex'),
      oversize,
      etag: header('etag'),
      lastModified: header('last-modified'),
    };
  }
}

function isStoredGzip(url: URL): boolean {
  return /\.t?gz$/i.test(url.pathname);
}

function refusal(url: string, status: number, retryAfter: string | string[] | undefined): ReadError {
  const answer = `the server answered HTTP ${status} ${STATUS_CODES[status] ?? ''}`.trim();
  if (status === 404 || status === 410)
    return new ReadError('missing', `${url} was not found: ${answer}. Check the URL.`);
  if (status === 429 || status === 408 || status >= 500 || (status === 403 && retryAfter)) {
    const error = new Transient('failed', answer);
    const wait = /^\d+$/.test(String(retryAfter))
      ? Number(retryAfter) * 1000
      : Date.parse(String(retryAfter)) - Date.now();
    if (wait >= 0) error.retryAfterMs = wait;
    return error;
  }
  const mend =
    status === 401 || status === 403
      ? 'If it is private, give a token in GITHUB_TOKEN or DATASHELF_TOKENS.'
      : 'Check the URL.';
  return new ReadError('failed', `${url} could not be fetched: ${answer}. ${mend}`);
}
