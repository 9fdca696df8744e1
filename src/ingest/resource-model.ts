import { attempt, ReadError } from '../base/errors.ts';
import { statusOf } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { extensionOf, fileNameOf, hasScheme, isUrl, safeUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { slugify } from '../base/slugs.ts';
import { formatBytes } from '../base/text.ts';
import { formatNamed, mediatypeOf } from '../descriptor/files.ts';
import type { FindingGroup } from '../model/finding.ts';
import type { DataFile, Resource } from '../model/package.ts';
import type { Field, Schema } from '../model/schema.ts';
import type { Part } from '../source/copy.ts';
import { statOf } from '../source/disk.ts';
import { resolveIn, type Scope } from '../source/paths.ts';
import type { LoadedPackage } from './load-package.ts';
import { hasPage, linkTo } from './package-resource.ts';
import { listedReferences } from './related-lists.ts';
import type { Relations } from './relations.ts';
import type { CheckedResource } from './resource-checker.ts';
import type { IngestSettings } from './settings.ts';
import type { SiteFiles } from './site-files.ts';
import { resourceVerdict } from './verdict.ts';

const NO = /^(?:no?|false|0|off|nein|non|n[ãa]o)$/i;

/** What the resources of one package share. `files` and `unmirrored` are added to. */
export interface ResourceContext {
  owner: LoadedPackage;
  scope: Scope;
  relations: Relations;
  settings: IngestSettings;
  files: SiteFiles;
  unmirrored: string[];
}

export async function resourceModelOf(
  checked: CheckedResource,
  findings: FindingGroup[],
  context: ResourceContext,
): Promise<Resource> {
  const { owner, settings } = context;
  const dataFiles = await dataFilesOf(checked, context);
  const resource = resourceOf(checked, dataFiles, context);
  const isPublished = dataFiles.every(({ href }) => href);
  return compact({
    ...resource,
    slug: owner.resourceSlugs.get(checked.spec) ?? '',
    values: isPublished && isSearchable(owner, settings) ? checked.checkResult?.values : undefined,
    status: statusOf(findings),
    verdict: resourceVerdict(resource, findings),
  });
}

function isSearchable(
  { entry, name, slug }: LoadedPackage,
  { noValueSearch, noValueSearchIn = [] }: IngestSettings,
): boolean {
  const isNamed = noValueSearchIn.some((each) => each === name || slugify(each, '') === slug);
  return !noValueSearch && !isNamed && !entry.value_search?.match(NO);
}

async function dataFilesOf(
  { spec, locatedFiles, checkResult }: CheckedResource,
  { scope, files, settings, unmirrored }: ResourceContext,
): Promise<DataFile[]> {
  if (!locatedFiles) {
    // What could not be read today may still be worth a link.
    const refs = spec.places[0] ?? [];
    const urls = await Promise.all(
      refs.map(({ path }) =>
        attempt(() => (hasScheme(path) || isUrl(scope.base) ? resolveIn(scope, path) : undefined)),
      ),
    );
    return refs.map(({ path, packing }, at) =>
      compact({
        href: urls[at] instanceof ReadError ? undefined : safeUrl(urls[at]),
        name: fileNameOf(withoutSecrets(path)),
        packing,
      }),
    );
  }
  const { parts, refs } = locatedFiles;
  const tooLarge = parts.filter(
    (part) => isUrl(part.location) && (part.oversize || part.bytes > settings.limits.maxMirrorSize),
  );
  if (settings.mirror)
    unmirrored.push(
      ...tooLarge.map(
        (part) => `${withoutSecrets(part.location)}${part.oversize ? '' : ` (${formatBytes(part.bytes)})`}`,
      ),
    );
  return parts.map((part, at) => {
    const path = namedPath(withoutSecrets(refs[at]?.path ?? ''), part, checkResult?.format);
    const isRemote = isUrl(part.location);
    // The parts of one resource are all copies or all URLs, as the standard has it.
    const isCopied = !isRemote || (settings.mirror && tooLarge.length === 0);
    const explorable =
      checkResult?.table !== undefined && !part.oversize && part.bytes <= settings.limits.maxExplorerSize;
    return compact({
      href: isCopied ? files.add(part, path, explorable) : part.isRestricted ? undefined : safeUrl(part.location),
      restrictedUrl: !isCopied && part.isRestricted ? safeUrl(part.location) : undefined,
      name: fileNameOf(path),
      packing: part.packing,
      bytes: part.oversize ? (isRemote ? undefined : statOf(part.file)?.size) : part.bytes,
      sha256: part.oversize ? undefined : part.sha256,
    });
  });
}

/** All that is known of a table that was not read. */
function schemaOfClaims(fields: Field[] | undefined): Schema | undefined {
  return fields && { fields, fieldsMatch: 'partial', primaryKey: [], uniqueKeys: [], foreignKeys: [] };
}

/** A URL that does not name its file's format gives way to the name that the server offers. */
function namedPath(path: string, part: Part, format: string | undefined): string {
  if (!isUrl(part.location) || mediatypeOf(formatNamed(extensionOf(path))) || !mediatypeOf(format)) return path;
  if (part.fileName) return part.fileName;
  return extensionOf(path) === '' && !part.packing ? `${fileNameOf(path) || 'data'}.${format}` : path;
}

function resourceOf(
  { spec, locatedFiles, checkResult, key }: CheckedResource,
  dataFiles: DataFile[],
  { owner, files, relations }: ResourceContext,
): Omit<Resource, 'slug' | 'status' | 'verdict'> {
  const { metadata } = spec;
  const lender = relations.lenders.get(spec);
  const [first] = locatedFiles?.parts ?? [];
  const format = checkResult?.format ?? spec.format ?? dataFiles[0]?.packing?.container;
  const sizes = dataFiles.flatMap(({ bytes }) => bytes ?? []);
  const references = (relations.keyTargets.get(spec) ?? []).filter(hasPage).map((target) => ({
    fields: target.key.fields,
    other: linkTo(target, owner),
    otherFields: target.key.reference.fields,
  }));
  return {
    ...metadata,
    spatial: checkResult?.table?.crs ? { crs: checkResult.table.crs.name, ...metadata.spatial } : metadata.spatial,
    name: spec.name,
    format,
    mediatype: mediatypeOf(format) ?? spec.mediatype,
    schema: spec.schema ?? (checkResult?.table ? undefined : schemaOfClaims(spec.claimed.columns)),
    downloads: spec.claimed.downloads,
    sharedSchema: relations.sharedSchemas.slugs.get(spec),
    files: dataFiles,
    bytes:
      sizes.length > 0 && sizes.length === dataFiles.length
        ? sizes.reduce((sum, size) => sum + size)
        : (spec.bytes ?? spec.claimed.bytes),
    image:
      checkResult?.isImage && first && !first.oversize && first.bytes < 20_000_000
        ? files.addImage(first, withoutSecrets(locatedFiles?.refs[0]?.path ?? ''))
        : undefined,
    readFrom: locatedFiles?.readFrom,
    borrowed: lender && hasPage(lender) ? linkTo(lender) : undefined,
    references,
    ...listedReferences(relations.referencedBy.get(spec) ?? [], owner),
    table: checkResult?.table,
    hasFigure: checkResult?.hasFigure,
    hasMap: checkResult?.hasMap,
    detail: key,
  };
}
