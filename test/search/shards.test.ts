import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { expectTexts, visit } from '../support/browser.ts';
import { folderWith, simplePackage } from '../support/files.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

// Enough text for two shards. Titles and row counts are shuffled, so that neither follows the catalog's order.
const PACKAGES = Array.from({ length: 30 }, (_, at) => ({
  name: `p${at}`,
  title: `Set ${10 + ((at * 7) % 30)}${at === 28 ? ' heron' : ''}`,
  rows: 1 + ((at * 11) % 30),
  owner: at < 3 ? 'early' : at > 27 ? 'late' : 'middle',
  description: { 1: 'A heron.', 29: 'A kestrel.' }[at] ?? 'A bird.',
}));
const FILLER = Array.from({ length: 4800 }, (_, at) => `${at}`.padEnd(39, 'x')).join(' ');
const folder = folderWith(
  Object.assign(
    { 'catalog.csv': `url,owner\n${PACKAGES.map(({ name, owner }) => `${name},${owner}\n`).join('')}` },
    ...PACKAGES.map(({ name, title, description, rows }) => ({
      ...simplePackage(name, { title, description }, `id,label\n${'1,a\n'.repeat(rows)}`),
      [`${name}/README.md`]: FILLER,
    })),
  ),
);
const { site } = await buildIn(folder, ['--portable']);
const { url } = await serve({}, { folder: site });
const TITLES = '.results h2';
const titles = (packages) => packages.map(({ title }) => title);

for (const [how, root] of Object.entries({ 'a server': url, disk: `${pathToFileURL(site)}/` })) {
  test(`an index in shards finds, sorts and counts as one, from ${how}`, async () => {
    assert.ok(existsSync(join(site, 'pagefind/1')));
    const page = await visit(`${root}search/index.html?q=heron`);
    const go = (query) => page.goto(`${root}search/index.html?${query}`);
    await expectTexts(page, TITLES, titles([PACKAGES[28], PACKAGES[1]]));
    await go('q=kestrel');
    await expectTexts(page, TITLES, titles([PACKAGES[29]]));
    await go('q=bird');
    await expectTexts(page, '[role=status]', ['28 packages']);
    const ends = PACKAGES.filter(({ owner }) => owner !== 'middle');
    await go('owner=early&owner=late');
    await expectTexts(page, TITLES, titles(ends).sort());
    await go('owner=early&owner=late&sort=rows');
    await expectTexts(page, TITLES, titles(ends.toSorted((a, b) => b.rows - a.rows)));
    await go('owner=late');
    await expectTexts(page, '.facets label:has([name=owner])', ['middle 25', 'early 3', 'late 2']);
    await expectTexts(page, '.facets label:has([name=status])', ['Valid 2']);
    assert.deepEqual(page.faults, []);
  });
}
