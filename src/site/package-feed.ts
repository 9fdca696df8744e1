import { escapeMarkup as e } from '../base/markup.ts';
import type { Translate } from '../language/translate.ts';
import type { PackageHistory } from '../model/history.ts';
import type { Package } from '../model/package.ts';
import type { SiteConfig } from '../model/portal.ts';
import { absoluteUrl } from '../output/site-paths.ts';
import { changeText } from './change-text.ts';

/** An Atom feed of one package, with an entry for each build that found a change. */
export function packageFeed(
  { slug, title, owner }: Package,
  { since, changes }: PackageHistory,
  { site, info }: SiteConfig,
  t: Translate,
): string {
  const page = absoluteUrl('', slug, site);
  const id = e(page ?? `urn:datashelf:${encodeURIComponent(slug)}`);
  const link = `<link href="${e(page ?? './index.html')}#history"/>`;
  const updated = (day: string): string => `<updated>${day}T00:00:00Z</updated>`;
  const entries = [...Map.groupBy(changes, ({ revision, date }) => `${date}-${revision}`)].map(([build, same]) => {
    const words = e(
      same.map((change) => [change.resource, changeText(change, t)].filter(Boolean).join(': ')).join('; '),
    );
    return `<entry><id>${id}#${build}</id><title>${words}</title>${link}${updated(same[0]?.date ?? since)}<summary>${words}</summary></entry>\n`;
  });
  const head = `<id>${id}</id><title>${e(title)}</title>${link}<link rel="self" href="${e(page ?? './')}feed.xml"/>${updated(changes[0]?.date ?? since)}<author><name>${e(owner ?? info.title)}</name></author>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="${info.language}">\n${head}\n${entries.join('')}</feed>\n`;
}
