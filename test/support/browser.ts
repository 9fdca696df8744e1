import assert from 'node:assert/strict';
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser } from './chromium.ts';

const browser = await launchBrowser();
after(() => browser.close());

/** Opens a page. `page.faults` gathers console errors, failed requests, dialogs and requests to other origins. */
export async function visit(url, options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('dialog', (dialog) => dialog.dismiss(faults.push('dialog')));
  page.on(
    'requestfailed',
    (request) => request.failure().errorText !== 'net::ERR_ABORTED' && faults.push(`failed: ${request.url()}`),
  );
  page.on(
    'request',
    (request) =>
      /^http/.test(request.url()) &&
      new URL(request.url()).origin !== new URL(url).origin &&
      faults.push(`outside: ${request.url()}`),
  );
  await page.goto(url);
  return Object.assign(page, { faults });
}

/** Waits until the texts that a selector finds are the expected ones. */
export async function expectTexts(page, selector, expected) {
  // A page that is reloading has no texts to give; its error shows if it never does.
  const current = () =>
    page
      .locator(selector)
      .allTextContents()
      .then((texts) => texts.map((text) => text.trim()), String);
  for (let tries = 0; tries < 400 && JSON.stringify(await current()) !== JSON.stringify(expected); tries++)
    await sleep(50);
  assert.deepEqual(await current(), expected);
}

/** Presses a button, and gives the path of the file that it saves. */
export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
  return download.path();
}
