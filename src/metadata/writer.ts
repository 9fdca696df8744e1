import { once } from '../base/concurrency.ts';
import { counted } from '../base/text.ts';
import type { Package } from '../model/package.ts';
import type { Portal, SiteConfig } from '../model/portal.ts';
import type { Output } from '../output/output.ts';
import type { CatalogFile, Gaps } from './catalog-file.ts';
import { atomFeed, robots, sitemaps } from './crawlers.ts';
import { croissantGaps, croissantOf } from './croissant.ts';
import { dcatAp } from './dcat-ap.ts';
import { dcatUs } from './dcat-us.ts';
import { catalogCsv, catalogJson, portalDescriptor, registry, report } from './own-formats.ts';

const CATALOG_FILES: CatalogFile[] = [report, catalogJson, catalogCsv, registry, dcatAp, dcatUs];
const BUFFERED = 500_000;
const HOW_TO_ADD: Record<string, string> = {
  'a date': '"last_updated" in the catalog, or "modified" in the portal\'s datapackage.json',
  'a keyword': '"keywords" in the catalog',
  'a contributor with an email': 'a contributor with the role "contact" and an email in the portal\'s datapackage.json',
  'a publisher or owner': '"owner" in the catalog',
  'a contributor or owner': '"owner" in the catalog',
  'a licence': '"licenses" in the package',
};

/** It is one of the files that list the whole catalog. */
export function isCatalogFile(path: string): boolean {
  return CATALOG_FILES.some(({ file }) => file === path);
}

function catalogFilesFor(config: SiteConfig): CatalogFile[] {
  return CATALOG_FILES.filter((spec) => !spec.lacks?.(config));
}

/** The files for programs at the top of a site. */
export function metadataFileNames(config: SiteConfig): string[] {
  const lists = catalogFilesFor(config).map(({ file }) => file);
  return [
    ...lists,
    'datapackage.json',
    ...(config.site ? ['sitemap.xml'] : []),
    ...(config.hasFeed ? ['feed.xml'] : []),
  ];
}

/** By file: a package's entry, or why it has none. */
export type CatalogEntries = Record<string, string | Gaps | undefined>;

export function catalogEntriesOf(model: Package, config: SiteConfig): CatalogEntries {
  const lists = catalogFilesFor(config).map((spec) => [spec.file, spec.entry(model, config)]);
  const hasCroissant = model.descriptor && config.site;
  return {
    ...Object.fromEntries(lists),
    ...(hasCroissant && { 'croissant.json': { lacks: croissantGaps(model, config) } }),
  };
}

/** The files for programs in a package's own folder, by name. */
export function packageMetadataFiles(model: Package, config: SiteConfig): Record<string, string> {
  if (!model.descriptor) return {};
  return {
    'datapackage.json': `${JSON.stringify(model.descriptor, null, 2)}\n`,
    ...(croissantGaps(model, config).length === 0 && {
      'croissant.json': JSON.stringify(croissantOf(model, config)),
    }),
  };
}

/** Writes the files that programs read, as packages are handed to it in catalog order. */
export class CatalogFileWriter {
  readonly #portal: Portal;
  readonly #output: Output;
  readonly #files: { spec: CatalogFile; pending: string; entries: number }[];
  /** The packages that were left out, by file and then by what they lack. */
  readonly #gaps = new Map<string, Map<string, string[]>>();

  constructor(portal: Portal, output: Output) {
    this.#portal = portal;
    this.#output = output;
    this.#files = catalogFilesFor(portal.config).map((spec) => ({
      spec,
      pending: spec.head(portal),
      entries: 0,
    }));
  }

  /** Adds a package to the catalog's files. */
  add(slug: string, entries: CatalogEntries): void {
    for (const [name, entry] of Object.entries(entries))
      if (typeof entry === 'object') this.#leaveOut(name, slug, entry.lacks);
    for (const file of this.#files) {
      const entry = entries[file.spec.file];
      if (typeof entry !== 'string') continue;
      file.pending += (file.entries++ > 0 ? file.spec.separator : '') + entry;
      if (file.pending.length > BUFFERED) this.#flush(file);
    }
  }

  /** Ends the files, and says what was left out of them. `paths` lists the site's pages. */
  finish(paths: string[]): string[] {
    const { config, listings } = this.#portal;
    const { site } = config;
    for (const file of this.#files.filter(({ spec, entries }) => entries > 0 || !spec.needsEntries)) {
      file.pending += file.spec.tail;
      this.#flush(file);
    }
    const whole = {
      'datapackage.json': `${JSON.stringify(portalDescriptor(config), null, 2)}\n`,
      // GitHub Pages runs Jekyll on a branch, which drops every folder that starts with an underscore.
      '.nojekyll': '',
      'robots.txt': robots(site),
      ...(site && sitemaps(paths, listings, site)),
      ...(config.hasFeed && { 'feed.xml': atomFeed(listings, config) }),
    };
    for (const [name, text] of Object.entries(whole)) this.#output.write(name, text);

    if (!site)
      return [
        'Without --site, what needs absolute URLs was left out: sitemap.xml, feed.xml, dcat.jsonld, data.json, croissant.json and canonical links.',
      ];
    const unwritten = CATALOG_FILES.flatMap(({ file, lacks }) =>
      lacks?.(config) ? [`${file} was left out. Add ${lacks(config)}.`] : [],
    );
    const feed = config.hasFeed
      ? []
      : [`feed.xml was left out, as no package has a date. Add ${HOW_TO_ADD['a date']}.`];
    const partial = [...this.#gaps].flatMap(([file, gaps]) =>
      [...gaps].map(
        ([need, slugs]) =>
          `${file} leaves out ${counted(slugs.length, 'package')} without ${need} (${slugs.slice(0, 3).join(', ')}${slugs.length > 3 ? ', …' : ''}).${HOW_TO_ADD[need] ? ` Add ${HOW_TO_ADD[need]}.` : ''}`,
      ),
    );
    return [...unwritten, ...feed, ...partial];
  }

  #leaveOut(file: string, slug: string, lacks: string[]): void {
    for (const need of lacks)
      once(
        once(this.#gaps, file, () => new Map()),
        need,
        () => [],
      ).push(slug);
  }

  #flush(file: { spec: CatalogFile; pending: string }): void {
    this.#output.append(file.spec.file, file.pending);
    file.pending = '';
  }
}
