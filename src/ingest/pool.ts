import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { messageOf, ReadError, UsageError } from '../base/errors.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { productFile } from '../base/product.ts';
import type { Compared } from '../history/compare-rows.ts';
import type { CachePlace } from '../source/cache.ts';
import type { Examined } from './job.ts';

/** Small tasks queue up at a worker, so that it has work while the main thread is busy. */
const QUEUED_TASKS = 48;
const QUEUED_BYTES = 2_000_000;
/** A worker stops itself at the time limit, and keeps the preview. This much later it is taken to be stuck. */
const GRACE_MS = 10_000;

export interface WorkerSetup {
  cachePlace: CachePlace;
  limits: Limits;
}

/** The result of each kind of task. */
export interface Results {
  examine: Examined;
  compare: Compared;
}

export interface Task<Kind extends keyof Results = keyof Results> {
  kind: Kind;
  /** The cache key of its result. */
  key: string;
  /** A `Job` or a `Comparison`, as JSON. */
  job: string;
}

export type Reply = { result: Results[keyof Results] } | { failure: string; isFatal: boolean };

interface Pending {
  task: Task;
  bytes: number;
  resolve(result: Results[keyof Results]): void;
  reject(error: Error): void;
}

interface Hand {
  worker: Worker;
  queue: Pending[];
  timer?: NodeJS.Timeout;
}

/** Examines resources on every core. A worker that crashes or hangs costs one resource, and is replaced. */
export class Pool {
  readonly #setup: WorkerSetup;
  readonly #hands = new Set<Hand>();
  readonly #waiting: Pending[] = [];
  #isClosed = false;

  constructor(setup: WorkerSetup) {
    this.#setup = setup;
  }

  /** Rejects with a `ReadError` if the resource defeats its worker. */
  run<Kind extends keyof Results>(task: Task<Kind>, bytes: number): Promise<Results[Kind]> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ task, bytes, resolve: resolve as Pending['resolve'], reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#hands].map((hand) => this.#dismiss(hand)));
  }

  #dispatch(): void {
    const load = ({ queue }: Hand): number =>
      queue.reduce((sum, { bytes }) => sum + bytes + QUEUED_BYTES / QUEUED_TASKS, 0);
    while (this.#waiting.length > 0 && !this.#isClosed) {
      let hand = [...this.#hands].sort((a, b) => load(a) - load(b))[0];
      // Starting a worker costs more than a few small tables do.
      if (!hand || (load(hand) >= QUEUED_BYTES / 2 && this.#hands.size < availableParallelism())) hand = this.#hire();
      if (load(hand) >= QUEUED_BYTES) return;
      const pending = this.#waiting.shift() as Pending;
      hand.worker.postMessage(pending.task);
      if (hand.queue.push(pending) === 1) this.#time(hand);
    }
  }

  #hire(): Hand {
    // The host's flags, such as --test or --input-type, are not for our workers.
    const worker = new Worker(productFile('ingest/worker.ts'), {
      workerData: this.#setup,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 64 },
    });
    const hand: Hand = { worker, queue: [] };
    worker.on('message', (reply: Reply) => {
      const pending = hand.queue.shift();
      if ('result' in reply) pending?.resolve(reply.result);
      else pending?.reject(reply.isFatal ? new UsageError(reply.failure) : defeat(reply.failure));
      this.#time(hand);
      this.#dispatch();
    });
    worker.on('error', (error) => this.#replace(hand, defeat(messageOf(error))));
    this.#hands.add(hand);
    return hand;
  }

  #time(hand: Hand): void {
    const { limits } = this.#setup;
    clearTimeout(hand.timer);
    if (hand.queue.length === 0) return;
    const overdue = (): void => this.#replace(hand, pastLimit('The time to check the table', 'maxTableTime', limits));
    hand.timer = setTimeout(overdue, Math.min(limits.maxTableTime * 1000 + GRACE_MS, 2 ** 31 - 1));
  }

  #replace(hand: Hand, error: ReadError): void {
    const [culprit, ...innocent] = hand.queue.splice(0);
    void this.#dismiss(hand);
    culprit?.reject(error);
    this.#waiting.unshift(...innocent);
    this.#dispatch();
  }

  #dismiss(hand: Hand): Promise<number> {
    clearTimeout(hand.timer);
    this.#hands.delete(hand);
    return hand.worker.terminate();
  }
}

function defeat(reason: string): ReadError {
  return new ReadError(
    'skipped',
    `The check stopped before its end (${reason}). If the file is sound, split it into smaller ones.`,
  );
}
