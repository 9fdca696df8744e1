import { counted, formatBytes } from '../base/text.ts';
import { FILES_FOLDER } from '../ingest/site-files.ts';
import { isCatalogFile } from '../metadata/writer.ts';
import type { SiteFile } from '../output/output.ts';

const GITHUB_SITE_BYTES = 1e9;
const CLOUDFLARE_FILES = 20_000;
const CLOUDFLARE_FILE_BYTES = 25 * 2 ** 20;
const KEEP_ELSEWHERE = 'Keep large data on another host and give its URL as the "path", without --mirror';

/** A warning for each limit of a common host that the site is past. */
export function hostWarnings(files: SiteFile[]): string[] {
  const large = files.filter(([, size]) => size > CLOUDFLARE_FILE_BYTES).sort((a, b) => b[1] - a[1]);
  const ours = large.filter(([path]) => isCatalogFile(path));
  const others = large.filter((file) => !ours.includes(file));
  return [totalSize(files), fileCount(files), largeData(others), largeLists(ours)].filter(
    (warning) => warning !== undefined,
  );
}

const bytesOf = (files: SiteFile[]): number => files.reduce((sum, [, size]) => sum + size, 0);
const named = ([path, size]: SiteFile): string => `${path} (${formatBytes(size)})`;

function totalSize(files: SiteFile[]): string | undefined {
  const bytes = bytesOf(files);
  if (bytes <= GITHUB_SITE_BYTES) return undefined;
  const data = bytesOf(files.filter(([path]) => path.includes(`/${FILES_FOLDER}/`)));
  const advice =
    bytes - data <= GITHUB_SITE_BYTES
      ? `${KEEP_ELSEWHERE}, or split the catalog.`
      : `Its pages and indexes alone are ${formatBytes(bytes - data)}, so split the catalog, or use another host.`;
  return `The site is ${formatBytes(bytes)}, and GitHub Pages takes 1 GB. ${advice}`;
}

function fileCount({ length }: SiteFile[]): string | undefined {
  if (length <= CLOUDFLARE_FILES) return undefined;
  return `The site has ${counted(length, 'file')}, and Cloudflare Pages takes 20,000 on its free plan. Use another host, such as GitHub Pages, or split the catalog.`;
}

function largeData(files: SiteFile[]): string | undefined {
  const [largest] = files;
  if (!largest) return undefined;
  return `Cloudflare Pages takes 25 MiB a file, and the site has ${counted(files.length, 'larger file')}, such as ${named(largest)}. ${KEEP_ELSEWHERE}, or use another host.`;
}

function largeLists(files: SiteFile[]): string | undefined {
  if (files.length === 0) return undefined;
  return `Cloudflare Pages takes 25 MiB a file, and datashelf's own lists of the whole catalog are larger: ${files.map(named).join(', ')}. Leave them out of the upload, or use another host. The pages, their search and "datashelf install" work without them; harvesters and "datashelf search" do not.`;
}
