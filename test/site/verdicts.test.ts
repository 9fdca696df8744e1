import assert from 'node:assert/strict';
import { test } from 'node:test';
import { STRINGS } from '../../src/language/strings.ts';
import { TRANSLATIONS } from '../../src/language/translations/index.ts';
import { fields, folderWith, readJson, simplePackage } from '../support/files.ts';
import { brokenLinks, pageOf, textsOf } from '../support/pages.ts';
import { buildIn } from '../support/product.ts';

const resource = (more) => ({
  resources: [{ name: 'data', path: 'data.csv', schema: { fields: fields('id:integer', 'label') }, ...more }],
});
const folder = folderWith({
  ...simplePackage('checked'),
  ...simplePackage('inferred', resource({ schema: undefined })),
  ...simplePackage('stale', resource({ bytes: 1 })),
  ...simplePackage('renamed', {}, 'nr,label\nx,y\n'),
  ...simplePackage('few', {}, `id,label\nx,y,z\n${'1,a\n'.repeat(199)}`),
  ...simplePackage('many', {}, `id,label\n1,a\n${'x,a\n'.repeat(3)}`),
  ...simplePackage('gone', resource({ path: 'gone.csv' })),
  'catalog.csv': 'url\nchecked\ninferred\nstale\nrenamed\nfew\nmany\ngone\n',
  'content/about.md': '# About',
  'content/report.pdf': '%PDF',
});

test('pages say what the findings mean for the data, while the status stays', async () => {
  const { site } = await buildIn(folder);
  assert.deepEqual(
    readJson(site, 'report.json').packages.map(({ status }) => status),
    ['valid', 'valid', ...Array(5).fill('invalid')],
  );
  assert.deepEqual(textsOf(pageOf(site, 'packages/'), '.card .status'), [
    'Checked',
    'Read, types inferred',
    'Slips in the description',
    'Columns differ',
    'Faults in 0.5% of rows',
    'Faults in 75% of rows',
    'File missing',
  ]);
  const stale = pageOf(site, 'packages/stale/');
  assert.deepEqual(
    [textsOf(stale, '#findings > .findings'), textsOf(stale, '.for-publisher:not([open]) > summary')],
    [[], ['1 note for the publisher']],
  );
  const quality = pageOf(site, 'quality/');
  assert.deepEqual(
    [textsOf(quality, '#mend tbody th'), textsOf(quality, '#mend td.n')],
    [
      ['gone', 'many', 'few', 'renamed', 'stale'],
      ['1', '1', '2', '1', '1'],
    ],
  );
});

test('badges can stay off lists, a language that is not shipped says so once, and navigation links are checked', async () => {
  const links = 'About=about.md,Report=report.pdf,Data=packages/checked,Nowhere=abuot/';
  const { site, stderr } = await buildIn(folder, ['--hide-badges', '--language', 'nl', '--navigation', links]);
  assert.deepEqual(
    [textsOf(pageOf(site, ''), '.card .status'), stderr.match(/interface is in English/g).length],
    [[], 1],
  );
  assert.deepEqual([textsOf(pageOf(site, ''), 'header nav a'), brokenLinks(site)], [['About', 'Report', 'Data'], []]);
  assert.match(stderr, /"Nowhere" leads to "abuot\/", which is neither a page nor a file/);
});

test('each translation has the keys and placeholders of the English, and a plural where that has one', async () => {
  const placeholders = (text) => [...new Set(text.match(/\{\w+\}/g))].sort();
  for (const [language, load] of Object.entries(TRANSLATIONS)) {
    const { default: texts } = await load();
    assert.deepEqual(Object.keys(texts).sort(), Object.keys(STRINGS).sort(), language);
    for (const [key, english] of Object.entries(STRINGS)) {
      assert.deepEqual(placeholders(texts[key]), placeholders(english), `${language} ${key}`);
      assert.ok(texts[key].includes('|') || !english.includes('|'), `${language} ${key}`);
    }
  }
});
