import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { COMMANDS } from '../src/cli/commands.ts';
import * as api from '../src/index.ts';
import { STRINGS } from '../src/language/strings.ts';
import { FINDING_CODES } from '../src/model/finding.ts';
import { OPTIONS } from '../src/options/table.ts';
import { filesIn, fixture, folderWith, read, readJson, releasedFolder, write } from './support/files.ts';
import { pageOf, previewOf } from './support/pages.ts';
import { buildIn } from './support/product.ts';

const offered = JSON.parse(fixture('release-interface.json'));
const lost = (before, now) => before.filter((each) => !now.includes(each));

const folder = releasedFolder();
const oldSite = folderWith();
cpSync(join(folder, 'dist'), oldSite, { recursive: true });
const { site, stderr } = await buildIn(folder, ['--site', 'https://example.org/']);

/** The path and type of every value in some JSON. */
function shapeOf(value, path = '') {
  if (typeof value !== 'object' || value === null) return [`${path}: ${typeof value}`];
  const inner = Object.entries(value).flatMap(([key, item]) =>
    shapeOf(item, `${path}.${Array.isArray(value) ? '*' : key}`),
  );
  return [path, ...inner];
}

test('every function, command, option and finding code of the last release is still there', () => {
  const flags = Object.entries(offered.commands).flatMap(([name, options]) =>
    lost(options.split(' ').filter(Boolean), COMMANDS[name].options).map((option) => `${name} ${option}`),
  );
  assert.deepEqual(
    [
      lost(offered.exports, Object.keys(api)),
      flags,
      lost(offered.options, Object.keys(OPTIONS)),
      lost(offered.findingCodes, FINDING_CODES),
    ],
    [[], [], [], []],
  );
});

test("so is each key of interface text, with the values that an owner's text may name", () => {
  const isKept = ([key, ...values]) => key in STRINGS && values.every((value) => STRINGS[key].includes(value));
  assert.deepEqual(
    offered.strings.filter((line) => !isKept(line.split(' '))),
    [],
  );
});

test('its site is rebuilt where it stands, with every page and every file for programs', () => {
  // Only our own pages read these, and their names hold digests.
  const forOthers = filesIn(oldSite).filter((file) => !/^pagefind\/|search\.json$/.test(file));
  assert.deepEqual([lost(forOthers, filesIn(site)), existsSync(`${site}.kept`)], [[], false], stderr);
  for (const file of forOthers.filter((each) => each.endsWith('.json')))
    assert.deepEqual(lost(shapeOf(readJson(oldSite, file)), shapeOf(readJson(site, file))), [], file);
  assert.equal(read(site, 'catalog.csv'), read(oldSite, 'catalog.csv'));
});

test('its cache gives the copies of a package whose server is gone', () => {
  assert.deepEqual(previewOf(pageOf(site, 'packages/far/data/')), [
    ['1', 'one'],
    ['2', 'two'],
  ]);
});

test('its site is a registry, and what it installed is known to be whole, or to be edited', async () => {
  const cwd = join(folder, 'project');
  const install = (name, registry) => api.install(name, { cwd, registry, offline: true, cache: folderWith() });
  for (const registry of [oldSite, site]) assert.equal((await install('a', registry))[0].changed, false);
  assert.equal((await install('b', oldSite))[0].changed, true);
  write(cwd, { 'data_modules/a/datapackage.json': '{"name": "mine"}' });
  await assert.rejects(install('a', site), /--force/);
});
