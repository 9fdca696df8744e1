import { setImmediate as letOthersRun } from 'node:timers/promises';
import { allOf } from '../../base/concurrency.ts';
import { type Log, SILENT } from '../../base/log.ts';
import { digest, fingerprint } from '../../base/product.ts';
import { counted } from '../../base/text.ts';
import { HISTORY_FILE, historyText } from '../../history/parse.ts';
import { registryEntryOf } from '../../metadata/own-formats.ts';
import { type CatalogEntries, CatalogFileWriter, catalogEntriesOf } from '../../metadata/writer.ts';
import type { Listing, Portal } from '../../model/portal.ts';
import type { RegistryEntry } from '../../model/registry.ts';
import { packagePath } from '../../output/site-paths.ts';
import { withoutWords, writeNameFiles } from '../../registry/name-files.ts';
import { facetsOf, recordOf } from '../../search/record.ts';
import { MOST_VALUES, valueShardsOf } from '../../search/values.ts';
import { type Searchable, writeSearch } from '../../search/write.ts';
import { writeAssets } from '../../site/assets.ts';
import { CompiledPages } from '../../site/compiled-pages.ts';
import { Renderer } from '../../site/renderer.ts';
import { pageFile, portalRoutes, type Route, routesOf } from '../../site/routes.ts';
import { RESTRICTED } from '../../source/cache.ts';
import { modelStore } from '../model-store.ts';
import type { Prepared } from '../prepare.ts';
import type { SiteParts } from './parts.ts';
import { runJobs, type SiteJob } from './pool.ts';
import type { SiteTask } from './tasks.ts';

/** The main thread lets the workers' replies and Pagefind's in after so many steps. */
const STEPS_AT_ONCE = 20;

/** What the files about the whole catalog need of one package. */
type CatalogShare = Omit<Searchable, 'listing'> & { entries: CatalogEntries; named?: RegistryEntry };

interface Planned {
  name: string;
  key: string;
  task: SiteTask;
}

/** Writes a site, or those parts of it that have changed. */
export class Publisher {
  readonly #prepared: Prepared;
  readonly #site: SiteParts;
  readonly #compiled: string | undefined;
  readonly #log: Log;
  /** Stands for what every part depends on. */
  readonly #shared: string;

  /** Without `compiled` pages, Astro's own build or server is to render them. */
  constructor(prepared: Prepared, site: SiteParts, compiled?: string, log: Log = SILENT) {
    this.#prepared = prepared;
    this.#site = site;
    this.#compiled = compiled;
    this.#log = log;
    this.#shared = digest(fingerprint(), prepared.portal.config, compiled === undefined);
  }

  /** Gives notes on what was left out. */
  async writeAll(): Promise<string[]> {
    let notes: string[] = [];
    const writeRest = async (): Promise<void> => {
      notes = await this.#writeCatalogFiles();
      await this.#writeOwnFiles();
    };
    await allOf([this.#run([...this.#packageTasks(), ...this.#valueTasks()]), writeRest()]);
    return notes;
  }

  /** What a page shows or links to, but for the files about the whole catalog. */
  async writeForPages(): Promise<void> {
    await this.#writeOwnFiles();
    await this.#run(this.#packageTasks());
  }

  async writeForCatalog(): Promise<void> {
    await allOf([this.#run(this.#valueTasks()), this.#writeCatalogFiles()]);
  }

  #part(name: string, key: string, write: Parameters<SiteParts['write']>[2]): Promise<void> {
    return this.#site.write(name, digest(this.#shared, key), write);
  }

  async #writeOwnFiles(): Promise<void> {
    const { assets, files, filesDigest, history } = this.#prepared;
    await this.#part('assets/', JSON.stringify(assets), (output) => writeAssets(assets, output));
    await this.#part('content', filesDigest, (output) => {
      for (const [to, file] of files) output.copy(file, to);
    });
    const text = history ? historyText(history) : '';
    await this.#part('history', text, (output) => history && output.write(HISTORY_FILE, text));
  }

  #packageTasks(): Planned[] {
    return this.#prepared.portal.listings.map((listing) => ({
      name: packagePath(listing.slug),
      key: digest(this.#shared, listing.key),
      task: { kind: 'package', listing },
    }));
  }

  #valueTasks(): Planned[] {
    return valueShardsOf(searched(this.#prepared.portal)).map((shard) => ({
      name: `values ${shard.at}`,
      key: digest(
        this.#shared,
        shard.share,
        shard.packages.map(({ record, digest }) => [record, digest]),
      ),
      task: { kind: 'values', shard },
    }));
  }

  async #run(planned: Planned[]): Promise<void> {
    const { portal, cache } = this.#prepared;
    const site = this.#site;
    const setup = { folder: site.folder, config: portal.config, cachePlace: cache.place, compiled: this.#compiled };
    let done = 0;
    const write = (parts: Planned[]): Promise<void> =>
      runJobs(
        parts.map(
          ({ name, key, task }): SiteJob => ({
            task,
            done: (files) => {
              site.parts[name] = { key, files };
              this.#log.progress('Writing pages', ++done, planned.length);
            },
          }),
        ),
        setup,
      );
    const { changed = [], same = [] } = Object.groupBy(planned, ({ name, key }) =>
      site.mayKeep(name, key) ? 'same' : 'changed',
    );
    const takeOver = async (): Promise<void> => {
      const touched: Planned[] = [];
      for (const [at, part] of same.entries()) {
        if (site.keep(part.name, part.key)) this.#log.progress('Writing pages', ++done, planned.length);
        else touched.push(part);
        if (at % STEPS_AT_ONCE === 0) await letOthersRun();
      }
      await write(touched);
    };
    // The workers start on what has changed while the rest is linked.
    await allOf([write(changed.filter(({ name, key }) => !site.keep(name, key))), takeOver()]);
  }

  /** The files for programs, the search index, and while Pagefind works the pages of no one package. */
  async #writeCatalogFiles(): Promise<string[]> {
    const { portal } = this.#prepared;
    const searchable: Searchable[] = [];
    let notes: string[] = [];
    // Its notes are needed even if its files could be kept.
    await this.#site.write('catalog files', undefined, async (output) => {
      const byName: RegistryEntry[] = [];
      const exports = new CatalogFileWriter(portal, output);
      for (const [at, listing] of portal.listings.entries()) {
        const { entries, named, ...forSearch } = this.#catalogShareOf(listing);
        exports.add(listing.slug, entries);
        if (named) byName.push(named);
        if (listing.newest) searchable.push({ listing, ...forSearch });
        if (at % STEPS_AT_ONCE === 0) await letOthersRun();
      }
      writeNameFiles(byName, output);
      notes = exports.finish(
        routesOf(portal).flatMap(({ kind, path }) => (kind === 'missing' || kind === 'sql' ? [] : path)),
      );
    });
    await allOf([writeSearch(searchable, portal, (...part) => this.#part(...part)), this.#writePortalPages()]);
    const share = valueShardsOf(searched(portal))[0]?.share;
    if (share !== undefined)
      notes.push(
        `Search indexes ${counted(MOST_VALUES, 'value')} at most, so no package has more than ${counted(share, 'value')} in it.`,
      );
    return notes;
  }

  #catalogShareOf(listing: Listing): CatalogShare {
    const { cache, portal } = this.#prepared;
    const key = RESTRICTED + digest(this.#shared, listing.key);
    const known = cache.read<CatalogShare>('packages', key);
    if (known) return known;
    const model = modelStore(cache.place).package(listing.key);
    const share = {
      entries: catalogEntriesOf(model, portal.config),
      named: model.descriptor && withoutWords(registryEntryOf(model)),
      record: recordOf(model),
      facets: facetsOf(model, listing),
    };
    cache.write('packages', key, share);
    return share;
  }

  async #writePortalPages(): Promise<void> {
    const { portal, cache } = this.#prepared;
    if (!this.#compiled) return;
    const pages = new CompiledPages(this.#compiled, new Renderer(portal, modelStore(cache.place)));
    const whole = digest(portal);
    for (const route of portalRoutes(portal)) {
      const key = isSelfContained(route) ? JSON.stringify(route) : whole;
      await this.#part(pageFile(route), key, (output) => pages.write(route, output));
      await letOthersRun();
    }
  }
}

function searched({ listings }: Portal): Listing[] {
  return listings.filter(({ newest }) => newest);
}

/** The route holds all that its page shows. */
function isSelfContained({ kind }: Route): boolean {
  return kind === 'list' || kind === 'groups' || kind === 'schema';
}
