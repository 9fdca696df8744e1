import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseHTML } from 'linkedom';
import { expectTexts, visit } from '../support/browser.ts';
import { filesIn, folderWith, read, readJson } from '../support/files.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const X = `'"></title></script></text></svg></textarea>]]><img src=x onerror=alert(1)><script>alert(1)</script>`;
const JS = 'javascript:alert(1)';
const cell = `"${X.replaceAll('"', '""')}"`;
const credits = {
  title: X,
  description: `${X} [a](${JS})`,
  licenses: [{ name: X, title: X, path: JS }],
  sources: [{ title: X, path: JS, version: X }],
  [X]: { [X]: [X, JS] },
  'x:y': JS,
};
const field = {
  name: X,
  type: 'string',
  title: X,
  description: X,
  example: X,
  rdfType: JS,
  unit: X,
  format: X,
  categories: [{ value: X, label: X }],
  constraints: { pattern: X.repeat(2), enum: [X] },
  [X]: X,
};
const descriptor = {
  ...credits,
  name: X,
  id: JS,
  version: X,
  homepage: JS,
  image: 'evil.svg',
  keywords: [X],
  citation: X,
  crs: X,
  namespaces: { x: JS },
  dataDependencies: { [X]: X },
  modified: '2020-01-01',
  contributors: [{ title: X, path: JS, email: X, organization: X, roles: [X] }],
  resources: [
    {
      ...credits,
      name: X,
      path: 'table.csv',
      schema: {
        fields: [field, { name: 'n', type: 'number', unit: X }],
        foreignKeys: [
          { fields: [X], reference: { fields: [X] } },
          { fields: [X], reference: { package: JS, resource: X, fields: [X] } },
        ],
      },
    },
    ...['evil.html', 'evil.svg', 'sniffed', JS].map((path) => ({ name: path, path })),
    { name: 'odd', data: X, format: X, mediatype: X },
  ],
  views: [
    {
      title: X,
      description: X,
      specType: 'plot',
      spec: {
        x: { label: X },
        marks: [
          { type: 'barY', x: X, y: 'n', fill: X },
          { type: 'text', staticData: [{ x: X, y: 1, t: X }], x: 'x', y: 'y', text: 't', textAnchor: X },
        ],
      },
    },
    { specType: X },
  ],
};
const folder = folderWith({
  'catalog.csv': `url,owner,keywords\np,${cell},${cell}\nlands.csv\nstops.csv\n`,
  'lands.csv': `${cell},2000,2001,2002\n${cell},7,8,9\nOther,1,2,3\n`,
  'stops.csv': `${cell},lat,lon\n${cell},50,6\n`,
  'datapackage.json': { contributors: [{ title: 'Desk', email: 'desk@example.org' }] },
  'p/datapackage.json': descriptor,
  'p/table.csv': `${cell},n\n${cell},1\n${cell},2,${cell}\n${cell},3\n`,
  'p/README.md': `## ${X}\n\n[a](${JS}) [b](evil.html) ![c](evil.svg) <a href="  JaVaScRiPt:alert(1)">d</a> [e](data:text/html,x) <iframe src="evil.html"></iframe><style>*{display:none}</style><form action="https://example.org"><button>x</button></form><div id="main" style="position:fixed" onclick="alert(1)">x</div><meta http-equiv="refresh" content="0;url=https://example.org">`,
  'p/evil.html': '<script>alert(1)</script>',
  'p/sniffed': '<html><script>alert(1)</script>',
  'p/evil.svg': '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>',
});
const { site } = await buildIn(folder, ['--site', 'https://example.org/']);
const { url } = await serve({}, { folder: site });
const [{ page: packagePage, resources }] = readJson(site, 'report.json').packages;

const injected = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll('*')]
      .filter(
        (element) =>
          element.matches(
            'iframe, body style, body meta, img[src="x"], main form:not([role]), .prose [style], script:not([src], [type$=json])',
          ) ||
          element
            .getAttributeNames()
            .some(
              (name) =>
                name.startsWith('on') ||
                (/^(?:href|src)$/.test(name) && /^\s*(?:javascript:|data:text)/i.test(element.getAttribute(name))),
            ),
      )
      .map((element) => element.outerHTML),
  );

test('markup in every text, label and cell stays text in the browser, even without the content policy', async () => {
  const page = await visit(url, { bypassCSP: true });
  const pages = filesIn(site).filter((file) => file.endsWith('index.html'));
  assert.ok(pages.length >= 15);
  for (const path of pages) {
    await page.goto(url + path);
    assert.deepEqual(await injected(page), [], path);
  }
  await page.goto(url + packagePage);
  await expectTexts(page, 'h1', [X]);
  assert.ok((await page.locator('.plot text').allTextContents()).includes(`n (${X})`));
  assert.equal(JSON.parse(await page.locator('[type="application/ld+json"]').textContent()).name, X);
  await page.goto(`${url}${resources[0].page}?explore=1&${new URLSearchParams({ x: X })}`);
  await page.waitForSelector('.explorer svg');
  assert.deepEqual(await injected(page), []);
  await page.hover('.explorer .canvas');
  await page.locator('.readout').getByText(X.slice(0, 30)).first().waitFor();
  await page.goto(`${url}_sql/?${new URLSearchParams({ package: packagePage.split('/')[1], sql: X })}`);
  await page.press('textarea', 'Control+Enter');
  await page.waitForSelector('[role=alert] p');
  await page.getByRole('button', { name: 'First rows' }).click();
  await page.waitForSelector('.explorer tbody td');
  assert.deepEqual(await injected(page), []);
  for (const name of ['lands', 'stops']) {
    await page.goto(`${url}packages/${name}/`);
    await page.focus('.canvas');
    await page.locator('.readout').getByText(X.slice(0, 30)).first().waitFor();
    assert.deepEqual(await injected(page), [], name);
  }
  await page.goto(`${url}search/?q=${encodeURIComponent(X)}`);
  await expectTexts(page, '.results > :first-child h2', [X]);
  assert.deepEqual([await injected(page), page.faults], [[], []]);
});

test('every page has a content policy, and it stops a script that got in', async () => {
  for (const file of filesIn(site).filter((name) => name.endsWith('.html')))
    assert.match(
      parseHTML(read(site, file)).document.querySelector('meta[http-equiv]').getAttribute('content'),
      /default-src 'none'/,
    );
  const page = await visit(url);
  assert.equal(
    await page.evaluate(() => {
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
      return window.ran;
    }),
    undefined,
  );
});

test('copied HTML and SVG are served as text, and download under their own names', async () => {
  assert.deepEqual(
    filesIn(site)
      .filter((file) => /_files\/(?:evil|sniffed)/.test(file))
      .map((file) => file.split('/').at(-1)),
    ['evil-html.txt', 'evil-svg.txt', 'sniffed.txt'],
  );
  assert.equal(
    await (await visit(url + resources[1].page)).getAttribute('.page-head a.button', 'download'),
    'evil.html',
  );
});

test('the feed and the sitemap are well-formed XML that holds it as text', async () => {
  const page = await visit(url, { bypassCSP: true });
  const parse = (file) =>
    page.evaluate(
      (xml) =>
        [
          ...new DOMParser().parseFromString(xml, 'text/xml').querySelectorAll('parsererror, script, entry > author'),
        ].map((node) => node.textContent),
      read(site, file),
    );
  assert.deepEqual([await parse('feed.xml'), await parse('sitemap.xml')], [[X.slice(0, 100)], []]);
});
