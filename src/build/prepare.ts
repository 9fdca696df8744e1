import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { textOf } from '../base/json.ts';
import { hasScheme, safeUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { splitHeading } from '../base/markdown-text.ts';
import { counted } from '../base/text.ts';
import { leftOutLines } from '../catalog/loose/listing.ts';
import { feedEntries } from '../exports/crawlers.ts';
import { ingest } from '../ingest/ingest.ts';
import { cleanSecrets } from '../ingest/publishable.ts';
import type { Portal, SiteConfig } from '../model/portal.ts';
import { networkRulesOf } from '../options/check.ts';
import type { AssetOptions } from '../site/assets.ts';
import { routesOf } from '../site/routes.ts';
import { STRINGS } from '../site/strings.ts';
import { Cache } from '../source/cache.ts';
import { readContent } from './content.ts';
import { portalInfo, portalLanguage } from './portal-info.ts';
import type { SiteSettings } from './settings.ts';

/** All that a site is made from. Nothing after this reads a source. */
export interface Prepared {
  portal: Portal;
  cache: Cache;
  assets: AssetOptions;
  /** The owner's files to copy, by their path in the site. */
  files: Map<string, string>;
  /** For the summary. */
  notes: string[];
  /** The files on this disk that it all came from. */
  inputs: string[];
}

/** Reads the catalog, its packages and the owner's pages. */
export async function prepare(settings: SiteSettings, log: Log): Promise<Prepared> {
  const { options, source, folder, strings } = settings;
  const { site, portable = false, pageSize = 30 } = options;
  const cache = new Cache(settings.cachePlace).open();
  const rules = networkRulesOf(options);
  const language = portalLanguage(settings.descriptor, options);
  const mirror = portable || !!options.mirror;
  const {
    listings,
    schemas,
    staleCatalogs,
    documents,
    catalogDescriptor,
    hasArchives,
    unmirrored,
    leftOut,
    localFiles,
  } = await ingest(
    { ...rules, sources: [source], folder, language, mirror, loose: options.loose, forSite: true },
    cache,
    log,
  );
  for (const { slug } of listings.filter(({ stale }) => stale))
    log.warn(`${slug}: a source could not be read, so its last good copy is shown.`);

  const info = portalInfo(settings.descriptor ?? catalogDescriptor, options, language);
  const logo = options.logo && `_content/logo${extname(options.logo).toLowerCase()}`;
  const config: SiteConfig = {
    info,
    site,
    portable,
    strings,
    navigation: [],
    logo,
    hasFeed: !!site && feedEntries(listings, info).length > 0,
    pageSize,
  };
  const portal: Portal = { listings, schemas, staleCatalogs, config, pages: [] };
  const { pages, files } = await readContent(
    options.content,
    { paths: new Set(routesOf(portal).map(({ path }) => path)), documents },
    log,
  );
  const readme = textOf(catalogDescriptor?.readme);
  if (readme && !pages.some(({ path }) => path === ''))
    pages.push({ path: '', title: info.title, markdown: cleanSecrets(splitHeading(readme).body), targets: {} });
  portal.pages = pages;
  config.navigation = navigationOf(portal, options.navigation);
  if (logo) files.set(logo, options.logo as string);

  const css = [
    options.accent ? `:root{--accent:${options.accent}}` : '',
    ...(options.css ?? []).map((file) => readFileSync(file, 'utf8').replace(/^\uFEFF/, '')),
  ].join('\n');
  const formats = [...new Set(listings.flatMap((listing) => listing.formats))].sort();
  const assets = {
    language,
    portable,
    isEmpty: listings.length === 0,
    strings,
    limits: rules.limits,
    formats,
    hasArchives,
    css,
  };
  const notes =
    unmirrored.length === 0
      ? []
      : [
          `${counted(unmirrored.length, 'file')} past --max-mirror-size kept the remote link: ${unmirrored.slice(0, 5).join(', ')}${unmirrored.length > 5 ? ', …' : ''}`,
        ];
  return {
    portal,
    cache,
    assets,
    files,
    notes: [...leftOutLines(leftOut), ...notes],
    inputs: [...localFiles, ...settings.ownFiles],
  };
}

function navigationOf(
  { listings, pages, config }: Portal,
  given: SiteConfig['navigation'] | undefined,
): SiteConfig['navigation'] {
  if (given) {
    const asPage = (path: string): string => path.replace(/^\.?\//, '').replace(/^[^.?#]*[^/.?#]$/, '$&/');
    return given.flatMap(({ title, path }) =>
      hasScheme(path) && !safeUrl(path) ? [] : [{ title, path: safeUrl(path) ?? asPage(path) }],
    );
  }
  const text = { ...STRINGS, ...config.strings };
  return [
    { title: text['nav.packages'], path: 'packages/' },
    { title: text['search.title'], path: 'search/' },
    ...(listings.length > 0 ? [{ title: text['nav.quality'], path: 'quality/' }] : []),
    ...pages.filter(({ path }) => /^[^/]+\/$/.test(path)).map(({ title, path }) => ({ title, path })),
  ];
}
