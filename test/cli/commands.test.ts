import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { expectTexts, visit } from '../support/browser.ts';
import { differences, folderWith, ROOT, readJson, simplePackage, write } from '../support/files.ts';
import { brokenLinks } from '../support/pages.ts';
import { BIN, cli, start, succeed } from '../support/product.ts';

const MIXED = {
  ...simplePackage('good'),
  ...simplePackage('bad', {}, 'id,label\nx,y\n'),
  'catalog.csv': 'url\ngood\nbad\n',
};

test('the exit code tells a bad package from a good one, and only --strict fails a build for it', async () => {
  const folder = folderWith(MIXED);
  const codes = [];
  for (const args of [['validate', 'good'], ['validate', 'good', 'bad'], ['build'], ['build', '--strict']])
    codes.push((await cli(folder, [...args, '--offline'])).code);
  assert.deepEqual(codes, [0, 1, 0, 1]);
});

test('validate --json prints the report, which a build writes with pages added', async () => {
  const folder = folderWith(MIXED);
  const { packages } = JSON.parse((await cli(folder, ['validate', '--json', '--offline'])).stdout);
  const { message, ...finding } = packages[1].findings[0];
  assert.deepEqual(
    { ...packages[1], findings: [finding] },
    {
      source: 'bad',
      slug: 'bad',
      status: 'invalid',
      findings: [{ severity: 'error', code: 'type-error', row: 2, field: 'id', resource: 'data' }],
      totals: [{ severity: 'error', code: 'type-error', resource: 'data', count: 1 }],
      resources: [{ name: 'data', rows: 1, fields: ['id', 'label'] }],
    },
  );
  await cli(folder, ['build', '--offline']);
  const built = readJson(folder, 'dist/report.json').packages[1];
  assert.deepEqual(built, {
    ...packages[1],
    page: 'packages/bad/index.html',
    resources: [{ ...packages[1].resources[0], page: 'packages/bad/data/index.html' }],
  });
});

for (const [args, message] of [
  [['biuld'], /Did you mean "build"/],
  [['build', '--ofline'], /Did you mean "--offline"/],
  [['build', '--out'], /needs a value/],
  [['build', '--site', 'example.org'], /--site must be a full URL/],
  [['build', '--logo', 'gone.png'], /--logo.*does not exist/],
  [['build', 'a', 'b'], /too many arguments/],
  [['build'], /no catalog\.csv in this folder/],
  [['validate', 'gone/datapackage.json'], /does not exist/],
  [['validate', '--shard', '3/2'], /K from 1 to N/],
  [['search', 'x'], /No registry is named/],
]) {
  test(`"datashelf ${args.join(' ')}" exits with 2 and one line that says how to mend it`, async () => {
    const folder = folderWith();
    const { code, stdout, stderr } = await cli(folder, args);
    assert.deepEqual([code, stdout, stderr.split('\n').length, existsSync(join(folder, 'dist'))], [2, '', 2, false]);
    assert.match(stderr, message);
  });
}

test("this repository's portal is valid, and the command and astro build make the same site of it", async () => {
  const work = folderWith();
  await succeed(
    cli(ROOT, ['build', '--offline', '--strict', '--out', join(work, 'command'), '--cache', join(work, 'cache')]),
  );
  await succeed(
    start('npx', ['astro', 'build', '--outDir', join(work, 'astro')], ROOT, { ASTRO_TELEMETRY_DISABLED: '1' }).ended,
  );
  assert.deepEqual(
    [differences(join(work, 'command'), join(work, 'astro')), brokenLinks(join(work, 'command'))],
    [[], []],
  );
});

test('dev serves the portal with its search, follows changes, and outlives a broken catalog', async (t) => {
  const folder = folderWith({ ...MIXED, 'catalog.csv': 'url\ngood\n' });
  const { child, output, ended } = start(process.execPath, [BIN, 'dev', '--offline', '--port', '0'], folder);
  t.after(() => child.kill('SIGKILL'));
  const printed = async (pattern) => {
    for (let tries = 0; tries < 1200 && !pattern.test(output.stdout + output.stderr); tries++) await sleep(50);
    return (
      pattern.exec(output.stdout + output.stderr) ??
      assert.fail(`Never printed ${pattern}:\n${output.stdout}${output.stderr}`)
    );
  };
  const [url] = await printed(/http:\S+/);
  const page = await visit(`${url}packages/good/data/`);
  await expectTexts(page, '#preview tbody td', ['1', 'one', '2', 'two']);
  write(folder, { 'good/data.csv': 'id,label\n3,three\n' });
  await expectTexts(page, '#preview tbody td', ['3', 'three']);
  write(folder, { 'catalog.csv': 'url\n"oops' });
  await printed(/still served/);
  write(folder, { 'catalog.csv': MIXED['catalog.csv'] });
  await printed(/2 packages/);
  await expectTexts(await visit(`${url}search/?q=bad`), '.results h2', ['bad']);
  await expectTexts(await visit(`${url}packages/bad/`), 'h1', ['bad']);
  child.kill('SIGINT');
  assert.deepEqual([(await ended).code, readdirSync(join(folder, '.datashelf-cache/v1/temp'))], [0, []]);
});

test('dev names an invalid package and why, and notices when its missing file comes', async (t) => {
  const folder = folderWith({
    'a/datapackage.json': { name: 'a', resources: [{ name: 't', path: 'new/t.csv' }] },
    'catalog.csv': 'url\na\n',
  });
  const { child, output, ended } = start(process.execPath, [BIN, 'dev', '--offline', '--port', '0'], folder);
  t.after(() => child.kill() && ended);
  const said = async (pattern) => {
    for (let tries = 0; tries < 600 && !pattern.test(output.stdout); tries++)
      await new Promise((resolve) => setTimeout(resolve, 100));
    assert.match(output.stdout, pattern);
  };
  await said(/a \(invalid\): t: The file "new\/t\.csv" does not exist.*Serving at/s);
  write(folder, { 'a/new/t.csv': 'n\n1\n' });
  await said(/1 package: 1 valid/);
});

test('dev follows a catalog that comes back, and pages and a descriptor that are new; what is removed goes', async (t) => {
  const folder = folderWith({ ...simplePackage('a'), ...simplePackage('b'), 'catalog.csv': 'url\na\nb\n' });
  const { child, output, ended } = start(process.execPath, [BIN, 'dev', '--offline', '--port', '0'], folder);
  t.after(() => child.kill() && ended);
  const until = async (holds) => {
    for (let tries = 0; tries < 600 && !(await holds()); tries++) await sleep(100);
    assert.ok(await holds(), String(holds));
  };
  await until(() => /http:\S+/.test(output.stdout));
  const get = (path) => fetch(/http:\S+/.exec(output.stdout)[0] + path);
  const has = async (path, text) => (await (await get(path)).text()).includes(text);
  assert.ok(await has('catalog.json', 'packages/b/'));
  rmSync(join(folder, 'catalog.csv'));
  await until(() => /no catalog\.csv/.test(output.stderr));
  write(folder, { 'catalog.csv': 'url\na\n' });
  await until(async () => !(await has('catalog.json', 'packages/b/')));
  assert.equal((await get('packages/b/_files/data.csv')).status, 404);
  write(folder, { 'content/sub/new.md': '# Brand new' });
  await until(() => has('sub/new/', 'Brand new'));
  write(folder, { 'datapackage.json': { title: 'Renamed portal' } });
  await until(() => has('', 'Renamed portal'));
});
