import { once } from '../base/concurrency.ts';
import { encodePath, hasScheme } from '../base/links.ts';
import { STRINGS } from '../language/strings.ts';
import { type Translate, translator } from '../language/translate.ts';
import { type MarkdownOptions, renderMarkdown } from '../markdown/render.ts';
import type { Chart, GeoMap } from '../model/figure.ts';
import type { Package, ResourceDetail } from '../model/package.ts';
import type { Listing, ModelStore, Portal, SiteConfig } from '../model/portal.ts';
import { packagePath } from '../output/site-paths.ts';
import { type Group, type GroupKind, groupsOf } from './groups.ts';
import { type Route, routesOf } from './routes.ts';

/** What every component gets: the portal, and the way from this page to any other. */
export interface Page {
  renderer: Renderer;
  config: SiteConfig;
  t: Translate;
  /** This page's path from the site's root. */
  path: string;
  /** The link from here to a path from the site's root. A URL stays as it is. */
  href(path: string): string;
  /** The link to a file in a package's folder. A URL stays as it is. */
  fileHref(slug: string, path: string): string;
}

/**
 * Gives pages their data, and does for them what takes a library. It stays out of the components' bundle, so that
 * those libraries are not loaded before a page needs them.
 */
export class Renderer {
  readonly portal: Portal;
  readonly isDev: boolean;
  readonly t: Translate;
  /** Called as each page starts, for progress. */
  onPage?: () => void;
  readonly #store: ModelStore;
  readonly #groups = new Map<GroupKind, Group[]>();
  #bySlug: Map<string, Listing> | undefined;
  #routes: Route[] | undefined;
  #last: { key: string; model: Package } | undefined;

  constructor(portal: Portal, store: ModelStore, isDev = false) {
    this.portal = portal;
    this.isDev = isDev;
    this.#store = store;
    this.t = translator({ ...STRINGS, ...portal.config.strings }, portal.config.info.language);
  }

  get routes(): Route[] {
    this.#routes ??= routesOf(this.portal);
    return this.#routes;
  }

  page(path: string): Page {
    this.onPage?.();
    const { config } = this.portal;
    const here = path.split('/').slice(0, -1);
    // A server shows 404.html at any depth, so only a link from the host's root can work there.
    const hostRoot = path === '404' && config.site && !config.portable ? new URL(config.site).pathname : undefined;
    const href = (target: string): string => {
      if (hasScheme(target)) return target;
      const [, to = '', rest] = /^([^?#]*)(.*)$/s.exec(target) ?? [];
      const there = to.split('/');
      const shared = here.findIndex((folder, at) => at === there.length - 1 || folder !== there[at]);
      const common = shared < 0 ? here.length : shared;
      // From disk, a link to a folder does not open its index.html.
      const index = config.portable && there.at(-1) === '' ? 'index.html' : '';
      return (
        ((hostRoot ?? '../'.repeat(here.length - common)) + encodePath(there.slice(common).join('/')) + index || './') +
        rest
      );
    };
    return {
      renderer: this,
      config,
      t: this.t,
      path,
      href,
      fileHref: (slug, file) => (hasScheme(file) ? file : href(packagePath(slug) + file)),
    };
  }

  /** A package's pages are rendered one after another, so keeping the last model is enough. */
  package(key: string): Package {
    if (this.#last?.key !== key) this.#last = { key, model: this.#store.package(key) };
    return this.#last.model;
  }

  detail(key: string | undefined): ResourceDetail | undefined {
    return key === undefined ? undefined : this.#store.detail(key);
  }

  listing(slug: string): Listing | undefined {
    this.#bySlug ??= new Map(this.portal.listings.map((listing) => [listing.slug, listing]));
    return this.#bySlug.get(slug);
  }

  groups(kind: GroupKind): Group[] {
    return once(this.#groups, kind, () => groupsOf(this.portal.listings, kind));
  }

  markdown(text: string, options: MarkdownOptions): string {
    return renderMarkdown(text, options);
  }

  async draw(figure: Chart | GeoMap, label: string): Promise<string> {
    if (figure.kind === 'map') return (await import('../figures/draw/map-svg.ts')).mapSvg(figure, label);
    return (await import('../figures/draw/svg.ts')).chartSvg(figure, label, this.t);
  }

  async diagram(model: Package, page: Page): Promise<string> {
    return (await import('../figures/draw/diagram.ts')).diagramSvg(model, page);
  }
}
