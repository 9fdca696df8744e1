import { dirname } from 'node:path';
import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { compact, isObject } from '../base/json.ts';
import { fileNameOf, isUrl } from '../base/links.ts';
import { firstParagraph, splitHeading } from '../base/markdown-text.ts';
import { digest, now } from '../base/product.ts';
import { withoutSecrets, withoutSecretsIn } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { clip, fold } from '../base/text.ts';
import type { Entry } from '../catalog/entry.ts';
import { nameFrom } from '../catalog/identifier.ts';
import type { OpenPackage } from '../catalog/opened.ts';
import { DOCUMENT } from '../catalog/wants.ts';
import type { LoadDocument } from '../descriptor/custom-profile.ts';
import { dayOf } from '../descriptor/metadata.ts';
import { type PackageSpec, readPackage } from '../descriptor/package.ts';
import { parseDocument, SyntaxFault } from '../descriptor/parse.ts';
import type { PackageMetadata } from '../model/package.ts';
import type { Identity } from '../model/registry.ts';
import { RESTRICTED } from '../source/cache.ts';
import type { Copy } from '../source/copy.ts';
import type { Scope } from '../source/paths.ts';
import { best, type Sources } from '../source/sources.ts';
import { readReadme } from './readme.ts';
import { applyRow } from './row-metadata.ts';
import type { IngestSettings } from './settings.ts';
import type { Remembered } from './unchanged.ts';

/** A package whose descriptor has been read, and whose data has not. */
export interface Described extends Identity {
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
  resourceSlugs: string[];
  readme?: string;
  staleSince?: string;
  /** Set while it only stands in for a package that has not changed since the last build. */
  unread?: { remembered: Remembered; reread(): Promise<Described> };
}

/** Where a package's descriptor is, and then each schema and dialect. */
export function documentsOf({ found, unread }: Described): string[] {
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
export async function describe(
  { inline, open, ...entry }: Entry,
  outcome: OpenPackage | ReadError,
  sources: Sources,
  settings: IngestSettings,
): Promise<Described> {
  const log = new FindingLog();
  if (outcome instanceof SyntaxFault) log.error('descriptor-error', outcome.message);
  else if (outcome instanceof ReadError)
    log.error(
      outcome.fault === 'unsafe' ? 'unsafe-path' : outcome.fault === 'limit' ? 'limit-reached' : 'source-error',
      outcome.message,
    );
  const opened = settings.forSite && !inline ? withLastGood(outcome, entry, sources) : outcome;
  if (opened instanceof ReadError) return described(entry, log);

  const { parsed, scope, location, stale, made } = opened;
  if (made) log.merge(made.findings);
  if (stale) warnStale(log, 'the descriptor', stale);
  const documents = made ? [] : [location];
  const load: LoadDocument = async (reference) => {
    const copy = best(await sources.fetchIn(scope, reference, DOCUMENT));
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
    ...described(
      entry,
      log,
      spec && { spec, location, scope, documents, isMade: made !== undefined, isInline: inline !== undefined },
      text,
    ),
    staleSince: stale?.date,
  };
}

/** Remote descriptors fall back in the HTTP cache. This does the same for one on disk that no longer parses. */
function withLastGood(outcome: OpenPackage | ReadError, entry: Entry, { cache }: Sources): OpenPackage | ReadError {
  const location = outcome instanceof ReadError && !(outcome instanceof SyntaxFault) ? undefined : outcome.location;
  if (location === undefined || isUrl(location) || ('made' in outcome && outcome.made)) return outcome;
  const keys = [RESTRICTED + digest(location), digest(location)];
  const kept = keys.map((key) => cache.read<{ date: string; text: string }>('descriptors', key)).find(Boolean);
  if (outcome instanceof ReadError) {
    if (!kept) return outcome;
    const parsed = { value: JSON.parse(kept.text), encoding: 'utf-8' };
    const scope: Scope = { base: dirname(location), trusted: 'any' };
    return entry.base
      ? outcome
      : { kind: 'package', location, parsed, scope, stale: { date: kept.date, reason: 'The file no longer parses.' } };
  }
  const [date, text] = [now().toISOString().slice(0, 10), JSON.stringify(outcome.parsed.value)];
  if (!isObject(outcome.parsed.value) || (kept?.text === text && kept.date === date)) return outcome;
  // One that holds a token belongs with what tokens open.
  const [key = '', other = ''] = withoutSecretsIn(text) === text ? keys.toReversed() : keys;
  cache.write('descriptors', key, { date, text });
  cache.remove('descriptors', other);
  return outcome;
}

function described(entry: Entry, log: FindingLog, found?: Described['found'], readme?: string): Described {
  const declared = found?.spec.metadata;
  const name =
    entry.name ?? declared?.declaredName ?? nameFrom(found && entry.url.match(/^[./]+$/) ? found.location : entry.url);
  const { heading, body } = splitHeading(readme ?? '');
  const title = clip(declared?.title ?? entry.title ?? heading ?? name, 300);
  const keywords = [...(entry.keywords?.split(/[,;|]/) ?? []), ...(declared?.keywords ?? [])]
    .map((word) => clip(word.trim(), 100))
    .filter(Boolean);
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
    keywords: [...Map.groupBy(keywords, (word) => word.toLowerCase()).values()]
      .flatMap((same) => same.slice(0, 1))
      .slice(0, 100),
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
    resourceSlugs: found?.spec.resources.map((resource) => namer.take(slugify(resource.name, 'resource'))) ?? [],
    readme:
      (heading !== undefined && [title, name].some((same) => fold(same) === fold(heading)) ? body : readme)?.trim() ||
      undefined,
  };
}

/** `user`, `@user` and the user's page on a forge are one owner. Without one, a repository's is taken. */
function ownerOf(written: string | undefined, url: string): string | undefined {
  const onForge = /^(?:https?:\/\/)?(?:www\.)?(?:github\.com|gitlab\.com|raw\.githubusercontent\.com)\/([\w.-]+)/i.exec(
    written ?? url,
  )?.[1];
  return onForge ?? (written?.replace(/^@/, '').slice(0, 100) || undefined);
}
