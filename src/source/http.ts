import { rmSync } from 'node:fs';
import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { Gate, once } from '../base/concurrency.ts';
import { attempt, ReadError } from '../base/errors.ts';
import { type LimitName, pastLimit } from '../base/limits.ts';
import { isUrl } from '../base/links.ts';
import { VERSION } from '../base/product.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { AddressBook, isPrivateAddress } from './address.ts';
import { isStoredGzip, type SavedBody, saveBody, type Validators } from './body.ts';
import type { Cache } from './cache.ts';
import { readHead } from './disk.ts';
import { gitlabApiUrlOf, largeFileUrlOf, repositoryOf } from './hosts.ts';
import { refusal, untilReset } from './http-errors.ts';
import { assertMayAsk, assertMayReach, headLength, type NetworkRules } from './network-rules.ts';
import type { Scope } from './paths.ts';
import { RateLimit } from './rate-limit.ts';
import { tokensFrom } from './tokens.ts';
import { isLfsPointer } from './wrong-content.ts';

export interface Request {
  url: string;
  trusted: Scope['trusted'];
  sizeLimit: LimitName;
  validators?: Validators;
  /** Gains each origin on the way that has a private address. */
  privateOrigins: Set<string>;
  /** An earlier run found that the file needs no token. */
  isKnownPublic?: boolean;
}

export interface Answer {
  /** After redirects. */
  url: string;
  /** Absent if the validators show that the file has not changed. */
  body?: SavedBody;
  /** A token or a secret in the URL opened it, and it is not known to be open to all. */
  isRestricted: boolean;
}

interface Asked {
  response: Dispatcher.ResponseData;
  hadToken: boolean;
}

/** Downloads files into the cache's temp folder, politely and in bounded time. */
export class HttpClient {
  readonly #rules: NetworkRules;
  readonly #cache: Cache;
  readonly #addresses = new AddressBook();
  readonly #authorize = tokensFrom(process.env);
  readonly #hosts = new Map<string, RateLimit>();
  /** The hosts whose token has been seen to work. */
  readonly #tokenWorks = new Set<string>();
  readonly #publicRepositories = new Map<string, Promise<boolean>>();
  readonly #all = new Gate(128);
  readonly #agent: Dispatcher;

  constructor(rules: NetworkRules, cache: Cache) {
    this.#rules = rules;
    this.#cache = cache;
    const idle = rules.limits.maxIdleTime * 1000;
    // Over HTTP/2, a stream without a length that the server resets can look as if it had ended.
    this.#agent = new EnvHttpProxyAgent({
      allowH2: false,
      requestTls: { allowH2: false },
      headersTimeout: idle,
      bodyTimeout: idle,
      connect: { timeout: idle, lookup: this.#addresses.lookup, autoSelectFamily: true },
    });
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  async download(request: Request): Promise<Answer> {
    const url = new URL(request.url);
    const pace = once(this.#hosts, url.origin, () => new RateLimit(this.#rules, this.#all));
    const shown = withoutSecrets(request.url);
    const answer = await pace.run(shown, (signal, onAnswer) => this.#follow(request, signal, onAnswer));
    if (shown !== request.url) return { ...answer, isRestricted: true };
    // Under Actions there is always a token for GitHub, so having sent one proves nothing.
    const repository = answer.isRestricted ? repositoryOf(new URL(answer.url)) : undefined;
    if (repository === undefined) return answer;
    const probe = (): Promise<boolean> => this.#isOpenToAll(new URL(answer.url), request, pace);
    const isPublic =
      (request.isKnownPublic && !answer.body) || (await once(this.#publicRepositories, repository, probe));
    return { ...answer, isRestricted: !isPublic };
  }

  async #isOpenToAll(url: URL, request: Request, pace: RateLimit): Promise<boolean> {
    const status = await attempt(() =>
      pace.run(withoutSecrets(url.href), async (signal, onAnswer) => {
        const { response } = await this.#ask(url, { ...request, validators: undefined }, signal, false, 'HEAD');
        onAnswer();
        await response.body.dump({ limit: 4096, signal });
        return response.statusCode;
      }),
    );
    return status === 200;
  }

  async #follow(request: Request, signal: AbortSignal, onAnswer: (pauseMs: number) => void): Promise<Answer> {
    const { limits } = this.#rules;
    const shown = withoutSecrets(request.url);
    const visits = new Map<string, number>();
    let url = new URL(request.url);
    let isRestricted = false;
    for (let hops = 0; hops <= limits.maxRedirects; hops++) {
      const { response, hadToken } = await this.#askWithBestToken(url, request, signal);
      onAnswer(untilReset(response.headers));
      isRestricted ||= hadToken;
      const { statusCode: status, headers } = response;
      if (status === 200 || status === 203) {
        const sizes = { limit: limits[request.sizeLimit], head: headLength(this.#rules) };
        const body = await saveBody(response, url, sizes, this.#cache);
        const large = largeFileUrlOf(url);
        if (!large || !isLfsPointer(readHead(body.temp).toString())) return { url: url.href, body, isRestricted };
        rmSync(body.temp);
        url = large;
        continue;
      }
      await response.body.dump({ limit: 4096, signal });
      if (status === 304 && request.validators) return { url: url.href, isRestricted };
      const target =
        status >= 300 && status < 400 && headers.location ? URL.parse(String(headers.location), url) : null;
      if (!target) throw refusal(shown, status, headers, !!(repositoryOf(url) ?? gitlabApiUrlOf(url)));
      if (!isUrl(target.href))
        throw new ReadError('unsafe', `${shown} redirects to a ${target.protocol} address, which is never followed.`);
      visits.set(target.href, (visits.get(target.href) ?? 0) + 1);
      if (visits.get(target.href) === 3)
        throw new ReadError('failed', `${shown} redirects in a loop. Check the URL in a browser.`);
      url = target;
    }
    throw pastLimit(`The number of redirects from ${shown}`, 'maxRedirects', limits);
  }

  /** A host may refuse an expired token even for a public file, so a token that has not yet worked gets a second try without. */
  async #askWithBestToken(url: URL, request: Request, signal: AbortSignal): Promise<Asked> {
    const first = await this.#ask(url, request, signal, true);
    const { statusCode: status } = first.response;
    if (first.hadToken && status < 400) this.#tokenWorks.add(url.host);
    const isDoubted = first.hadToken && !url.username && !this.#tokenWorks.has(url.host);
    if (!isDoubted || ![401, 403, 404].includes(status)) return first;
    await first.response.body.dump({ limit: 4096, signal });
    return this.#ask(url, request, signal, false);
  }

  async #ask(url: URL, request: Request, signal: AbortSignal, withToken: boolean, method = 'GET'): Promise<Asked> {
    assertMayAsk(url, this.#rules);
    const isPrivate = await this.#isPrivate(url);
    if (isPrivate) {
      assertMayReach(url, request.trusted, this.#rules);
      request.privateOrigins.add(url.origin);
    }
    const authorization = withToken ? this.#authorize(url, isPrivate) : undefined;
    const { pathname, search } = (authorization && gitlabApiUrlOf(url)) || url;
    const headers = {
      'user-agent': `datashelf/${VERSION}`,
      accept: '*/*',
      'accept-encoding': isStoredGzip(url) ? 'identity' : 'gzip, br',
      authorization,
      'if-none-match': request.validators?.etag,
      'if-modified-since': request.validators?.lastModified,
    };
    const response = await this.#agent.request({
      origin: url.origin,
      path: pathname + search,
      method,
      headers,
      signal,
    });
    return { response, hadToken: authorization !== undefined };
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
}
