import { asPackageFault } from '../base/errors.ts';
import type { Recorder } from '../history/recorder.ts';
import type { Part } from '../source/copy.ts';
import type { Sources } from '../source/sources.ts';
import type { LoadedCatalog } from './load-catalog.ts';
import type { LoadedPackage } from './load-package.ts';
import { packageModelOf } from './package-model.ts';
import { packageSummaryOf } from './package-summary.ts';
import type { Pool } from './pool.ts';
import { publishable } from './publishable.ts';
import type { PackageSummary } from './remembered.ts';
import { ResourceChecker } from './resource-checker.ts';
import type { IngestSettings } from './settings.ts';
import type { UnchangedPackages } from './unchanged.ts';

export interface CheckContext extends Pick<LoadedCatalog, 'relations' | 'clean'> {
  sources: Sources;
  settings: IngestSettings;
  pool: Pool;
  recorder?: Recorder;
  unchanged?: UnchangedPackages;
}

/** Checks a package's resources, and leaves its model in the cache. */
export class PackageChecker {
  /** By slug: the bytes of each resource, if the settings ask for them. */
  readonly parts = new Map<string, (Part[] | undefined)[]>();
  readonly #context: CheckContext;
  readonly #resources: ResourceChecker;

  constructor(context: CheckContext) {
    this.#context = context;
    this.#resources = new ResourceChecker(context.sources, context.relations, context.pool, context.clean);
  }

  /** A package that trips the check is reported as unavailable. */
  async check(loaded: LoadedPackage): Promise<PackageSummary> {
    if (loaded.unread) return this.#remember(loaded, loaded.unread.remembered.summary);
    try {
      return await this.#check(loaded);
    } catch (error) {
      loaded.log.unread(asPackageFault(error));
      loaded.found = undefined;
      return this.#check(loaded);
    }
  }

  async #check(loaded: LoadedPackage): Promise<PackageSummary> {
    const { sources, settings, relations, clean, recorder } = this.#context;
    const specs = loaded.found?.spec.resources ?? [];
    const checked = await Promise.all(specs.map((spec, at) => this.#resources.check(loaded, spec, at)));
    const { model: raw, unmirrored } = await packageModelOf(loaded, checked, this.#context);
    const parts = checked.map(({ locatedFiles }) => locatedFiles?.parts);
    if (settings.keepsParts) this.parts.set(loaded.slug, parts);
    const cleaned = publishable(raw, clean);
    const model = (await recorder?.record(cleaned, parts)) ?? cleaned;
    const summary = packageSummaryOf({ model, unmirrored }, loaded, relations, sources.cache);
    const isUnfinished = checked.some(({ checkResult }) => checkResult?.retry);
    return isUnfinished ? summary : this.#remember(loaded, summary);
  }

  #remember(loaded: LoadedPackage, summary: PackageSummary): PackageSummary {
    const { relations, unchanged } = this.#context;
    if (relations.standsAlone(loaded)) unchanged?.remember(loaded, relations.installName(loaded), summary);
    return summary;
  }
}
