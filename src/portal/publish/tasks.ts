import type { Listing, SiteConfig } from '../../model/portal.ts';
import { Output, type SiteFile } from '../../output/output.ts';
import { IndexFiles } from '../../search/index-files.ts';
import { type ValueShard, writeValues } from '../../search/values.ts';
import { CompiledPages } from '../../site/compiled-pages.ts';
import { Renderer } from '../../site/renderer.ts';
import { packageRoutes } from '../../site/routes.ts';
import type { CachePlace } from '../../source/cache.ts';
import { modelStore } from '../model-store.ts';
import { writePackageFiles } from './package-files.ts';

/** What the tasks of one build share. Plain data, for workers. */
export interface SiteSetup {
  folder: string;
  config: SiteConfig;
  cachePlace: CachePlace;
  /** The compiled pages. Absent where Astro's own build or server renders them. */
  compiled?: string;
}

/** A part of a site that any thread can write. */
export type SiteTask = { kind: 'package'; listing: Listing } | { kind: 'values'; shard: ValueShard };

export type RunTask = (task: SiteTask) => Promise<SiteFile[]>;

export function taskRunner({ folder, config, cachePlace, compiled }: SiteSetup): RunTask {
  const store = modelStore(cachePlace);
  // A package's pages show nothing of the rest of the catalog. That is also what lets them be kept when it changes.
  const portal = {
    config,
    listings: [],
    schemas: [],
    relatedLists: [],
    pages: [],
    staleCatalogs: [],
    hasRemoteTables: false,
  };
  const renderer = new Renderer(portal, store);
  const pages = compiled === undefined ? undefined : new CompiledPages(compiled, renderer);
  return async (task) => {
    const output = new Output(folder);
    if (task.kind === 'values') {
      writeValues(task.shard, store, new IndexFiles(output, config.portable));
      return output.files;
    }
    writePackageFiles(task.listing, renderer, output);
    for (const route of packageRoutes(task.listing)) await pages?.write(route, output);
    return output.files;
  };
}
