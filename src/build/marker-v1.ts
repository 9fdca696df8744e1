import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { decodePath } from '../base/links.ts';
import { readHead } from '../source/disk.ts';
import { pathsUnder } from './site-listing.ts';

/** The files, other than pages and copies, that a build with a marker of version 1 could write. */
const GENERATED = [
  /^[^/]+$/,
  /^assets\/(?:site\.css|icon\.svg|(?:site|search|explorer|plot|archive|delimited|json|jsonl|yaml|xlsx|parquet)\.js)$/,
  /^pagefind\/(?:.+\/)?(?:pagefind\.js|(?:pagefind-entry\.json|[^/]+\.(?:pf_\w+|pagefind))(?:\.js)?)$/,
];
const BESIDE_PAGE = /^packages\/[^/]+\/(?:datapackage\.json|croissant\.json|search\.json(?:\.js)?)$/;
const ROBOTS = /^User-agent: \*\nAllow: \/\n(?:\nSitemap: \S+\n)?$/;
const COPY = /^(?:packages\/[^/]+\/_files|_content)\//;

/** A marker of version 1 lists only top-level names, so the files under them are told by what they are. */
export function firstReleaseJudge(
  folder: string,
  entries: ReadonlySet<string>,
): (path: string) => 'ours' | 'edited' | 'foreign' {
  const isListed = (path: string): boolean => entries.has(path.replace(/\/.*/s, ''));
  const pages = new Set<string>();
  const linked = new Set<string>();
  // At once, since the pages are removed one by one as they are judged.
  for (const path of pathsUnder(folder, '', (inner) => !isListed(inner))) {
    if (!/(?:^|\/)index\.html$|^404\.html$/.test(path) || !isOurPage(join(folder, path))) continue;
    pages.add(path);
    for (const [, link = ''] of readFileSync(join(folder, path), 'utf8').matchAll(/ (?:href|src)="([^"#?]+)/g))
      linked.add(posix.join(posix.dirname(path), decodePath(link)));
  }
  return (path) => {
    if (!isListed(path)) return 'foreign';
    if (pages.has(path)) return 'ours';
    if (/^(?:index|404)\.html$/.test(path)) return 'edited';
    if (path === 'robots.txt') return ROBOTS.test(readFileSync(join(folder, path), 'utf8')) ? 'ours' : 'edited';
    if (GENERATED.some((pattern) => pattern.test(path))) return 'ours';
    const hasOurPage = pages.has(path.replace(/^(packages\/[^/]+\/).*/s, '$1index.html'));
    if (BESIDE_PAGE.test(path)) return hasOurPage ? 'ours' : 'foreign';
    if (!COPY.test(path)) return 'foreign';
    // A copy that no page links to may be ours, and must then not stay published.
    return linked.has(path) || linked.has(path.replace(/\.js$/, '')) ? 'ours' : 'edited';
  };
}

function isOurPage(file: string): boolean {
  return /http-equiv="Content-Security-Policy".*assets\/site\.js"/s.test(readHead(file, 50_000).toString());
}
