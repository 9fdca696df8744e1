import { availableParallelism } from 'node:os';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { allOf } from '../../base/concurrency.ts';
import { CacheMiss, messageOf, UsageError } from '../../base/errors.ts';
import { productFile } from '../../base/product.ts';
import type { SiteFile } from '../../output/output.ts';
import { type SiteSetup, type SiteTask, taskRunner } from './tasks.ts';

/** Starting a worker takes as long as writing about so many pages. */
const PAGES_PER_WORKER = 100;
/** The values of so many packages take as long to index as one page takes to write. */
const PACKAGES_PER_PAGE = 2;
/** Each costs 200 MB, and past this many the disk and the search index set the pace. */
const MOST_WORKERS = 7;
/** So that a worker has work while the main thread is busy. */
const QUEUED_TASKS = 64;

export type SiteReply = { files: SiteFile[] } | { failure: string; name: string; code?: string };

export interface SiteJob {
  task: SiteTask;
  done(files: SiteFile[]): void;
}

function pagesIn({ task }: SiteJob): number {
  return task.kind === 'package' ? 1 + task.listing.resources.length : task.shard.packages.length / PACKAGES_PER_PAGE;
}

/** Writes parts of a site on this thread, and on a worker for each further core if there is enough to do. */
export async function runJobs(jobs: SiteJob[], setup: SiteSetup): Promise<void> {
  const pages = jobs.reduce((sum, job) => sum + pagesIn(job), 0);
  const workers = Math.min(Math.floor(pages / PAGES_PER_WORKER), jobs.length, availableParallelism() - 1, MOST_WORKERS);
  // The longest are taken first, so that the threads end together.
  const waiting = jobs.toSorted((a, b) => pagesIn(a) - pagesIn(b));
  const pool = Array.from({ length: workers }, () => new SiteWorker(setup, waiting));
  const rounds = Math.min(QUEUED_TASKS, jobs.length / (workers + 1) / 4);
  for (let round = 0; round < rounds; round++) for (const worker of pool) worker.take();
  await allOf([...pool.map(({ ended }) => ended), runHere(waiting, setup)]);
}

async function runHere(waiting: SiteJob[], setup: SiteSetup): Promise<void> {
  const run = taskRunner(setup);
  try {
    for (let job = waiting.pop(); job; job = waiting.pop()) {
      job.done(await run(job.task));
      await letOthersRun();
    }
  } finally {
    // After a failure, the workers need not go on.
    waiting.length = 0;
  }
}

/** A thread that takes jobs from a shared list until it is empty. */
class SiteWorker {
  readonly ended: Promise<void>;
  readonly #thread: Worker;
  readonly #waiting: SiteJob[];
  readonly #sent: SiteJob[] = [];

  constructor(setup: SiteSetup, waiting: SiteJob[]) {
    this.#waiting = waiting;
    // The host's flags, such as --test or --input-type, are not for our workers.
    this.#thread = new Worker(productFile('portal/publish/worker.ts'), {
      workerData: setup,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 4096, maxYoungGenerationSizeMb: 96 },
    });
    let failure: Error | undefined;
    const fail = (error: Error): void => {
      failure ??= error;
      // The other workers need not go on either.
      waiting.length = 0;
    };
    this.#thread.on('error', (error) =>
      fail(new UsageError(`The pages could not be written: ${messageOf(error)}. The last site is unchanged.`)),
    );
    this.#thread.on('message', (reply: SiteReply) => {
      const job = this.#sent.shift();
      if ('failure' in reply) fail(errorOf(reply));
      else job?.done(reply.files);
      this.take();
    });
    this.ended = new Promise((resolve, reject) =>
      this.#thread.on('exit', () => (failure ? reject(failure) : resolve())),
    );
  }

  take(): void {
    const job = this.#waiting.pop();
    if (job) this.#sent.push(job);
    // It is asked to end, since Node aborts if a thread is terminated while Astro's container makes its key.
    if (job || this.#sent.length === 0) this.#thread.postMessage(job?.task ?? null);
  }
}

function errorOf({ failure, name, code }: Extract<SiteReply, { failure: string }>): Error {
  if (name === 'CacheMiss') return new CacheMiss(failure);
  return name === 'UsageError' ? new UsageError(failure) : Object.assign(new Error(failure), { code });
}
