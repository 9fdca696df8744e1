import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { CacheMiss, UsageError } from '../base/errors.ts';
import { textOf } from '../base/json.ts';
import type { Log } from '../base/log.ts';
import { digest } from '../base/product.ts';
import { slugify } from '../base/slugs.ts';
import { counted, quote, suggestion } from '../base/text.ts';
import { leftOutLines } from '../catalog/loose/listing.ts';
import { ingest } from '../ingest/ingest.ts';
import { cleanSecrets } from '../ingest/publishable.ts';
import type { IngestSettings } from '../ingest/settings.ts';
import { STRINGS } from '../language/strings.ts';
import { replacements, translationFor } from '../language/translations/index.ts';
import { splitHeading } from '../markdown/text.ts';
import { feedEntries } from '../metadata/crawlers.ts';
import { metadataFileNames } from '../metadata/writer.ts';
import type { History } from '../model/history.ts';
import type { Portal, SiteConfig } from '../model/portal.ts';
import { networkRulesOf } from '../options/check.ts';
import { packagePath } from '../output/site-paths.ts';
import type { AssetOptions } from '../site/assets.ts';
import { routesOf } from '../site/routes.ts';
import { Cache } from '../source/cache.ts';
import { hashFiles } from '../source/disk.ts';
import { readContent } from './content.ts';
import { keepHistory, lastHistory, rescueHistory } from './last-history.ts';
import { navigationOf } from './navigation.ts';
import { portalInfo, portalLanguage } from './portal-info.ts';
import type { SiteSettings } from './settings.ts';

/** All that a site is made from. Nothing after this reads a source. */
export interface Prepared {
  portal: Portal;
  cache: Cache;
  assets: AssetOptions;
  /** The owner's files to copy, by their path in the site. */
  files: Map<string, string>;
  /** Stands for their paths and bytes. */
  filesDigest: string;
  /** For the summary. */
  notes: string[];
  /** The files on this disk that it all came from. */
  inputs: string[];
  history?: History;
  /** What this build has found. */
  news: History['changes'];
  /** To call once the site is in place. */
  settleHistory(): void;
}

/** Runs `work` on a portal. If the cache has lost what a skipped package needs, it runs again with all of them read. */
export async function withPrepared<T>(
  settings: SiteSettings,
  log: Log,
  work: (prepared: Prepared) => Promise<T>,
): Promise<T> {
  try {
    return await work(await prepare(settings, log, 'skip'));
  } catch (error) {
    if (!(error instanceof CacheMiss)) throw error;
    return work(await prepare(settings, { ...log, warn() {} }, 'read'));
  }
}

/** Reads the catalog, its packages and the owner's pages. */
export async function prepare(
  settings: SiteSettings,
  log: Log,
  unchanged: IngestSettings['unchanged'],
): Promise<Prepared> {
  const { options, source, folder } = settings;
  const { site, portable = false, pageSize = 30, hideBadges } = options;
  const cache = new Cache(settings.cachePlace).open();
  const rules = networkRulesOf(options);
  const language = portalLanguage(settings.descriptor, options);
  const translation = await translationFor(language);
  const strings = replacements(translation, settings.strings);
  if (!translation && !/^en\b/i.test(language) && Object.keys(settings.strings).length === 0)
    log.warn(
      `The interface is in English, as datashelf has no text in "${language}". "datashelf strings" prints it, to translate and pass with --strings.`,
    );
  const isRecorded = options.history || options.newHistory;
  const last = isRecorded ? await lastHistory(settings, cache, log) : undefined;
  if (!isRecorded && !settings.isPreview) rescueHistory(settings, cache, log);
  const mirror = portable || !!options.mirror;
  const {
    listings,
    schemas,
    relatedLists,
    staleCatalogs,
    documents,
    catalogDescriptor,
    hasArchives,
    hasMaps,
    history,
    hasRemoteTables,
    unmirrored,
    leftOut,
    localFiles,
  } = await ingest(
    {
      ...rules,
      sources: [source],
      folder,
      language,
      mirror,
      loose: options.loose,
      noValueSearch: options.noValueSearch,
      noValueSearchIn: options.noValueSearchIn,
      // Recording takes each package's model.
      unchanged: isRecorded ? undefined : unchanged,
      forSite: true,
      history: isRecorded ? { last } : undefined,
    },
    cache,
    log,
  );
  for (const { slug } of listings.filter(({ stale }) => stale))
    log.warn(`${slug}: a source could not be read, so its last good copy is shown.`);

  const slugs = listings.map(({ slug }) => slug);
  for (const name of options.noValueSearchIn ?? [])
    if (!slugs.includes(slugify(name, '')) && !listings.some((each) => each.name === name))
      throw new UsageError(`--no-value-search-in names ${quote(name)}, which is no package.${suggestion(name, slugs)}`);

  const info = portalInfo(
    settings.descriptor ?? catalogDescriptor,
    options,
    language,
    strings['home.title'] ?? STRINGS['home.title'],
  );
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
    hideBadges,
    headerHtml: htmlIn(options.header),
    footerHtml: htmlIn(options.footer),
    synonyms: settings.synonyms,
  };
  const portal: Portal = {
    listings,
    schemas,
    relatedLists,
    staleCatalogs,
    hasRemoteTables,
    config,
    pages: [],
    history: history && { since: history.since, changes: history.changes },
  };
  const hasFile = (path: string): boolean =>
    metadataFileNames(config).includes(path) ||
    listings.some(({ slug, status }) => path === `${packagePath(slug)}datapackage.json` && status !== 'unavailable');
  const content = await readContent(
    options.content,
    { paths: new Set(routesOf(portal).map(({ path }) => path)), hasFile, documents },
    log,
  );
  const { pages, files } = content;
  const readme = textOf(catalogDescriptor?.readme);
  if (readme && !pages.some(({ path }) => path === ''))
    pages.push({ path: '', title: info.title, markdown: cleanSecrets(splitHeading(readme).body), targets: {} });
  portal.pages = pages;
  config.navigation = navigationOf(
    portal,
    options.navigation,
    { resolve: content.resolve, isOwners: settings.isOwners },
    log,
  );
  if (logo && options.logo) files.set(logo, options.logo);

  const css = [options.accent ? `:root{--accent:${options.accent}}` : '', ...(options.css ?? []).map(textIn)].join(
    '\n',
  );
  const formats = [...new Set(listings.flatMap((listing) => listing.formats))].sort();
  const assets = {
    language,
    portable,
    hideBadges,
    isEmpty: listings.length + pages.length === 0,
    strings,
    limits: rules.limits,
    formats,
    hasArchives,
    hasMaps,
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
    filesDigest: digest([...files].map(([to, file]) => [to, hashFiles('sha256', [{ file, bytes: Infinity }])])),
    notes: [...leftOutLines(leftOut), ...notes],
    history,
    news: history?.changes.filter(({ revision }) => revision > (last?.revision ?? 0)) ?? [],
    settleHistory: () => history && keepHistory(history, last, settings, cache),
    inputs: [...localFiles, ...settings.ownFiles],
  };
}

function textIn(file: string): string {
  return readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
}

function htmlIn(file: string | undefined): string | undefined {
  return file?.endsWith('.html') ? textIn(file) : undefined;
}
