import { parentPort, workerData } from 'node:worker_threads';
import { codeOf, messageOf } from '../../base/errors.ts';
import type { SiteReply } from './pool.ts';
import { type SiteTask, taskRunner } from './tasks.ts';

const run = taskRunner(workerData);
let turn = Promise.resolve();

async function answer(task: SiteTask): Promise<SiteReply> {
  try {
    return { files: await run(task) };
  } catch (error) {
    if (process.env.DATASHELF_DEBUG) console.error(error);
    return { failure: messageOf(error), name: error instanceof Error ? error.name : 'Error', code: codeOf(error) };
  }
}

// In order, since the pool takes each reply to be for the oldest task.
parentPort?.on('message', (task: SiteTask | null) => {
  turn = turn.then(async () => (task ? parentPort?.postMessage(await answer(task)) : parentPort?.close()));
});
