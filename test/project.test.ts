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
  'CONTRIBUTING.md',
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

/** What each part of src may import, besides the parts that all may. */
const FOR_ALL = ['base/', 'model/', 'fields/', 'markdown/', 'source/packing.ts'];
const MAY_IMPORT = {
  'base/': [],
  'fields/': [],
  'markdown/': [],
  'output/': [],
  'language/': [],
  'source/': [],
  'table/': ['source/', 'figures/data/'],
  'figures/data/': ['table/'],
  'figures/views.ts': ['table/', 'figures/data/'],
  'figures/draw/': ['figures/data/', 'language/', 'output/site-paths.ts', 'site/readable.ts'],
  'descriptor/': ['source/', 'table/', 'figures/views.ts'],
  'catalog/': ['source/', 'table/', 'descriptor/'],
  'convert/': ['table/'],
  'history/': ['source/', 'table/', 'convert/'],
  'ingest/': ['source/', 'table/', 'descriptor/', 'catalog/', 'history/'],
  'search/': ['output/'],
  'metadata/': ['output/'],
  // The explorer reads tables in the browser, with the build's own readers.
  'site/browser/': [
    'site/',
    'figures/',
    'search/',
    'convert/',
    'language/',
    'output/site-paths.ts',
    'table/',
    'source/',
  ],
  'site/': ['figures/draw/', 'search/', 'metadata/', 'convert/', 'language/', 'output/', 'table/formats/index.ts'],
};

const IMPORTS = new Map(
  filesIn(join(ROOT, 'src')).map((file) => [
    file,
    [...read(ROOT, 'src', file).matchAll(/^[^`\n]*(?:from |import\()'([^']+)'/gm)].map(([, path]) =>
      path.startsWith('.') ? `./${posix.join(posix.dirname(file), path)}` : path,
    ),
  ]),
);

test('data flows one way', () => {
  const strays = [...IMPORTS].flatMap(([file, imports]) => {
    const part = Object.keys(MAY_IMPORT).find((start) => file.startsWith(start));
    const isIn = (path, starts) => starts.some((start) => path.startsWith(`./${start}`));
    const isStray = (path) => {
      if (file.startsWith('model/')) return !isIn(path, ['model/']);
      if (!part) return false;
      if (!path.startsWith('.')) return path === 'astro';
      return !isIn(path, part === 'base/' ? [part, 'model/'] : [part, ...FOR_ALL, ...MAY_IMPORT[part]]);
    };
    return imports.filter(isStray).map((path) => `${file} imports ${path}`);
  });
  assert.deepEqual(strays, []);
});

test('no file imports itself, by way of others', () => {
  const sound = new Set();
  const visit = (file, way) => {
    assert.ok(!way.includes(file), [...way.slice(way.indexOf(file)), file].join(' → '));
    if (sound.has(file)) return;
    for (const path of IMPORTS.get(file) ?? []) if (path.startsWith('.')) visit(path.slice(2), [...way, file]);
    sound.add(file);
  };
  for (const file of IMPORTS.keys()) visit(file, []);
});

test('the architecture names every folder of src', () => {
  const folders = new Set([...IMPORTS.keys()].flatMap((file) => /^(\w+)\//.exec(file)?.[1] ?? []));
  assert.deepEqual(lacking('architecture.md', [...folders]), []);
});
