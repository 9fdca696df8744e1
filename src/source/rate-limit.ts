import { setTimeout as sleep } from 'node:timers/promises';
import { Gate } from '../base/concurrency.ts';
import { codeOf, messageOf, ReadError, UsageError } from '../base/errors.ts';
import { own } from '../base/json.ts';
import { pastLimit } from '../base/limits.ts';
import { REASONS, Transient } from './http-errors.ts';
import type { NetworkRules } from './network-rules.ts';

/** After so many downloads in a row got no answer, or only "too many requests", the host's others are not tried. */
const FAILURES_UNTIL_DEAD = 3;
const FIRST_BACKOFF_MS = 250;
const FIRST_PAUSE_MS = 5000;
const LONGEST_WAIT_MS = 65_000;
/** A server that is making a file gets this many times the idle limit. */
const PATIENCE = 6;

/** One try. It calls `onAnswer` when the server has said anything at all, with any pause that it asks for. */
type Try<T> = (signal: AbortSignal, onAnswer: (pauseMs?: number) => void) => Promise<T>;

/** Paces the requests to one host: so many at once, tried again after a passing fault, and paused when it asks. */
export class RateLimit {
  readonly #rules: NetworkRules;
  readonly #gate: Gate;
  readonly #all: Gate;
  #failures = 0;
  #reason = '';
  #pausedUntil = 0;

  /** `all` bounds the requests to all hosts together. */
  constructor(rules: NetworkRules, all: Gate) {
    this.#rules = rules;
    this.#gate = new Gate(rules.connections);
    this.#all = all;
  }

  /** `shown` is the URL as messages have it. */
  run<T>(shown: string, once: Try<T>): Promise<T> {
    return this.#gate.run(() => this.#all.run(() => this.#retry(shown, once)));
  }

  async #retry<T>(shown: string, once: Try<T>): Promise<T> {
    const { limits } = this.#rules;
    const started = Date.now();
    const deadline = started + limits.maxDownloadTime * 1000;
    const signal = AbortSignal.timeout(Math.ceil(limits.maxDownloadTime * 1000));
    const failed = (reason: string): ReadError =>
      new ReadError('failed', `${shown} could not be fetched: ${reason}. Check the URL, or try again later.`);
    if (this.#failures >= FAILURES_UNTIL_DEAD)
      throw failed(`gave up on this host after other requests failed (${this.#reason})`);
    for (let tries = 0, polls = 0; ; ) {
      while (this.#pausedUntil > Date.now()) await sleep(this.#pausedUntil - Date.now());
      let answered = false;
      const outcome = await once(signal, (pauseMs = 0) => {
        answered = true;
        if (pauseMs > 0 && pauseMs <= LONGEST_WAIT_MS)
          this.#pausedUntil = Math.max(this.#pausedUntil, Date.now() + pauseMs);
      }).then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );
      const transient = 'error' in outcome && outcome.error instanceof Transient ? outcome.error : undefined;
      const isLimited = transient?.kind === 'rate';
      if (answered && !isLimited) this.#failures = 0;
      if ('value' in outcome) return outcome.value;
      const { error } = outcome;
      if (error instanceof UsageError || (error instanceof ReadError && !transient)) throw error;
      if (signal.aborted) throw pastLimit(`The time to download ${shown}`, 'maxDownloadTime', limits);

      if (transient?.kind === 'preparing') {
        const wait = Math.max(250, transient.retryAfterMs ?? Math.min(500 * 2 ** polls++, 10_000));
        if (Date.now() + wait > Math.min(deadline, started + limits.maxIdleTime * PATIENCE * 1000))
          throw new ReadError(
            'limit',
            `${shown} is still being prepared by its server (HTTP 202). Try again later, or wait longer with --max-idle-time.`,
          );
        await sleep(wait);
        continue;
      }
      const code = codeOf(error) ?? '';
      const backoff = isLimited ? FIRST_PAUSE_MS * 3 ** tries : FIRST_BACKOFF_MS * 2 ** tries * (1 + Math.random() / 2);
      const wait = transient?.retryAfterMs ?? backoff;
      if (tries++ >= this.#retriesAfter(code) || wait > LONGEST_WAIT_MS || Date.now() + wait > deadline) {
        // A reset may be about this one file, and so may a wait that the server names.
        const isUnreachable = !answered && code !== 'ECONNRESET' && code !== 'UND_ERR_SOCKET';
        if (isUnreachable || (isLimited && transient.retryAfterMs === undefined)) this.#failures++;
        this.#reason = own(REASONS, code) ?? messageOf(error);
        throw failed(this.#reason);
      }
      if (isLimited || transient?.retryAfterMs !== undefined)
        this.#pausedUntil = Math.max(this.#pausedUntil, Date.now() + wait);
      else await sleep(wait);
    }
  }

  #retriesAfter(code: string): number {
    if (code === 'ENOTFOUND') return 0;
    // A time-out has cost a lot already.
    return code.endsWith('TIMEOUT') ? Math.min(this.#rules.retries, 1) : this.#rules.retries;
  }
}
