import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { launchBrowser } from '../test/support/chromium.ts';
import { serveSlowly } from './hosts.ts';
import { report } from './measure.ts';

const SEARCH_TARGETS = { 1000: 250, 10000: 500 };

/** What a real browser downloads, gzipped, with an empty cache. */
export async function benchWeight(site: string, word: string, packages: number) {
  const { origins, close } = await serveSlowly(site, 1, 0);
  const browser = await launchBrowser();
  const weigh = async (path: string, ready: string) => {
    const page = await browser.newPage();
    const files = new Set<string>();
    page.on('request', (request) => request.url().startsWith('http') && files.add(new URL(request.url()).pathname));
    await page.goto(`${origins[0]}/${path}`);
    await page.waitForSelector(ready);
    await page.waitForLoadState('networkidle');
    await page.close();
    return [...files].reduce((sum, file) => sum + gzipSync(readFileSync(join(site, file))).length, 0) / 1000;
  };
  try {
    const [resource, pack] = [
      await weigh('packages/package-7/table-1/index.html', '.tabs'),
      await weigh('packages/package-7/index.html', '.tabs'),
    ];
    if (packages === 1000)
      report('A resource page, a package page', `${resource.toFixed(1)} kB, ${pack.toFixed(1)} kB`, [
        'under 50 kB',
        Math.max(resource, pack) < 50,
      ]);
    const search = await weigh(`search/index.html?q=${word}`, '.results .card');
    const slip = await weigh(`search/index.html?q=${word.replace(/(.)(.)$/, '$2$1')}`, '.results .card, .advice a');
    const most = SEARCH_TARGETS[packages];
    report(
      `A first search of ${packages.toLocaleString('en')} packages; with a slip`,
      `${Math.round(search)} kB; ${Math.round(slip)} kB`,
      most ? [`under ${most} kB`, Math.max(search, slip) < most] : undefined,
    );
  } finally {
    await browser.close();
    await close();
  }
}
