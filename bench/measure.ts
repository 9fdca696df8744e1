import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const COMMAND = join(import.meta.dirname, '../bin/datashelf.js');

export interface Run {
  seconds: number;
  /** The peak of the resident memory of the process and all its children together. Linux only. */
  megabytes: number;
  stdout: string;
}

function residentKilobytes(pid: number | string): number {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
    );
    return children.reduce((sum, child) => sum + residentKilobytes(child), own);
  } catch (error) {
    // The process or one of its threads has just ended.
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return 0;
    throw error;
  }
}

export function measure(command: string, args: string[], cwd: string): Promise<Run> {
  const start = performance.now();
  const child = spawn(command, args, { cwd });
  let [stdout, stderr, peak] = ['', '', 0];
  child.stdout.on('data', (text) => {
    stdout += text;
  });
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const sampler = setInterval(() => {
    peak = Math.max(peak, residentKilobytes(child.pid ?? 0));
  }, 200);
  return new Promise<Run>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code) =>
      code === 0
        ? resolve({ seconds: (performance.now() - start) / 1000, megabytes: (peak * 1024) / 1e6, stdout })
        : reject(new Error(`${command} ${args.join(' ')} failed:\n${stderr}${stdout}`)),
    );
  }).finally(() => clearInterval(sampler));
}

/** The run in the middle of three, by time. */
export async function median<T extends { seconds: number }>(run: (turn: number) => Promise<T>): Promise<T> {
  const runs = [await run(0), await run(1), await run(2)];
  return runs.sort((a, b) => a.seconds - b.seconds)[1];
}

/** Prints a row of the results, and says if it meets its target. */
export function report(name: string, measured: string, target?: [text: string, isMet: boolean]) {
  console.log(`| ${name} | ${measured} | ${target ? `${target[0]}: ${target[1] ? 'met' : 'MISSED'}` : ''} |`);
}
