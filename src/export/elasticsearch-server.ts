import { setTimeout as sleep } from 'node:timers/promises';
import { EnvHttpProxyAgent } from 'undici';
import { messageOf, ReadError, UsageError } from '../base/errors.ts';
import { isObject, type JsonObject, textOf, tryJson } from '../base/json.ts';
import { clip } from '../base/text.ts';
import { AddressBook, isPrivateAddress } from '../source/address.ts';
import { type NetworkRules, whyNotAsked } from '../source/network-rules.ts';
import { tokensFrom } from '../source/tokens.ts';

/** A bulk request may keep a busy cluster silent for this long. */
const PATIENCE = 300_000;

export function reasonIn(error: unknown): string {
  if (!isObject(error)) return clip(textOf(error) ?? 'no reason given', 300);
  const cause = isObject(error.caused_by) ? ` (${textOf(error.caused_by.reason)})` : '';
  return clip(`${textOf(error.type)}: ${textOf(error.reason)}${cause}`, 500);
}

export function backOff(tries: number): Promise<void> {
  return sleep(250 * 2 ** tries);
}

/** The few calls of Elasticsearch's API that an export needs. A refusal is a `ReadError`. */
export class ElasticsearchServer {
  readonly retries: number;
  readonly #url: URL;
  readonly #agent = new EnvHttpProxyAgent({ headersTimeout: PATIENCE, bodyTimeout: PATIENCE });
  #authorization: Promise<string | undefined> | undefined;

  /** `url` is the server's root. */
  constructor(url: URL, rules: NetworkRules) {
    if (whyNotAsked(url, rules))
      throw new UsageError(`--offline or --only-hosts forbids a request to ${url.host}. Name it in --only-hosts.`);
    this.#url = url;
    this.retries = rules.retries;
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  /** A request that was turned away with 429 did nothing, so only that is sent again. A 404 gives nothing if `mayLack`. */
  async call(method: string, path: string, body?: string, mayLack = false): Promise<JsonObject> {
    for (let tries = 0; ; tries++) {
      const { status, answer } = await this.#send(method, path, body).catch((error: unknown) => {
        throw error instanceof UsageError
          ? error
          : new ReadError('failed', `${this.#url.origin} did not answer (${messageOf(error)}).`);
      });
      if (status === 404 && mayLack) return {};
      if (status < 300 && isObject(answer)) return answer;
      if (status === 429 && tries < this.retries) await backOff(tries);
      else throw this.#refusal(`${method} /${path}`, status, answer);
    }
  }

  #refusal(request: string, status: number, answer: unknown): ReadError {
    const reason = isObject(answer) ? reasonIn(answer.error) : 'the answer is not from Elasticsearch';
    const advice = status === 401 ? ' Put user:password@ in the URL, or a key in ELASTIC_API_KEY.' : '';
    return new ReadError('failed', `${this.#url.origin} answered ${request} with ${status}: ${reason}.${advice}`);
  }

  async #send(method: string, path: string, body: string | undefined): Promise<{ status: number; answer: unknown }> {
    this.#authorization ??= this.#authorize();
    const type = path.endsWith('_bulk') ? 'application/x-ndjson' : 'application/json';
    const response = await this.#agent.request({
      origin: this.#url.origin,
      path: this.#url.pathname + path,
      method,
      body,
      headers: { authorization: await this.#authorization, 'content-type': body && type },
    });
    return { status: response.statusCode, answer: tryJson(await response.body.text()) };
  }

  /** Over plain HTTP a key goes only to a private address. */
  async #authorize(): Promise<string | undefined> {
    const url = this.#url;
    const addresses = url.protocol === 'https:' ? [] : await new AddressBook().resolve(url.hostname);
    const isSafe = addresses.every(({ address }) => isPrivateAddress(address));
    const key = process.env.ELASTIC_API_KEY;
    return tokensFrom(process.env)(url, isSafe) ?? (key && isSafe ? `ApiKey ${key}` : undefined);
  }
}
