import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { typeset } from '../../src/fields/units.ts';
import { renderMarkdown } from '../../src/markdown/render.ts';
import { filesIn, folderWith, read, readJson, simplePackage } from '../support/files.ts';
import { PNG } from '../support/formats.ts';
import { brokenLinks, pageOf, previewOf, textsOf } from '../support/pages.ts';
import { PORTAL } from '../support/portal.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const folder = folderWith(PORTAL);
const { site, stdout, stderr } = await buildIn(folder, ['--page-size', '3']);
const page = (path) => pageOf(site, path);
const text = (path, selector = 'main') => page(path).querySelector(selector).textContent;
const report = readJson(site, 'report.json');

test('the summary gives counts, what to look at and where the site is', () => {
  assert.match(
    stdout,
    /^9 packages: 7 valid, 1 invalid, 1 unavailable\nTo look at:\n {2}gone \(unavailable\).*\n {2}faulty \(invalid\).*The site is in dist/s,
  );
  assert.equal(stderr.match(/Without --site/g).length, 1);
});

test('every package and resource has the page that the report names, and no link is broken', () => {
  const pages = report.packages.flatMap((each) => [each, ...each.resources]).map((each) => each.page);
  assert.deepEqual(
    [pages.length, pages.filter((path) => !existsSync(join(site, path))), brokenLinks(site)],
    [35, [], []],
  );
});

test('no page shows a missing value, a private property, a path of this machine or an empty section', () => {
  for (const file of filesIn(site).filter((name) => /\.(?:html|json|csv)$/.test(name))) {
    assert.doesNotMatch(
      read(site, file),
      new RegExp(`undefined|\\[object Object\\]|NaN|PRIVATE-NOTE|</h2></section>|${folder}`),
      file,
    );
  }
});

test('lists are paginated and show the newest version; an older one keeps its page', () => {
  assert.deepEqual(
    ['packages/', 'list/2/', 'list/3/'].map((path) => textsOf(page(path), '.card h2').length),
    [3, 3, 2],
  );
  assert.deepEqual(textsOf(page('owners/office/'), '.card h2'), ['Births by year', 'Régions']);
  assert.deepEqual(textsOf(page('keywords/population/'), '.card h2'), ['Births by year', 'Régions']);
  assert.match(text('packages/births/'), /There is a newer version of this package: 2\.0\.0/);
  assert.match(
    text('packages/births-2/', '#changes'),
    /since 1\.0\.0.*can break.*Field rate removed.*Field birth_rate added/s,
  );
});

test('the home page has its text and totals, and content pages are in the navigation', () => {
  assert.deepEqual(textsOf(page(''), '.totals a').slice(0, 2), ['8 Packages', '25 Resources']);
  assert.deepEqual(
    [textsOf(page(''), '.prose a'), textsOf(page(''), 'header nav a').at(-1)],
    [['about us'], 'About us'],
  );
});

test('a package page links its licence, DOI, source, namespace and dependency', () => {
  const links = [...page('packages/births-2/').querySelectorAll('main a')].map((link) => link.getAttribute('href'));
  for (const href of [
    'https://doi.org/10.1234/births',
    'https://example.org/',
    'https://example.org/terms#audience',
    'mailto:desk@example.org',
    '../regions/',
    'datapackage.json',
  ])
    assert.ok(links.includes(href), href);
  assert.ok(links.some((href) => href.includes('creativecommons.org/licenses/by/4.0')));
  assert.match(text('packages/regions/', 'aside'), /Used byBirths by year/);
});

test("a README's links and images work, and one from elsewhere is only a link", () => {
  const readme = page('packages/births-2/').querySelector('#readme');
  assert.deepEqual(
    [...readme.querySelectorAll('a')].map((link) => link.getAttribute('href')),
    ['#readme-notes', '_files/data/yearly.csv', 'https://example.org/badge.svg'],
  );
  assert.deepEqual(
    [...readme.querySelectorAll('img')].map((image) =>
      readFileSync(join(site, 'packages/births-2', image.getAttribute('src'))),
    ),
    [PNG],
  );
  assert.deepEqual(textsOf(readme, 'h3, h4'), ['Notes']);
});

test('without a title or description, those of the README stand in', () => {
  assert.deepEqual(
    [
      text('packages/files/', 'h1'),
      page('packages/files/').querySelector('meta[name=description]').getAttribute('content'),
    ],
    ['Loose files', 'Things that are not tables.'],
  );
});

test('a resource page has its schema with units and keys, and the first 50 rows as written', () => {
  const resource = page('packages/births-2/yearly/');
  assert.deepEqual([previewOf(resource).length, previewOf(resource)[7]], [50, ['1967', '7.50', '007', 'N']]);
  assert.deepEqual(textsOf(resource, '#preview .unit'), ['kg/(t·km)', 'millions of 2009 GBP']);
  assert.match(
    resource.querySelector('#field-birth_rate').textContent,
    /Birth rate.*number.*Per thousand inhabitants\..*≥ 0.*0\.5 to 59\.5.*mean 30/s,
  );
  assert.equal(resource.querySelector('#field-region .refers a').getAttribute('href'), '../../regions/regions/');
  assert.match(text('packages/regions/regions/', '.keys'), /Referenced bybirths \/ yearly/);
});

test('units are typeset, and free text is not', () => {
  assert.deepEqual(['m s^-2', 'deg_c', 'GBP/USD', 'kOhm', 'kg m-3', 'parts per trillion', 'a/b/c'].map(typeset), [
    'm·s⁻²',
    '°C',
    'GBP/USD',
    'kΩ',
    'kg m-3',
    'parts per trillion',
    'a/b/c',
  ]);
});

test('a shared schema has a page, nested rows, and says which fields each file has', () => {
  assert.deepEqual(textsOf(page('schemas/schema/'), '#users a'), ['regions / regions', 'regions / codes']);
  assert.deepEqual(textsOf(page('schemas/schema/'), '.nested th'), ['each item', 'speed']);
  assert.deepEqual(textsOf(page('packages/regions/codes/'), '.schema th .tag'), [
    'in this file',
    'not in this file',
    'not in this file',
    'not in this file',
  ]);
});

test('views, maps, the extent and the keys are drawn, with units on the axes', () => {
  const births = page('packages/births-2/');
  assert.deepEqual(
    [...births.querySelectorAll('figure')].map((figure) => figure.querySelector('svg.plot, table')?.localName),
    ['svg', 'svg', 'table', undefined],
  );
  assert.ok(textsOf(births, '.axis-label').includes('Birth rate (kg/(t·km))'));
  assert.deepEqual(textsOf(births, '.diagram .name'), ['yearly', 'regions / regions']);
  assert.ok(
    page('packages/regions/').querySelector('#spatial .land') &&
      page('packages/regions/regions/').querySelector('.map .places'),
  );
});

test('bad cells carry a sign, findings are grouped, and an unreadable package says why', () => {
  const faulty = page('packages/faulty/data/');
  assert.equal(faulty.querySelectorAll('td.bad .flag').length, 3);
  assert.deepEqual(textsOf(faulty, '.findings summary b'), ['Cell of the wrong type', 'Row too short', 'Row too long']);
  assert.match(text('packages/gone/'), /could not be read.*does not exist/s);
  assert.deepEqual(textsOf(page('quality/'), 'section h2'), ['Most worth mending', 'Causes by kind', 'Valid']);
});

test('other files get a fitting preview, and an inferred schema is labelled', () => {
  assert.deepEqual(
    ['notes-txt', 'settings-json', 'all-zip'].map((name) => text(`packages/files/${name}/`, '#preview pre')),
    ['Field notes\nsecond line', '{\n  "depth": {\n    "of": 1\n  }\n}', 'a.txt\nb.txt'],
  );
  assert.equal(
    page('packages/files/pixel-png/').querySelector('#preview img').getAttribute('src'),
    '../_files/pixel.png',
  );
  assert.match(text('packages/files/blob-bin/'), /has no preview/);
  assert.match(text('packages/files/plain-csv/', '#schema'), /inferred/);
});

test('the same catalog over HTTP gives the same schemas and previews', async () => {
  const server = await serve({}, { folder });
  const remote = await buildIn(folderWith(), [`${server.url}catalog.csv`, '--only-hosts', '127.0.0.1']);
  const shown = (root, path) => textsOf(pageOf(root, path), '#preview table, #preview pre, #schema table');
  for (const { page: path } of report.packages.flatMap(({ resources }) => resources))
    assert.deepEqual(shown(remote.site, path), shown(site, path), path);
  assert.deepEqual([brokenLinks(remote.site), textsOf(pageOf(remote.site, ''), 'h1')], [[], ['Test portal']]);
});

test('an owner sets the language, text, logo, accent, navigation, CSS, header and footer', async () => {
  const datashelf = {
    accent: '#c2255c',
    css: 'own.css',
    strings: { 'package.resources': 'الموارد' },
    navigation: [{ title: 'Start', path: 'packages' }],
    footer: 'footer.html',
  };
  const own = await buildIn(
    folderWith({
      ...simplePackage('a', { title: { '': 'Sun', ar: 'شمس' } }),
      'catalog.csv': 'url\na\n',
      'datapackage.json': { title: 'Ours', image: 'logo.png', languages: ['ar'], datashelf },
      'logo.png': PNG,
      'own.css': '.own{color:red}',
      'footer.html': '<footer>Our footer</footer>',
      'Top.astro':
        '---\nconst { page } = Astro.props;\n---\n<header><a href={page.href("")}>{page.config.info.title}</a></header><style>a{margin:1px}</style>',
    }),
    ['--header', 'Top.astro', '--title', 'Flag wins'],
  );
  const built = pageOf(own.site, 'packages/a/');
  assert.deepEqual(
    [built.documentElement.getAttribute('dir'), ...textsOf(built, 'header, h1, #resources h2, footer')],
    ['rtl', 'Flag wins', 'شمس', 'الموارد', 'Our footer'],
  );
  assert.match(read(own.site, 'assets/site.css'), /--accent:#c2255c}\s*\.own/);
  assert.deepEqual(
    [brokenLinks(own.site), built.querySelector('link[rel=icon]').getAttribute('href')],
    [[], '../../_content/logo.png'],
  );
});

test('Markdown that defeats the parser is shown as plain text', () => {
  assert.match(
    renderMarkdown(`${'>'.repeat(50_000)} <b>`, { resolve: () => undefined, headingLevel: 2 }),
    /^<pre[^>]*>(?:&gt;)+ &lt;b&gt;<\/pre>$/,
  );
});
