import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseHTML } from 'linkedom';
import { filesIn, read } from './files.ts';

export const pageOf = (site, path) => parseHTML(read(site, path, path.endsWith('.html') ? '' : 'index.html')).document;
export const textsOf = (root, selector) =>
  [...root.querySelectorAll(selector)].map((element) => element.textContent.trim());
export const previewOf = (page) => [...page.querySelectorAll('#preview tbody tr')].map((row) => textsOf(row, 'td'));

/** A page's snippets, by their labels. */
export function snippetsOf(page) {
  return Object.fromEntries(
    [...page.querySelectorAll('.snippet')].map((snippet) => [
      snippet.querySelector('h3').textContent,
      snippet.querySelector('code').textContent,
    ]),
  );
}

/** Links that lead to no file or anchor of the site, or that would break under another base path. */
export function brokenLinks(site) {
  return filesIn(site)
    .filter((file) => file.endsWith('.html') && !/^404(?:\/index)?\.html$/.test(file))
    .flatMap((file) =>
      [...pageOf(site, file).querySelectorAll('[href], [src], [action]')].flatMap((element) => {
        const link = element.getAttribute('href') ?? element.getAttribute('src') ?? element.getAttribute('action');
        if (/^(?:https?|ftps?|mailto|data):/.test(link)) return [];
        const url = new URL(link, pathToFileURL(join(site, file)));
        const target = fileURLToPath(url).replace(/\/$/, '/index.html');
        const isThere =
          target.startsWith(site) &&
          existsSync(target) &&
          (!url.hash || read(target).includes(`id="${decodeURIComponent(url.hash.slice(1))}"`));
        return isThere ? [] : [`${file}: ${link}`];
      }),
    );
}
