import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { expectTexts, visit } from '../support/browser.ts';
import { folderWith } from '../support/files.ts';
import { PAGES, PORTAL } from '../support/portal.ts';
import { buildIn } from '../support/product.ts';
import { serve } from '../support/server.ts';

const FIGURES = {
  'catalog.csv': `${PORTAL['catalog.csv']}lands.csv\nstops.csv\n`,
  'lands.csv': `land,2000,2001,2002\n${Array.from({ length: 12 }, (_, at) => `Land ${at},1,${at},3\n`).join('')}`,
  'stops.csv': 'name,lat,lon\nWest,50,6\nEast,51,8\n',
};
const LIVING = ['packages/lands/', 'packages/stops/'];
// The palest of accents, which the style sheet must make legible.
const { site } = await buildIn(folderWith({ ...PORTAL, ...FIGURES }), ['--page-size', '3', '--accent', '#ffee00']);
const { url } = await serve({}, { folder: site });
const SCRIPTED = {
  'search/?q=births&owner=office': '.results .card',
  'packages/births-2/yearly/?explore=1&sort=cost&x=year&y=cost': '.explorer svg',
  '_sql/?package=births-2': '.sql details li',
};

async function problemsOf(page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'] });
    const sideways =
      document.documentElement.scrollWidth > document.documentElement.clientWidth ? ['scrolls sideways'] : [];
    return [...violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`), ...sideways];
  });
}

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 1280],
  ['light', 390],
]) {
  test(`no page breaks WCAG 2.2 AA, scrolls sideways or logs an error: ${colorScheme}, ${width} px`, async () => {
    const page = await visit(url, { colorScheme, viewport: { width, height: 800 } });
    await page.fill('input[name=q]', 'birth');
    await page.waitForSelector('.suggestions .card');
    const problems = await problemsOf(page);
    for (const path of [...PAGES, ...Object.keys(SCRIPTED)]) {
      await page.goto(url + path);
      await page.waitForSelector(SCRIPTED[path] ?? 'h1');
      problems.push(...(await problemsOf(page)).map((problem) => `${path} ${problem}`));
    }
    await page.getByRole('button', { name: 'First rows' }).click();
    await page.waitForSelector('.explorer tbody tr');
    problems.push(...(await problemsOf(page)));
    for (const path of LIVING) {
      await page.goto(url + path);
      await page.locator('.canvas:visible').first().press('ArrowRight');
      await page.waitForSelector('.readout div');
      problems.push(...(await problemsOf(page)).map((problem) => `${path} ${problem}`));
    }
    assert.deepEqual([...problems, ...page.faults], []);
  });
}

test('the skip link, snippet tabs, copy button and theme switch work by keyboard', async () => {
  const page = await visit(`${url}packages/births-2/yearly/`, {
    colorScheme: 'light',
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  await page.keyboard.press('Tab');
  await expectTexts(page, ':focus', ['Skip to content']);
  await page.focus('[role=tab]');
  for (const key of ['ArrowRight', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await expectTexts(page, ':focus', ['Copied']);
  assert.ok(
    (await page.evaluate(() => navigator.clipboard.readText())).includes(
      `Request("${url}packages/births-2/_files/data/yearly.csv"`,
    ),
  );
  await page.focus('[data-theme-switch]');
  await page.keyboard.press('Enter');
  await page.reload();
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), 'rgb(20, 22, 27)');
});

test('without JavaScript a page is complete, and shows no dead control', async () => {
  const page = await visit(`${url}packages/births-2/yearly/`, { javaScriptEnabled: false });
  assert.deepEqual(
    [
      await page.locator('.snippet:visible').count(),
      await page.locator('button:visible').count(),
      await page.locator('#preview tbody tr').count(),
    ],
    [7, 0, 50],
  );
});
