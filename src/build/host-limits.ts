import type { SiteFile } from '../base/output.ts';
import { counted, formatBytes } from '../base/text.ts';

const GITHUB_SITE_BYTES = 1e9;
const CLOUDFLARE_FILES = 20_000;
const CLOUDFLARE_FILE_BYTES = 25 * 2 ** 20;

/** A warning for each limit of a common host that the site is past. */
export function hostWarnings(files: SiteFile[]): string[] {
  const bytes = files.reduce((sum, [, size]) => sum + size, 0);
  const large = files.filter(([, size]) => size > CLOUDFLARE_FILE_BYTES).sort((a, b) => b[1] - a[1]);
  const elsewhere = 'Keep large data on another host and give its URL as the "path", without --mirror';
  return [
    bytes > GITHUB_SITE_BYTES &&
      `The site is ${formatBytes(bytes)}, and GitHub Pages takes 1 GB. ${elsewhere}, or split the catalog.`,
    files.length > CLOUDFLARE_FILES &&
      `The site has ${counted(files.length, 'file')}, and Cloudflare Pages takes 20,000 on its free plan. Use another host, such as GitHub Pages, or split the catalog.`,
    large[0] &&
      `Cloudflare Pages takes 25 MiB a file, and the site has ${counted(large.length, 'larger file')}, such as ${large[0][0]} (${formatBytes(large[0][1])}). ${elsewhere}, or use another host.`,
  ].filter((warning) => typeof warning === 'string');
}
