import { encodePath } from '../base/links.ts';
import { escapeMarkup as e } from '../base/markup.ts';
import { compareText } from '../base/text.ts';
import type { Listing, PortalInfo, SiteConfig } from '../model/portal.ts';
import { packagePath } from '../output/site-paths.ts';

const XML = '<?xml version="1.0" encoding="UTF-8"?>\n';
const SITEMAP = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"';
const URLS_IN_A_SITEMAP = 50_000;
const FEED_ENTRIES = 100;

/** sitemap.xml, and the files that it lists when the pages are too many for one. */
export function sitemaps(
  paths: string[],
  listings: Listing[],
  site: string,
  most = URLS_IN_A_SITEMAP,
): Record<string, string> {
  const dates = new Map(listings.map(({ slug, modified }) => [packagePath(slug), modified]));
  const urls = paths.map(
    (path) =>
      `<url><loc>${e(site + encodePath(path))}</loc>${dates.get(path) ? `<lastmod>${dates.get(path)}</lastmod>` : ''}</url>\n`,
  );
  const parts = Array.from(
    { length: Math.ceil(urls.length / most) },
    (_, at) => `${XML}<urlset ${SITEMAP}>\n${urls.slice(at * most, (at + 1) * most).join('')}</urlset>\n`,
  );
  if (parts.length === 1) return { 'sitemap.xml': parts.join('') };
  const files = Object.fromEntries(parts.map((part, at) => [`sitemap-${at + 1}.xml`, part]));
  const index = Object.keys(files).map((name) => `<sitemap><loc>${e(site + name)}</loc></sitemap>\n`);
  return { 'sitemap.xml': `${XML}<sitemapindex ${SITEMAP}>\n${index.join('')}</sitemapindex>\n`, ...files };
}

export function robots(site: string | undefined): string {
  return `User-agent: *\nAllow: /\n${site ? `\nSitemap: ${site}sitemap.xml\n` : ''}`;
}

/** The packages that have a date, newest first. Atom allows no entry without one. */
export function feedEntries(listings: Listing[], info: PortalInfo): (Listing & { modified: string })[] {
  const dated = listings.flatMap((listing) => {
    const modified = listing.modified ?? info.modified;
    return modified && listing.status !== 'unavailable' ? [{ ...listing, modified }] : [];
  });
  return dated.sort((a, b) => compareText(b.modified, a.modified)).slice(0, FEED_ENTRIES);
}

export function atomFeed(listings: Listing[], { info, site = '' }: SiteConfig): string {
  const entries = feedEntries(listings, info);
  const updated = (day: string | undefined): string => `<updated>${day}T00:00:00Z</updated>`;
  const author = (name: string | undefined): string => (name ? `<author><name>${e(name)}</name></author>` : '');
  const items = entries.map(({ slug, title, version, summary, owner, keywords, modified }) => {
    const url = e(site + encodePath(packagePath(slug)));
    const categories = keywords.map((word) => `<category term="${e(word)}"/>`).join('');
    return `<entry><id>${url}</id><title>${e([title, version].filter(Boolean).join(' '))}</title><link href="${url}"/>${updated(modified)}${author(owner)}<summary>${e(summary || title)}</summary>${categories}</entry>\n`;
  });
  const head = `<id>${e(site)}</id><title>${e(info.title)}</title><link href="${e(site)}"/><link rel="self" href="${e(site)}feed.xml"/>${updated(entries[0]?.modified)}${author(info.publisher?.title ?? info.title)}`;
  return `${XML}<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${info.language}">\n${head}\n${items.join('')}</feed>\n`;
}
