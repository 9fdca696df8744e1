import { attempt, ReadError } from '../base/errors.ts';
import { statusOf } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { extensionOf, fileNameOf, hasScheme, isUrl, safeUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { slugify } from '../base/slugs.ts';
import { formatBytes } from '../base/text.ts';
import { isNewer } from '../catalog/identity.ts';
import { formatNamed, mediatypeOf } from '../descriptor/files.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import type { Undrawn } from '../model/figure.ts';
import type { DataFile, Package, Resource } from '../model/package.ts';
import type { Field, Schema } from '../model/schema.ts';
import type { Years } from '../model/table.ts';
import type { Part } from '../source/copy.ts';
import { statOf } from '../source/disk.ts';
import { resolveIn, type Scope } from '../source/paths.ts';
import type { Sources } from '../source/sources.ts';
import { changesBetween } from './changes.ts';
import type { Described } from './describe.ts';
import { withTrueFixes } from './fixable.ts';
import { placeImage, placeTargets } from './readme.ts';
import { listedReferences, listedUsers, listedVersions } from './related-lists.ts';
import type { Relations } from './relations.ts';
import type { Checked } from './resource.ts';
import { servedDescriptor } from './served.ts';
import type { IngestSettings } from './settings.ts';
import { SiteFiles } from './site-files.ts';
import { packageVerdict, resourceVerdict } from './verdict.ts';

const NO = /^(?:no?|false|0|off|nein|non|n[ãa]o)$/i;

export interface Workshop {
  sources: Sources;
  relations: Relations;
  settings: IngestSettings;
}

/** Puts together the model of one package. `unmirrored` names the files that were too large to copy. */
export async function assemble(
  described: Described,
  checked: Checked[],
  shop: Workshop,
): Promise<{ model: Package; unmirrored: string[] }> {
  const { relations, sources } = shop;
  const { slug, entry, metadata, found, log } = described;
  const specs = found?.spec.resources ?? [];
  const files = new SiteFiles();
  const unmirrored: string[] = [];
  for (const [at, spec] of specs.entries()) log.merge((checked[at] as Checked).log.findings, spec.name);
  const groups = Map.groupBy(log.findings.groups, (group) => group.resource);
  const resources: Resource[] = [];
  for (const [at, spec] of specs.entries()) {
    const result = checked[at] as Checked;
    const dataFiles = await dataFilesOf(spec, result, found?.scope as Scope, files, shop, unmirrored);
    const own = groups.get(spec.name) ?? [];
    const resource = resourceOf(described, spec, result, dataFiles, files, relations);
    const slug = described.resourceSlugs[at] as string;
    const isPublished = dataFiles.every(({ href }) => href);
    const values = isPublished && isSearchable(described, shop.settings) ? result.examined?.values : undefined;
    resources.push(
      compact({ ...resource, slug, values, status: statusOf(own), verdict: resourceVerdict(resource, own) }),
    );
  }

  const prose = [metadata.description, described.readme, ...specs.map((spec) => spec.metadata.description)].flatMap(
    (text) => text ?? [],
  );
  const targets = found ? await placeTargets(prose, found, sources, files) : {};
  const image = found && metadata.image ? await placeImage(metadata.image, found.scope, sources, files) : undefined;
  const versions = relations.index.versionsOf(described);
  const older = versions.slice(versions.indexOf(described) + 1).find((each) => each.found && isNewer(described, each));
  const newer = versions.find((each) => isNewer(each, described));
  const model: Package = compact({
    ...metadata,
    image,
    years: spanOf([metadata.years, ...resources.map(({ table }) => table?.years)]),
    slug,
    source: withoutSecrets(entry.url),
    sourceUrl:
      entry.url.includes('#') || metadata.origin ? undefined : (safeUrl(entry.url) ?? safeUrl(found?.location)),
    status: found ? statusOf(log.findings.groups) : 'unavailable',
    verdict: found ? packageVerdict(resources, log.findings.groups) : { kind: 'unavailable' as const },
    staleSince: described.staleSince,
    readme: described.readme,
    targets,
    findings: withTrueFixes(log.findings, described),
    resources,
    views: viewsOf(described, resources),
    ...listedVersions(described, relations),
    newer: newer && compact({ slug: newer.slug, version: newer.version }),
    changes: older?.found &&
      found && {
        since: compact({ slug: older.slug, version: older.version }),
        list: changesBetween(older.found.spec.resources, specs),
      },
    dependencies: relations.dependencies.get(described) ?? [],
    ...listedUsers(described, relations),
    installName: relations.installName(described),
    descriptor: servedDescriptor(described, resources, image, relations),
    copies: files.copies,
  });
  return { model, unmirrored };
}

function isSearchable(
  { entry, name, slug }: Described,
  { noValueSearch, noValueSearchIn = [] }: IngestSettings,
): boolean {
  const isNamed = noValueSearchIn.some((each) => each === name || slugify(each, '') === slug);
  return !noValueSearch && !isNamed && !entry.value_search?.match(NO);
}

async function dataFilesOf(
  spec: ResourceSpec,
  { whereabouts, examined }: Checked,
  scope: Scope,
  files: SiteFiles,
  { settings }: Workshop,
  unmirrored: string[],
): Promise<DataFile[]> {
  if (!whereabouts) {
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
  const { parts, refs } = whereabouts;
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
    const path = namedPath(withoutSecrets(refs[at]?.path ?? ''), part, examined?.format);
    const isRemote = isUrl(part.location);
    // The parts of one resource are all copies or all URLs, as the standard has it.
    const isCopied = !isRemote || (settings.mirror && tooLarge.length === 0);
    const explorable = examined?.table !== undefined && !part.oversize && part.bytes <= settings.limits.maxExplorerSize;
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

function spanOf(spans: (Years | undefined)[]): Years | undefined {
  const years = spans.flatMap((span) => span ?? []);
  return years.length > 0 ? [Math.min(...years), Math.max(...years)] : undefined;
}

/** A URL that does not name its file's format gives way to the name that the server offers. */
function namedPath(path: string, part: Part, format: string | undefined): string {
  if (!isUrl(part.location) || mediatypeOf(formatNamed(extensionOf(path))) || !mediatypeOf(format)) return path;
  if (part.fileName) return part.fileName;
  return extensionOf(path) === '' && !part.packing ? `${fileNameOf(path) || 'data'}.${format}` : path;
}

function resourceOf(
  owner: Described,
  spec: ResourceSpec,
  { whereabouts, examined, key }: Checked,
  dataFiles: DataFile[],
  files: SiteFiles,
  relations: Relations,
): Omit<Resource, 'slug' | 'status' | 'verdict'> {
  const { metadata } = spec;
  const lender = relations.lenders.get(spec);
  const [first] = whereabouts?.parts ?? [];
  const format = examined?.format ?? spec.format ?? dataFiles[0]?.packing?.container;
  const sizes = dataFiles.flatMap(({ bytes }) => bytes ?? []);
  const references = (relations.keyTargets.get(spec) ?? []).flatMap((target) => {
    const link = relations.linkTo(target);
    const title = target.owner === owner ? target.spec.name : `${target.owner.name} / ${target.spec.name}`;
    return link
      ? [{ fields: target.key.fields, other: { ...link, title }, otherFields: target.key.reference.fields }]
      : [];
  });
  const borrowed = lender && relations.linkTo(lender);
  return {
    ...metadata,
    spatial: examined?.table?.crs ? { crs: examined.table.crs.name, ...metadata.spatial } : metadata.spatial,
    name: spec.name,
    format,
    mediatype: mediatypeOf(format) ?? spec.mediatype,
    schema: spec.schema ?? (examined?.table ? undefined : schemaOfClaims(spec.claimed.columns)),
    downloads: spec.claimed.downloads,
    sharedSchema: relations.sharedSchemas.get(spec),
    files: dataFiles,
    bytes:
      sizes.length > 0 && sizes.length === dataFiles.length
        ? sizes.reduce((sum, size) => sum + size)
        : (spec.bytes ?? spec.claimed.bytes),
    image:
      examined?.isImage && first && !first.oversize && first.bytes < 20_000_000
        ? files.addImage(first, withoutSecrets(whereabouts?.refs[0]?.path ?? ''))
        : undefined,
    readFrom: whereabouts?.readFrom,
    borrowed: borrowed && { ...borrowed, title: `${lender.owner.name} / ${borrowed.title}` },
    references,
    ...listedReferences(relations.referencedBy.get(spec) ?? [], owner),
    table: examined?.table,
    hasFigure: examined?.hasFigure,
    hasMap: examined?.hasMap,
    detail: key,
  };
}

function viewsOf({ found }: Described, resources: Resource[]): Package['views'] {
  const views = found?.spec.views ?? [];
  return views.map(({ resource, spec }, at) => {
    if (spec.kind === 'undrawn' || resource === undefined) return compact({ figure: spec as Undrawn, resource });
    if (resources[resource]?.table?.rows !== undefined)
      return { resource, index: views.slice(0, at).filter((view) => view.resource === resource).length };
    return {
      resource,
      figure: compact({
        kind: 'undrawn',
        title: spec.title,
        description: spec.description,
        reason: 'Its table could not be read to the end.',
      }),
    };
  });
}
