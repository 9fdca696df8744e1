import type { ResourceSpec } from '../descriptor/resource.ts';
import type { PageLink } from '../model/package.ts';
import type { LoadedPackage } from './load-package.ts';

/** A resource, with the package that it is in. */
export interface PackageResource {
  owner: LoadedPackage;
  spec: ResourceSpec;
}

/** A package that was only read for another's sake has no page. */
export function hasPage({ owner }: PackageResource): boolean {
  return owner.slug !== '';
}

/** The link to a resource's page. It names the package too, unless it stands on a page of that package. */
export function linkTo({ owner, spec }: PackageResource, from?: LoadedPackage): PageLink {
  const title = owner === from ? spec.name : `${owner.name} / ${spec.name}`;
  return { slug: owner.slug, resource: owner.resourceSlugs.get(spec), title };
}
