import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generator, writeCatalog } from './fixtures.ts';
import { serveSlowly } from './hosts.ts';
import { hugoSite } from './hugo.ts';
import { COMMAND, measure, median, type Run, report } from './measure.ts';
import { benchWeight } from './weight.ts';

const PACKAGES = 1000;

async function build(folder: string, count: number, ...args: string[]) {
  const run = await measure(process.execPath, [COMMAND, 'build', '--site', 'https://example.org/', ...args], folder);
  if (!run.stdout.includes(`packages: ${count} valid`)) throw new Error(`Not all packages are valid:\n${run.stdout}`);
  return run;
}

function coldBuild(folder: string, count: number, ...args: string[]) {
  for (const name of ['dist', '.datashelf-cache']) rmSync(join(folder, name), { recursive: true, force: true });
  return build(folder, count, ...args);
}

function compare(name: string, run: Run, base: Run, baseName: string, most: number) {
  const ratio = run.seconds / base.seconds;
  const shown = (value: number) => (most < 1 ? `${Math.round(value * 100)}% of` : `${Number(value.toFixed(2))} times`);
  report(name, `${run.seconds.toFixed(1)} s, ${shown(ratio)} ${baseName}`, [
    `at most ${shown(most).replace(' of', '')}`,
    ratio <= most,
  ]);
}

export async function benchSite(root: string, withLarge: boolean) {
  const folder = join(root, 'catalog');
  const hugo = hugoSite(join(root, 'hugo'));
  writeCatalog(folder, PACKAGES, hugo.addPage);
  const baseline = await hugo.time(PACKAGES * 4);
  report('Hugo renders 4,000 pages', `${baseline.seconds.toFixed(1)} s`);

  const cold = await median(() => coldBuild(folder, PACKAGES, '--offline'));
  compare('Cold build of 1,000 packages', cold, baseline, 'Hugo', 4);
  compare('Rebuild, nothing changed', await median(() => build(folder, PACKAGES, '--offline')), cold, 'cold', 0.35);
  const descriptor = JSON.parse(readFileSync(join(folder, 'package-7/datapackage.json'), 'utf8'));
  const changed = await median((turn) => {
    // Both its data and its words change, so the search index is built again too.
    appendFileSync(
      join(folder, 'package-7/table-1.csv'),
      `${generator(turn)
        .row(1000 + turn)
        .join(',')}\n`,
    );
    writeFileSync(
      join(folder, 'package-7/datapackage.json'),
      JSON.stringify({ ...descriptor, description: `Edition ${turn}.` }),
    );
    return build(folder, PACKAGES, '--offline');
  });
  compare('Rebuild, one package changed', changed, cold, 'cold', 0.55);
  await benchWeight(join(folder, 'dist'), descriptor.keywords[0]);

  const { origins, traffic, close } = await serveSlowly(folder, 10, 50);
  try {
    const rows = readFileSync(join(folder, 'catalog.csv'), 'utf8').trim().split('\n').slice(1);
    writeFileSync(
      join(folder, 'remote.csv'),
      `url,owner\n${rows.map((row, at) => `${origins[at % 10]}/${row}\n`).join('')}`,
    );
    const args = ['remote.csv', '--only-hosts', origins.join(',')];
    compare(
      'Cold, over HTTP: 10 hosts, 50 ms a request',
      await median(() => coldBuild(folder, PACKAGES, ...args)),
      cold,
      'local',
      1.3,
    );
    traffic.bodies = 0;
    const again = await build(folder, PACKAGES, ...args);
    report('Rebuild over HTTP, nothing changed', `${again.seconds.toFixed(1)} s, ${traffic.bodies} files downloaded`, [
      'none downloaded',
      traffic.bodies === 0,
    ]);
  } finally {
    await close();
  }
  if (!withLarge) return;

  writeCatalog(join(root, 'large'), PACKAGES * 10);
  const large = await build(join(root, 'large'), PACKAGES * 10, '--offline');
  compare('Cold build of 10,000 packages', large, cold, '1,000', 12);
  report(
    'Its peak memory, all processes together',
    `${Math.round(large.megabytes)} MB (1,000 packages: ${Math.round(cold.megabytes)} MB)`,
    ['under 2 GB', large.megabytes < 2000],
  );
  await benchWeight(join(root, 'large/dist'), descriptor.keywords[0], true);
}
