#!/usr/bin/env node
// Plain JavaScript that runs on Node 20, so that it can hand over to a newer Node.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import module from 'node:module';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const isCheckout = existsSync(here('../src/cli/main.ts')) && !here('.').split(/[/\\]/).includes('node_modules');
const [major, minor, patch] = process.versions.node.split('.').map(Number);

// What Astro needs.
if (major > 22 || (major === 22 && (minor > 23 || (minor === 23 && patch >= 4)))) {
  if (isCheckout) {
    // Saves stripping the types again on each run, in workers and child processes too.
    process.env.NODE_COMPILE_CACHE ??= here('../node_modules/.cache/datashelf');
    module.enableCompileCache(process.env.NODE_COMPILE_CACHE);
  }
  const { main } = await import(isCheckout ? '../src/cli/main.ts' : '../lib/cli/main.js');
  process.exitCode = await main(process.argv.slice(2));
} else {
  const { newerNode } = await import('./newer-node.js');
  const node = newerNode(here('../node_modules/node/bin/node'));
  if (node) {
    const child = spawn(node, [here('datashelf.js'), ...process.argv.slice(2)], {
      stdio: 'inherit',
      env: { ...process.env, DATASHELF_RELAUNCHED: '1' },
    });
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
    child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
  } else process.exitCode = 2;
}
