import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isObject, tryJson } from '../../base/json.ts';
import { decodePath } from '../../base/links.ts';
import { SITE_MARKER } from '../../catalog/folder.ts';
import { readHead, statOf } from '../../source/disk.ts';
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
  const written = pathsUnder(folder, '', (inner) => !isListed(inner)).filter(isListed);
  const isReported = reportedIn(folder);
  const later = changedLater(folder, written.filter(isReported));
  const pages = new Set<string>();
  const linked = new Set<string>();
  // At once, since the pages are removed one by one as they are judged.
  for (const path of written) {
    if (!/(?:^|\/)index\.html$|^404\.html$/.test(path) || !isOurPage(join(folder, path))) continue;
    pages.add(path);
    for (const [, link = ''] of readFileSync(join(folder, path), 'utf8').matchAll(/ (?:href|src)="([^"#?]+)/g))
      linked.add(posix.join(posix.dirname(path), decodePath(link)));
  }
  const byContent = (path: string): 'ours' | 'edited' | 'foreign' => {
    if (!isListed(path) || !isReported(path)) return 'foreign';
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
  return (path) => (later.has(path) && byContent(path) === 'ours' ? 'edited' : byContent(path));
}

/** False for a path in the folder of a package that the site's report does not have. */
function reportedIn(folder: string): (path: string) => boolean {
  const report =
    statOf(join(folder, 'report.json'))?.isFile() && tryJson(readFileSync(join(folder, 'report.json'), 'utf8'));
  if (!isObject(report) || !Array.isArray(report.packages)) return () => true;
  const slugs = new Set(report.packages.filter(isObject).map(({ slug }) => slug));
  return (path) => {
    const slug = /^packages\/([^/]+)\//.exec(path)?.[1];
    return slug === undefined || slugs.has(slug.normalize('NFC'));
  };
}

/** The marker was written last. If many files are newer, the site has been copied, and times say nothing. */
function changedLater(folder: string, paths: string[]): Set<string> {
  const timeOf = (path: string): number => statOf(join(folder, path))?.mtimeMs ?? 0;
  const built = timeOf(SITE_MARKER);
  const later = paths.filter((path) => timeOf(path) > built);
  return new Set(later.length * 4 > paths.length ? [] : later);
}

function isOurPage(file: string): boolean {
  return /http-equiv="Content-Security-Policy".*assets\/site\.js"/s.test(readHead(file, 50_000).toString());
}
