import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { messageOf, ReadError, UsageError } from '../base/errors.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { productFile } from '../base/product.ts';
import type { Compared } from '../history/compare-rows.ts';
import type { CachePlace } from '../source/cache.ts';
import type { CheckResult } from './job.ts';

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
  check: CheckResult;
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

interface Thread {
  worker: Worker;
  queue: Pending[];
  timer?: NodeJS.Timeout;
}

/** Checks resources on every core. A worker that crashes or hangs costs one resource, and is replaced. */
export class Pool {
  readonly #setup: WorkerSetup;
  readonly #threads = new Set<Thread>();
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
    await Promise.all([...this.#threads].map((thread) => this.#stop(thread)));
  }

  #dispatch(): void {
    const load = ({ queue }: Thread): number =>
      queue.reduce((sum, { bytes }) => sum + bytes + QUEUED_BYTES / QUEUED_TASKS, 0);
    while (this.#waiting.length > 0 && !this.#isClosed) {
      let thread = [...this.#threads].sort((a, b) => load(a) - load(b))[0];
      // Starting a worker costs more than a few small tables do.
      if (!thread || (load(thread) >= QUEUED_BYTES / 2 && this.#threads.size < availableParallelism()))
        thread = this.#start();
      if (load(thread) >= QUEUED_BYTES) return;
      const pending = this.#waiting.shift();
      if (!pending) return;
      thread.worker.postMessage(pending.task);
      if (thread.queue.push(pending) === 1) this.#time(thread);
    }
  }

  #start(): Thread {
    // The host's flags, such as --test or --input-type, are not for our workers.
    const worker = new Worker(productFile('ingest/worker.ts'), {
      workerData: this.#setup,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 64 },
    });
    const thread: Thread = { worker, queue: [] };
    worker.on('message', (reply: Reply) => {
      const pending = thread.queue.shift();
      if ('result' in reply) pending?.resolve(reply.result);
      else pending?.reject(reply.isFatal ? new UsageError(reply.failure) : unfinishedCheck(reply.failure));
      this.#time(thread);
      this.#dispatch();
    });
    worker.on('error', (error) => this.#replace(thread, unfinishedCheck(messageOf(error))));
    this.#threads.add(thread);
    return thread;
  }

  #time(thread: Thread): void {
    const { limits } = this.#setup;
    clearTimeout(thread.timer);
    if (thread.queue.length === 0) return;
    const overdue = (): void => this.#replace(thread, pastLimit('The time to check the table', 'maxTableTime', limits));
    thread.timer = setTimeout(overdue, Math.min(limits.maxTableTime * 1000 + GRACE_MS, 2 ** 31 - 1));
  }

  #replace(thread: Thread, error: ReadError): void {
    const [running, ...queued] = thread.queue.splice(0);
    void this.#stop(thread);
    running?.reject(error);
    this.#waiting.unshift(...queued);
    this.#dispatch();
  }

  #stop(thread: Thread): Promise<number> {
    clearTimeout(thread.timer);
    this.#threads.delete(thread);
    return thread.worker.terminate();
  }
}

function unfinishedCheck(reason: string): ReadError {
  return new ReadError(
    'skipped',
    `The check stopped before its end (${reason}). If the file is sound, split it into smaller ones.`,
  );
}
