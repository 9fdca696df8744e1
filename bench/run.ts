// npm run bench [-- table | formats | site | large | huge]. Without an argument, all but the last.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { benchFormats } from './formats.ts';
import { benchSite, benchSize } from './site.ts';
import { benchTable } from './table.ts';

const [part = 'all'] = process.argv.slice(2);
if (!['all', 'table', 'formats', 'site', 'large', 'huge'].includes(part)) {
  console.error(`There is no part "${part}". Name table, formats, site, large or huge.`);
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), 'datashelf-bench-'));
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}\n\n| Measure | Result | Target |\n|---|---|---|`,
);
try {
  if (part === 'all' || part === 'table') await benchTable(folder);
  if (part === 'all' || part === 'formats') await benchFormats(folder);
  if (part === 'huge') await benchSize(join(folder, 'huge'), 50_000);
  const wantsSite = ['all', 'site', 'large'].includes(part);
  if (wantsSite && spawnSync('hugo', ['version']).error) {
    console.error('The rest compares with Hugo, which is not installed. On Debian or Ubuntu: apt-get install hugo');
    process.exitCode = 2;
  } else if (wantsSite) await benchSite(folder, part !== 'site');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
