import { statusOf } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { safeUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { isNewer } from '../catalog/identity.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import type { Undrawn } from '../model/figure.ts';
import type { Package, Resource } from '../model/package.ts';
import type { Years } from '../model/table.ts';
import type { Sources } from '../source/sources.ts';
import { withTrueFixes } from './fixable.ts';
import type { LoadedPackage } from './load-package.ts';
import { placeImage, placeTargets } from './readme.ts';
import { listedUsers, listedVersions } from './related-lists.ts';
import type { Relations } from './relations.ts';
import type { CheckedResource } from './resource-checker.ts';
import { type ResourceContext, resourceModelOf } from './resource-model.ts';
import { servedDescriptor } from './served-descriptor.ts';
import type { IngestSettings } from './settings.ts';
import { SiteFiles } from './site-files.ts';
import { packageVerdict } from './verdict.ts';
import { changesBetween } from './version-changes.ts';

export interface ModelContext {
  sources: Sources;
  relations: Relations;
  settings: IngestSettings;
}

/** Puts together the model of one package. `unmirrored` names the files that were too large to copy. */
export async function packageModelOf(
  loaded: LoadedPackage,
  checked: CheckedResource[],
  { sources, relations, settings }: ModelContext,
): Promise<{ model: Package; unmirrored: string[] }> {
  const { slug, entry, metadata, found, log } = loaded;
  const files = new SiteFiles();
  const unmirrored: string[] = [];
  for (const each of checked) log.merge(each.log.findings, each.spec.name);
  const context = found && { owner: loaded, scope: found.scope, relations, settings, files, unmirrored };
  const bySpec = context ? await resourcesOf(checked, context) : new Map<ResourceSpec, Resource>();
  const resources = [...bySpec.values()];

  const descriptions = checked.map(({ spec }) => spec.metadata.description);
  const prose = [metadata.description, loaded.readme, ...descriptions].flatMap((text) => text ?? []);
  const targets = found ? await placeTargets(prose, found, sources, files) : {};
  const image = found && metadata.image ? await placeImage(metadata.image, found.scope, sources, files) : undefined;
  const model: Package = compact({
    ...metadata,
    image,
    years: spanOf([metadata.years, ...resources.map(({ table }) => table?.years)]),
    slug,
    source: withoutSecrets(entry.url),
    sourceUrl: sourceUrlOf(loaded),
    status: found ? statusOf(log.findings.groups) : 'unavailable',
    verdict: found ? packageVerdict(resources, log.findings.groups) : { kind: 'unavailable' as const },
    staleSince: loaded.staleSince,
    readme: loaded.readme,
    targets,
    findings: withTrueFixes(log.findings, loaded),
    resources,
    views: viewsOf(loaded, resources),
    ...listedVersions(loaded, relations),
    ...versionChangesOf(loaded, relations),
    dependencies: relations.dependencies.get(loaded) ?? [],
    ...listedUsers(loaded, relations),
    installName: relations.installName(loaded),
    descriptor: servedDescriptor(loaded, bySpec, image, relations),
    copies: files.copies,
  });
  return { model, unmirrored };
}

/** One after the other, since the first to ask for a name among the site's files gets it. */
async function resourcesOf(checked: CheckedResource[], context: ResourceContext): Promise<Map<ResourceSpec, Resource>> {
  const findings = Map.groupBy(context.owner.log.findings.groups, (group) => group.resource);
  const resources = new Map<ResourceSpec, Resource>();
  for (const each of checked)
    resources.set(each.spec, await resourceModelOf(each, findings.get(each.spec.name) ?? [], context));
  return resources;
}

function sourceUrlOf({ entry, metadata, found }: LoadedPackage): string | undefined {
  const hasOwnAddress = !entry.url.includes('#') && !metadata.origin;
  return hasOwnAddress ? (safeUrl(entry.url) ?? safeUrl(found?.location)) : undefined;
}

function versionChangesOf(loaded: LoadedPackage, relations: Relations): Pick<Package, 'newer' | 'changes'> {
  const versions = relations.index.versionsOf(loaded);
  const linkTo = ({ slug, version }: LoadedPackage): NonNullable<Package['newer']> => compact({ slug, version });
  const newest = versions.find((each) => isNewer(each, loaded));
  const newer = newest && linkTo(newest);
  const older = versions.slice(versions.indexOf(loaded) + 1).find((each) => each.found && isNewer(loaded, each));
  if (!older?.found || !loaded.found) return { newer };
  const list = changesBetween(older.found.spec.resources, loaded.found.spec.resources);
  return { newer, changes: { since: linkTo(older), list } };
}

function spanOf(spans: (Years | undefined)[]): Years | undefined {
  const years = spans.flatMap((span) => span ?? []);
  return years.length > 0 ? [Math.min(...years), Math.max(...years)] : undefined;
}

function viewsOf({ found }: LoadedPackage, resources: Resource[]): Package['views'] {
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
