import { once } from '../base/concurrency.ts';
import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { fileNameOf, isUrl } from '../base/links.ts';
import { digest, fingerprint } from '../base/product.ts';
import { quote, quoteAll } from '../base/text.ts';
import { servedAs } from '../descriptor/files.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import { RESTRICTED } from '../source/cache.ts';
import type { Part } from '../source/copy.ts';
import { hashFiles, statOf } from '../source/disk.ts';
import { checkIntegrity } from '../source/integrity.ts';
import type { Scope } from '../source/paths.ts';
import type { Sources } from '../source/sources.ts';
import { isDelimited } from '../table/formats/index.ts';
import type { CheckJob, CheckResult, StoredResource } from './job.ts';
import { type LoadedPackage, warnStale } from './load-package.ts';
import { type LocatedFiles, locateFiles } from './locate.ts';
import type { PackageResource } from './package-resource.ts';
import type { Pool } from './pool.ts';
import { type Cleaner, publishable } from './publishable.ts';
import type { Relations } from './relations.ts';
import { storedCheckResult, storeResult } from './results.ts';

/** The limits that can change what is found in a file. */
const RESULT_LIMITS = [
  'maxFileSize',
  'maxDocumentSize',
  'maxUnpackedSize',
  'maxArchiveMembers',
  'maxCellLength',
  'maxColumns',
  'maxYamlAliases',
  'maxYamlSize',
] as const;

/** A table, by its name, in a kind of archive that we do not unpack. */
const PACKED_TABLE = /\.(?:csv|tsv|jsonl|ndjson|xlsx?|ods|parquet)\.(?:7z|rar|lz4?|lzma|lzo|br|sz|z)$/i;

export interface CheckedResource {
  spec: ResourceSpec;
  log: FindingLog;
  locatedFiles?: LocatedFiles;
  checkResult?: CheckResult;
  /** The cache key of the result. */
  key?: string;
}

/** Fetches resources and has them checked, unless the cache knows the result. */
export class ResourceChecker {
  readonly #sources: Sources;
  readonly #relations: Relations;
  readonly #pool: Pool;
  readonly #clean: Cleaner;
  readonly #running = new Map<string, Promise<CheckResult>>();

  constructor(sources: Sources, relations: Relations, pool: Pool, clean: Cleaner) {
    this.#clean = clean;
    this.#sources = sources;
    this.#relations = relations;
    this.#pool = pool;
  }

  async check(owner: LoadedPackage, spec: ResourceSpec, position: number): Promise<CheckedResource> {
    const log = new FindingLog();
    const targets = this.#relations.keyTargets.get(spec) ?? [];
    const [locatedFiles, ...located] = await Promise.all(
      [{ owner, spec }, ...targets].map((member) => attempt(() => this.#locate(member))),
    );
    if (locatedFiles instanceof ReadError) log.unread(locatedFiles);
    if (locatedFiles instanceof ReadError || !locatedFiles) return { spec, log };
    const { readFrom, reason = '' } = locatedFiles;
    if (readFrom?.kind === 'stale') warnStale(log, 'the data', { date: readFrom.date, reason });
    if (readFrom?.kind === 'cache')
      log.warn('cache-used', `The copy at ${quote(readFrom.location)} was read instead of the source. ${reason}`);

    if (
      locatedFiles.parts.some(
        ({ location }) =>
          !isUrl(location) && /\.(?:db|sqlite3?|gpkg)$/i.test(location) && statOf(`${location}-wal`)?.size,
      )
    )
      log.warn(
        'not-checked',
        'The database has changes in a "-wal" file beside it, which were not read and are not published. Close the program that has it open.',
      );
    if (locatedFiles.parts.some((part) => failsPortalChecksum(part, owner.found?.scope)))
      log.warn(
        'not-checked',
        'The file does not have the checksum that its portal gives, so it may have been cut off.',
      );
    if (locatedFiles.stored) checkIntegrity(locatedFiles.stored, spec, log);
    const references = targets.flatMap((target, at) => {
      const name =
        target.owner === owner
          ? quote(target.spec.name)
          : `${quote(target.spec.name)} in the package ${quote(target.owner.name)}`;
      const found = located[at];
      if (found && !(found instanceof ReadError))
        return [{ key: target.key, name, target: storedResourceOf(target, found) }];
      log.warn(
        'not-checked',
        `The foreign key ${quoteAll(target.key.fields)} was not checked, as ${name} could not be read.`,
      );
      return [];
    });
    const views = owner.found?.spec.views.filter((view) => view.resource === position).map((view) => view.spec) ?? [];
    const job: CheckJob = {
      ...storedResourceOf({ owner, spec }, locatedFiles),
      ...(!locatedFiles.stored && { bytes: spec.bytes, hash: spec.hash }),
      claimedColumns: publishable(spec.claimed.columns, this.#clean),
      dialectUnknown: spec.dialectUnknown,
      views: publishable(views, this.#clean),
      references,
    };
    const key = this.#keyOf(job);
    const checkResult = await once(this.#running, key, () =>
      this.#resultOf(key, job).finally(() => this.#running.delete(key)),
    );
    log.merge(checkResult.findings);
    return { spec, log, locatedFiles, checkResult, key };
  }

  async #locate(member: PackageResource): Promise<LocatedFiles | undefined> {
    const { owner, spec } = this.#relations.lenders.get(member.spec) ?? member;
    return owner.found && locateFiles(spec, owner.found.scope, this.#sources);
  }

  /** Files count by their content, not their place, so a key holds on any machine. */
  #keyOf(job: CheckJob): string {
    const portable = <T extends StoredResource>(located: T): object => ({
      ...located,
      parts: located.parts.map(({ sha256, packing, oversize }) => [sha256, packing, oversize]),
    });
    const limits = RESULT_LIMITS.map((name) => this.#sources.limits[name]);
    const references = job.references.map((reference) => ({ ...reference, target: portable(reference.target) }));
    const isRestricted = [job, ...job.references.map(({ target }) => target)].some(({ parts }) =>
      parts.some((part) => part.isRestricted),
    );
    return (isRestricted ? RESTRICTED : '') + digest(fingerprint(), limits, { ...portable(job), references });
  }

  async #resultOf(key: string, job: CheckJob): Promise<CheckResult> {
    const { cache } = this.#sources;
    const known = storedCheckResult(cache, key);
    if (known && !known.retry) return known;
    const bytes = [job, ...job.references.map(({ target }) => target)]
      .flatMap(({ parts }) => parts)
      .reduce((sum, part) => sum + part.bytes * (part.packing ? 10 : 1), 0);
    const checkResult = await attempt(() => this.#pool.run({ kind: 'check', key, job: JSON.stringify(job) }, bytes));
    if (!(checkResult instanceof ReadError)) return checkResult;
    const log = new FindingLog();
    log.unread(checkResult);
    const unfinished = { findings: log.findings, retry: true };
    storeResult(cache, key, unfinished, { views: [], figures: [] });
    return unfinished;
  }
}

function failsPortalChecksum(part: Part, scope: Scope | undefined): boolean {
  const stated = scope?.stamps?.get(part.location)?.match(/^md5:(\w{32})$/)?.[1];
  return stated !== undefined && !part.oversize && stated !== hashFiles('md5', [part]);
}

function storedResourceOf({ owner, spec }: PackageResource, { parts }: LocatedFiles): StoredResource {
  const { encoding, dialect, schema } = spec;
  const served = parts[0] && servedAs(spec.format, parts[0]);
  // A table's server may well call it text.
  const isVague = spec.isTable && /^(?:txt|html|xls)$/.test(served?.format ?? '') && !parts[0]?.fileName;
  const format = served ? (isVague ? undefined : served.format) : spec.format;
  const isTable = spec.isTable || isDelimited(format ?? '') || PACKED_TABLE.test(fileNameOf(parts[0]?.location ?? ''));
  return { parts, format, isTable, encoding, dialect, schema, languages: owner.found?.spec.languages ?? [] };
}
