import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { COMMAND, median } from './measure.ts';

const PATIENCE_MS = 120_000;

/** The time from saving a change to having the page that shows it. `change` saves one, and gives its words. */
export async function timeDev(folder: string, page: string, change: (turn: number) => string) {
  const child = spawn(process.execPath, [COMMAND, 'dev', '--offline'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(child, 'close');
  try {
    const url = await new Promise<string>((resolve, reject) => {
      child.stdout.on('data', (text) => {
        const address = /http:\S+/.exec(String(text))?.[0];
        if (address) resolve(address + page);
      });
      ended.then(() => reject(new Error('The dev server ended before it served.')));
    });
    const shows = async (words: string) => (await (await fetch(url)).text()).includes(words);
    await shows('');
    return await median(async (turn) => {
      // So that the server is idle, as it is while a person edits.
      await sleep(5000);
      const start = performance.now();
      const words = change(turn);
      while (!(await shows(words))) {
        if (performance.now() - start > PATIENCE_MS) throw new Error('The change never reached the page.');
        await sleep(50);
      }
      return { seconds: (performance.now() - start) / 1000 };
    });
  } finally {
    child.kill('SIGTERM');
    await ended;
  }
}
