import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// An exact version, so that a copy which npm has kept goes on serving offline.
const NODE = `node@${JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).devDependencies.node}`;

/** The path of a Node 24: the checkout's own, or one from npm. Nothing, with the reason printed, if there is none. */
export function newerNode(bundled) {
  const need = `datashelf needs Node 22.23.4 or later, and this is ${process.versions.node}.`;
  if (!process.env.DATASHELF_RELAUNCHED) {
    if (existsSync(bundled)) return bundled;
    let node = askNpm('--offline');
    // --offline promises that no request is made, so then only a Node that npm has kept will do.
    if (!node && !process.argv.includes('--offline')) {
      console.error('Asking npm for Node 24…');
      node = askNpm('--prefer-offline');
    }
    if (node) {
      console.error(`${need} Running on Node 24 from npm instead.`);
      return node;
    }
  }
  console.error(
    `error: ${need} Install a newer one from https://nodejs.org, or run "datashelf --version" once while online.`,
  );
}

function askNpm(mode) {
  // In an empty folder, so that npm does not take the project's own "node" or settings for the answer.
  const folder = mkdtempSync(join(tmpdir(), 'datashelf-node-'));
  const args = ['exec', mode, '--yes', `--package=${NODE}`, '--', 'node', '-p', 'process.execPath'];
  const { status, stdout } = spawnSync('npm', args, {
    cwd: folder,
    encoding: 'utf8',
    shell: process.platform === 'win32',
  });
  rmSync(folder, { recursive: true, force: true });
  return status === 0 ? stdout.trim().split('\n').at(-1) : undefined;
}
