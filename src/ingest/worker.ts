import { parentPort, workerData } from 'node:worker_threads';
import { messageOf, UsageError } from '../base/errors.ts';
import { Cache } from '../source/cache.ts';
import { checkResource } from './check-resource.ts';
import type { Reply, Task, WorkerSetup } from './pool.ts';
import { storeResult } from './results.ts';

const { cachePlace, limits }: WorkerSetup = workerData;
const cache = new Cache(cachePlace);
let turn = Promise.resolve();

async function answer({ kind, key, job }: Task): Promise<Reply> {
  try {
    if (kind === 'compare') {
      const { compareRows } = await import('../history/compare-rows.ts');
      return { result: await compareRows(JSON.parse(job), cache, limits) };
    }
    const { checkResult, detail, values } = await checkResource(JSON.parse(job), limits);
    storeResult(cache, key, checkResult, detail, values);
    return { result: checkResult };
  } catch (error) {
    return { failure: messageOf(error), isFatal: error instanceof UsageError };
  }
}

// One at a time and in order: the pool times the oldest task, and takes each reply to be its.
parentPort?.on('message', (task: Task) => {
  turn = turn.then(async () => parentPort?.postMessage(await answer(task)));
});
