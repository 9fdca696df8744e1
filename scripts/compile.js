// Builds lib/, which is what an installed datashelf runs: Node does not strip types inside node_modules.
// Plain JavaScript, since npm runs it on whatever Node installs the package from git.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = join(import.meta.dirname, '..');
rmSync(join(root, 'lib'), { recursive: true, force: true });
execFileSync(
  process.execPath,
  [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noCheck', '-p', root],
  { stdio: 'inherit' },
);

for (const name of readdirSync(join(root, 'src'), { recursive: true })) {
  if (!/\.(?:astro|css|svg)$/.test(name)) continue;
  const target = join(root, 'lib', name);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, readFileSync(join(root, 'src', name), 'utf8').replace(/(from '\.[^']*)\.ts'/g, "$1.js'"));
}
