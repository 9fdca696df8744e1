import { STATUS_CODES } from 'node:http';
import { ReadError } from '../base/errors.ts';

type Headers = Record<string, string | string[] | undefined>;

/** What the codes of the system and of undici mean. */
export const REASONS: Record<string, string> = {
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

/** A failure that may pass: the server is at fault, wants fewer requests, or is still making the file. */
export class Transient extends ReadError {
  readonly kind: 'fault' | 'rate' | 'preparing';
  readonly retryAfterMs: number | undefined;

  constructor(message: string, kind: Transient['kind'], headers: Headers) {
    super('failed', message);
    this.kind = kind;
    this.retryAfterMs = waitIn(headers);
  }
}

/** How long to leave a host alone whose answer, good or not, says that no request is left. */
export function untilReset(headers: Headers): number {
  const reset = isExhausted(headers) ? Number(headers['x-ratelimit-reset']) : Number.NaN;
  // Most hosts give the time of the reset, and some the seconds until it.
  return reset > 1e9 ? reset * 1000 - Date.now() : reset * 1000;
}

function waitIn(headers: Headers): number | undefined {
  const after = String(headers['retry-after']);
  const waits = [/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(), untilReset(headers)];
  return waits.find((wait) => wait >= 0);
}

function isExhausted(headers: Headers): boolean {
  return headers['x-ratelimit-remaining'] === '0';
}

/** What an answer that is neither a file nor a redirect means. `mayBeHidden`: the host answers 404 for private files. */
export function refusal(url: string, status: number, headers: Headers, mayBeHidden: boolean): ReadError {
  const answer = `the server answered HTTP ${status} ${STATUS_CODES[status] ?? ''}`.trim();
  const withToken = 'If it is private, give a token that is still valid, in GITHUB_TOKEN or DATASHELF_TOKENS.';
  if (status === 404 || status === 410)
    return new ReadError(
      'missing',
      `${url} was not found: ${answer}. Check the URL.${mayBeHidden ? ` ${withToken}` : ''}`,
    );
  if (status === 202) return new Transient(answer, 'preparing', headers);
  if (status === 429 || (status === 403 && (headers['retry-after'] || isExhausted(headers))))
    return new Transient(answer, 'rate', headers);
  if (status === 408 || status >= 500) return new Transient(answer, 'fault', headers);
  return new ReadError(
    'failed',
    `${url} could not be fetched: ${answer}. ${status === 401 || status === 403 ? withToken : 'Check the URL.'}`,
  );
}
