import { fork } from 'node:child_process';
import { UsageError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { productFile } from '../../base/product.ts';
import type { Portal } from '../../model/portal.ts';
import type { CachePlace } from '../../source/cache.ts';
import type { PagesOptions } from './add-pages.ts';

export interface RenderOrder {
  portal: Portal;
  cachePlace: CachePlace;
}

export type RenderReply = { done: number; total: number } | { failure: string };

export interface AstroProcess {
  /** Settles once Astro has the order: a large one takes several turns of the event loop to send. */
  send(order: RenderOrder): Promise<void>;
  finished(): Promise<void>;
  /** Ends the process, if it has not ended. */
  stop(): Promise<void>;
}

/** Astro's bundler reports a full disk as a crash of its own, with a backtrace. */
export function plainReason(reason: string): string {
  return /ENOSPC|EDQUOT|No space left|quota exceeded/i.test(reason)
    ? 'the disk is full. Free some space, or name another folder with --out'
    : reason.replace(/\s*(?:Stack backtrace:|\n\s+at ).*/s, '').replace(/\.$/, '');
}

/** Starts Astro in `work`. It bundles the components while the catalog is read, and writes pages to `work/site`. */
export function startAstro(work: string, options: PagesOptions, log: Log): AstroProcess {
  const child = fork(productFile('portal/astro/process.ts'), [JSON.stringify(options)], {
    cwd: work,
    execArgv: ['--max-semi-space-size=32'],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let failure = '';
  let stderr = '';
  child.stderr?.on('data', (text) => {
    stderr = (stderr + text).slice(-4000);
    if (process.env.DATASHELF_DEBUG) process.stderr.write(text);
  });
  child.on('error', (error) => {
    failure ||= error.message;
  });
  child.on('message', (reply: RenderReply) => {
    if ('failure' in reply) failure = reply.failure;
    else log.progress('Writing pages', reply.done, reply.total);
  });
  const ended = new Promise<number | string | null>((resolve) =>
    child.on('close', (code, signal) => resolve(code ?? signal)),
  );
  return {
    // If the process is gone the order cannot be sent, and `finished` says why.
    send: (order) => new Promise((sent) => child.send(order, () => sent())),
    async finished() {
      const code = await ended;
      log.progress('Writing pages', 1, 1);
      if (code === 0) return;
      const reason = failure || /^.*error.*$/im.exec(stderr)?.[0] || `Astro ended with ${code}`;
      throw new UsageError(`The pages could not be written: ${plainReason(reason)}. The last site is unchanged.`);
    },
    async stop() {
      child.kill('SIGKILL');
      await ended;
    },
  };
}
