import { dirname } from 'node:path';
import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { compact, isObject } from '../base/json.ts';
import { fileNameOf, isUrl } from '../base/links.ts';
import { digest, now } from '../base/product.ts';
import { withoutSecrets, withoutSecretsIn } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { clip, counted, fold } from '../base/text.ts';
import { DOCUMENT } from '../catalog/document-check.ts';
import type { Entry } from '../catalog/entry.ts';
import { nameFrom } from '../catalog/identifier.ts';
import type { OpenPackage } from '../catalog/open-package.ts';
import type { LoadDocument } from '../descriptor/custom-profile.ts';
import { dayOf } from '../descriptor/metadata.ts';
import { type PackageSpec, readPackage } from '../descriptor/package.ts';
import { parseDocument, SyntaxFault } from '../descriptor/parse.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import { firstParagraph, splitHeading } from '../markdown/text.ts';
import type { PackageMetadata } from '../model/package.ts';
import type { Identity } from '../model/registry.ts';
import { RESTRICTED } from '../source/cache.ts';
import type { Copy } from '../source/copy.ts';
import type { Scope } from '../source/paths.ts';
import { type Sources, usableCopy } from '../source/sources.ts';
import { readReadme } from './readme.ts';
import type { Remembered } from './remembered.ts';
import { applyRow } from './row-metadata.ts';
import type { IngestSettings } from './settings.ts';

/** Each gets a page. */
const MOST_KEYWORDS = 100;

/** A package whose descriptor has been read, and whose data has not. */
export interface LoadedPackage extends Identity {
  entry: Omit<Entry, 'inline' | 'open'>;
  metadata: PackageMetadata;
  log: FindingLog;
  /** Absent when no descriptor could be read. */
  found?: {
    spec: PackageSpec;
    location: string;
    scope: Scope;
    /** Where the descriptor is, and each schema and dialect. They may hold private properties, so none is copied. */
    documents: string[];
    /** The descriptor was made from ordinary files or another portal's record. */
    isMade: boolean;
    /** The descriptor stands in its catalog. */
    isInline: boolean;
  };
  /** Each resource's slug, in the descriptor's order. */
  resourceSlugs: Map<ResourceSpec, string>;
  readme?: string;
  staleSince?: string;
  /** Set while it only stands in for a package that has not changed since the last build. */
  unread?: { remembered: Remembered; reread(): Promise<LoadedPackage> };
}

/** Where a package's descriptor is, and then each schema and dialect. */
export function documentsOf({ found, unread }: LoadedPackage): string[] {
  return found?.documents ?? unread?.remembered.documents ?? [];
}

/** Warns that a last good copy stands in for `what`. */
export function warnStale(log: FindingLog, what: string, stale: NonNullable<Copy['stale']>, resource?: string): void {
  log.warn(
    'stale-copy',
    `The last good copy of ${what}, from ${stale.date}, is shown instead of today's. ${stale.reason}`,
    { resource },
  );
}

/** Reads all that a package says about itself. Its `slug` is set later, in catalog order. */
export async function loadPackage(
  { inline, open, ...entry }: Entry,
  attempted: OpenPackage | ReadError,
  sources: Sources,
  settings: IngestSettings,
): Promise<LoadedPackage> {
  const log = new FindingLog();
  if (attempted instanceof SyntaxFault) log.error('descriptor-error', attempted.message);
  else if (attempted instanceof ReadError)
    log.error(
      attempted.fault === 'unsafe' ? 'unsafe-path' : attempted.fault === 'limit' ? 'limit-reached' : 'source-error',
      attempted.message,
    );
  const opened = settings.forSite && !inline ? withLastGood(attempted, entry, sources) : attempted;
  if (opened instanceof ReadError) return loadedPackageOf(entry, log);

  const { parsed, scope, location, stale, made } = opened;
  if (made) log.merge(made.findings);
  if (stale) warnStale(log, 'the descriptor', stale);
  const documents = made ? [] : [location];
  const load: LoadDocument = async (reference) => {
    const copy = usableCopy(await sources.fetchIn(scope, reference, DOCUMENT));
    if (copy.stale) warnStale(log, withoutSecrets(reference), copy.stale);
    documents.push(copy.location);
    const where = scope.archive && !isUrl(reference) ? `${scope.archive}!${copy.location}` : copy.location;
    return {
      ...(await parseDocument(sources.bytesOf(copy), fileNameOf(copy.location), sources.limits)),
      location: where,
    };
  };
  const [spec, readme] = await Promise.all([
    readPackage(
      parsed,
      { fileName: fileNameOf(location), language: settings.language, limits: sources.limits, load, mayBeEmpty: !!made },
      log,
    ),
    // Inline descriptors share the catalog's folder, whose README is not theirs.
    inline || (made && !scope.files) ? undefined : attempt(() => readReadme(scope, sources)),
  ]);
  if (spec) applyRow(entry, spec);
  if (readme instanceof ReadError) log.warn('descriptor-warning', `The README is not shown. ${readme.message}`);
  const text = (readme instanceof ReadError ? undefined : readme) ?? spec?.readme;
  return {
    ...loadedPackageOf(
      entry,
      log,
      spec && { spec, location, scope, documents, isMade: made !== undefined, isInline: inline !== undefined },
      text,
    ),
    staleSince: stale?.date,
  };
}

/** Remote descriptors fall back in the HTTP cache. This does the same for one on disk that no longer parses. */
function withLastGood(attempted: OpenPackage | ReadError, entry: Entry, { cache }: Sources): OpenPackage | ReadError {
  const location =
    attempted instanceof ReadError && !(attempted instanceof SyntaxFault) ? undefined : attempted.location;
  if (location === undefined || isUrl(location) || ('made' in attempted && attempted.made)) return attempted;
  const keys = [RESTRICTED + digest(location), digest(location)];
  const kept = keys.map((key) => cache.read<{ date: string; text: string }>('descriptors', key)).find(Boolean);
  if (attempted instanceof ReadError) {
    if (!kept) return attempted;
    const parsed = { value: JSON.parse(kept.text), encoding: 'utf-8' };
    const scope: Scope = { base: dirname(location), trusted: 'any' };
    return entry.base
      ? attempted
      : { kind: 'package', location, parsed, scope, stale: { date: kept.date, reason: 'The file no longer parses.' } };
  }
  const [date, text] = [now().toISOString().slice(0, 10), JSON.stringify(attempted.parsed.value)];
  if (!isObject(attempted.parsed.value) || (kept?.text === text && kept.date === date)) return attempted;
  // One that holds a token belongs with what tokens open.
  const [key = '', other = ''] = withoutSecretsIn(text) === text ? keys.toReversed() : keys;
  cache.write('descriptors', key, { date, text });
  cache.remove('descriptors', other);
  return attempted;
}

function loadedPackageOf(
  entry: Entry,
  log: FindingLog,
  found?: LoadedPackage['found'],
  readme?: string,
): LoadedPackage {
  const declared = found?.spec.metadata;
  const name =
    entry.name ?? declared?.declaredName ?? nameFrom(found && entry.url.match(/^[./]+$/) ? found.location : entry.url);
  const { heading, body } = splitHeading(readme ?? '');
  const title = clip(declared?.title ?? entry.title ?? heading ?? name, 300);
  const keywords = keywordsOf([...(entry.keywords?.split(/[,;|]/) ?? []), ...(declared?.keywords ?? [])], log);
  const metadata: PackageMetadata = compact({
    licences: [],
    sources: [],
    extras: [],
    contributors: [],
    ...declared,
    name,
    title,
    summary: clip(firstParagraph(declared?.description ?? '') || firstParagraph(body), 300),
    owner: ownerOf(entry.owner ?? declared?.owner, entry.url),
    keywords,
    modified: declared?.modified ?? dayOf(entry.last_updated),
  });
  const namer = new Namer();
  const { declaredName, owner, id, version, modified = metadata.created } = metadata;
  return {
    slug: '',
    name,
    declaredName,
    owner,
    id,
    version,
    modified,
    entry,
    metadata,
    log,
    found,
    resourceSlugs: new Map(found?.spec.resources.map((spec) => [spec, namer.take(slugify(spec.name, 'resource'))])),
    readme:
      (heading !== undefined && [title, name].some((same) => fold(same) === fold(heading)) ? body : readme)?.trim() ||
      undefined,
  };
}

/** One spelling of each. */
function keywordsOf(written: string[], log: FindingLog): string[] {
  const words = written.map((word) => clip(word.trim(), 100)).filter(Boolean);
  const distinct = [...Map.groupBy(words, (word) => word.toLowerCase()).values()].flatMap((same) => same.slice(0, 1));
  if (distinct.length > MOST_KEYWORDS)
    log.warn(
      'descriptor-warning',
      `Only the first ${MOST_KEYWORDS} of the ${counted(distinct.length, 'keyword')} are shown and searched. Put the others in the description.`,
    );
  return distinct.slice(0, MOST_KEYWORDS);
}

/** `user`, `@user` and the user's page on a forge are one owner. Without one, a repository's is taken. */
function ownerOf(written: string | undefined, url: string): string | undefined {
  const onForge = /^(?:https?:\/\/)?(?:www\.)?(?:github\.com|gitlab\.com|raw\.githubusercontent\.com)\/([\w.-]+)/i.exec(
    written ?? url,
  )?.[1];
  return onForge ?? (written?.replace(/^@/, '').slice(0, 100) || undefined);
}
