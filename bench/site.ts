import { appendFileSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { timeDev } from './dev.ts';
import { generator, writeCatalog } from './fixtures.ts';
import { serveSlowly } from './hosts.ts';
import { hugoSite } from './hugo.ts';
import { COMMAND, measure, median, type Run, report } from './measure.ts';
import { benchWeight } from './weight.ts';

const PACKAGES = 1000;

async function build(folder: string, count: number, ...args: string[]) {
  const run = await measure(process.execPath, [COMMAND, 'build', '--site', 'https://example.org/', ...args], folder);
  if (!run.stdout.includes(`: ${count} valid`)) throw new Error(`Not all packages are valid:\n${run.stdout}`);
  return run;
}

function coldBuild(folder: string, count: number, ...args: string[]) {
  for (const name of ['dist', '.datashelf-cache']) rmSync(join(folder, name), { recursive: true, force: true });
  return build(folder, count, ...args);
}

function compare(name: string, run: { seconds: number }, base: Run, baseName: string, most: number) {
  const ratio = run.seconds / base.seconds;
  const shown = (value: number) => (most < 1 ? `${Math.round(value * 100)}% of` : `${Number(value.toFixed(2))} times`);
  report(name, `${run.seconds.toFixed(1)} s, ${shown(ratio)} ${baseName}`, [
    `at most ${shown(most).replace(' of', '')}`,
    ratio <= most,
  ]);
}

async function benchOnePackage(folder: string) {
  writeCatalog(folder, 1);
  const validated = await median(() => {
    rmSync(join(folder, '.datashelf-cache'), { recursive: true, force: true });
    return measure(process.execPath, [COMMAND, 'validate', '--offline'], folder);
  });
  compare('A portal of one package', await median(() => coldBuild(folder, 1, '--offline')), validated, '`validate`', 3);
}

/** Builds a large catalog once, and weighs what must not grow with it. */
export async function benchSize(folder: string, count: number, small?: Run) {
  const name = `${count.toLocaleString('en')} packages`;
  writeCatalog(folder, count);
  const cold = await build(folder, count, '--offline');
  if (small) compare(`Cold build of ${name}`, cold, small, '1,000', (count / PACKAGES) * 1.2);
  else report(`Cold build of ${name}`, `${cold.seconds.toFixed(0)} s`);
  report(
    'Its peak memory, all processes together',
    `${Math.round(cold.megabytes)} MB`,
    small && ['under 2 GB', cold.megabytes < 2000],
  );
  report('Its rebuild, nothing changed', `${(await build(folder, count, '--offline')).seconds.toFixed(1)} s`);
  const site = join(folder, 'dist');
  const files = readdirSync(site, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => ({ path: join(parentPath, name), bytes: statSync(join(parentPath, name)).size }));
  const largest = (pattern: RegExp) =>
    Math.round(files.reduce((most, { path, bytes }) => (pattern.test(path) ? Math.max(most, bytes) : most), 0) / 1000);
  const gigabytes = files.reduce((sum, { bytes }) => sum + bytes, 0) / 1e9;
  report('Its site', `${files.length.toLocaleString('en')} files, ${gigabytes.toFixed(1)} GB`);
  report(
    'Its largest page; the largest file that `install` reads to find a name',
    `${largest(/\.html$/)} kB; ${largest(/\/_registry\//)} kB`,
  );
  const { keywords } = JSON.parse(readFileSync(join(folder, 'package-7/datapackage.json'), 'utf8'));
  await benchWeight(site, keywords[0], count);
}

export async function benchSite(root: string, withLarge: boolean) {
  const folder = join(root, 'catalog');
  const hugo = hugoSite(join(root, 'hugo'));
  writeCatalog(folder, PACKAGES, hugo.addPage);
  const baseline = await hugo.time(PACKAGES * 4);
  report('Hugo renders 4,000 pages', `${baseline.seconds.toFixed(1)} s`);

  const cold = await median(() => coldBuild(folder, PACKAGES, '--offline'));
  compare('Cold build of 1,000 packages', cold, baseline, 'Hugo', 3);
  compare('Rebuild, nothing changed', await median(() => build(folder, PACKAGES, '--offline')), cold, 'cold', 0.15);
  const descriptor = JSON.parse(readFileSync(join(folder, 'package-7/datapackage.json'), 'utf8'));
  const change = (turn: number) => {
    // Both its data and its words change, so the search index is built again too.
    const description = `Edition ${turn}.`;
    appendFileSync(
      join(folder, 'package-7/table-1.csv'),
      `${generator(turn)
        .row(1000 + turn)
        .join(',')}\n`,
    );
    writeFileSync(join(folder, 'package-7/datapackage.json'), JSON.stringify({ ...descriptor, description }));
    return description;
  };
  const changed = await median((turn) => {
    change(turn);
    return build(folder, PACKAGES, '--offline');
  });
  compare('Rebuild, one package changed', changed, cold, 'cold', 0.25);
  const saved = await timeDev(folder, 'packages/package-7/', (turn) => change(10 + turn));
  compare('`dev`, from saving a file to the new page', saved, cold, 'cold', 0.15);
  await benchOnePackage(join(root, 'one'));
  await benchWeight(join(folder, 'dist'), descriptor.keywords[0], PACKAGES);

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
  if (withLarge) await benchSize(join(root, 'large'), PACKAGES * 10, cold);
}
