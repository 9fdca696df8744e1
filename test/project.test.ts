import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { test } from 'node:test';
import { flagOf, LIMITS } from '../src/base/limits.ts';
import { formatBytes } from '../src/base/text.ts';
import { COMMANDS } from '../src/cli/commands.ts';
import * as api from '../src/index.ts';
import { FINDING_CODES } from '../src/model/finding.ts';
import { OPTIONS } from '../src/options/table.ts';
import { filesIn, ROOT, read } from './support/files.ts';

const DOCS = [
  'README.md',
  ...filesIn(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const lacking = (page, names) =>
  names.filter((name) => !new RegExp(`\`(?:datashelf )?${name}[\` (]`).test(read(ROOT, 'docs', page)));
const flags = [...new Set(Object.values(COMMANDS).flatMap(({ options }) => options))];

test('every command, flag, option, function and finding code is documented', () => {
  const withoutFlag = Object.keys(OPTIONS).filter((name) => !flags.includes(name));
  const exported = Object.keys(api).filter((name) => name !== 'default');
  assert.deepEqual(
    lacking('commands.md', [...Object.keys(COMMANDS), ...flags.map(flagOf), ...withoutFlag, ...exported]),
    [],
  );
  assert.deepEqual(lacking('findings.md', FINDING_CODES), []);
});

test('the documented limits are the real ones', () => {
  for (const [name, { unit, value }] of Object.entries(LIMITS)) {
    const shown = unit === 'size' ? formatBytes(value) : value.toLocaleString('en') + (unit === 'seconds' ? ' s' : '');
    assert.ok(read(ROOT, 'docs/commands.md').includes(`| \`${flagOf(name)}\` | ${shown} |`), name);
  }
});

test('the docs name no flag that does not exist, and link to no file that does not', () => {
  for (const page of DOCS) {
    const text = read(ROOT, page);
    assert.deepEqual(
      [...text.matchAll(/`(--[a-z-]+)/g)]
        .map(([, flag]) => flag)
        .filter((flag) => ![...flags.map(flagOf), '--help', '--version'].includes(flag)),
      [],
      page,
    );
    assert.deepEqual(
      [...text.matchAll(/\]\((?!http|#)([^)#]+)/g)]
        .map(([, path]) => path)
        .filter((path) => !existsSync(join(ROOT, dirname(page), path))),
      [],
      page,
    );
  }
});

/** What each folder of src may import, besides base and model. */
const MAY_IMPORT = {
  model: [],
  base: [],
  source: [],
  table: ['source'],
  descriptor: ['source', 'table'],
  catalog: ['source', 'table', 'descriptor'],
  history: ['source', 'table', 'convert'],
  ingest: ['source', 'table', 'descriptor', 'catalog', 'history'],
  convert: ['table'],
  search: [],
  exports: [],
  site: ['search', 'exports', 'convert'],
};

test('data flows one way', () => {
  const strays = filesIn(join(ROOT, 'src')).flatMap((file) => {
    const [layer] = file.split('/');
    if (!MAY_IMPORT[layer]) return [];
    // The explorer reads tables in the browser, with the build's own readers.
    const forExplorer = /^site\/(?:browser|assets)/.test(file) ? ['table', 'source'] : [];
    const allowed = layer === 'model' ? ['model'] : [layer, 'base', 'model', ...MAY_IMPORT[layer], ...forExplorer];
    const imports = [...read(ROOT, 'src', file).matchAll(/(?:from |import\()'([^']+)'/g)].map(([, path]) => path);
    const isStray = (path) =>
      path.startsWith('.')
        ? !allowed.includes(posix.join(posix.dirname(file), path).split('/')[0])
        : layer === 'model' || path === 'astro';
    return imports.filter(isStray).map((path) => `${file} imports ${path}`);
  });
  assert.deepEqual(strays, []);
});
