import { Namer, slugify } from '../base/slugs.ts';
import { nameFrom } from '../catalog/identifier.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import type { SharedSchema } from '../model/portal.ts';
import { linkTo, type PackageResource } from './package-resource.ts';

export interface SharedSchemas {
  list: SharedSchema[];
  /** The slug of the schema that a resource shares. */
  slugs: Map<ResourceSpec, string>;
}

/** The schemas that several resources take from one place. */
export function sharedSchemasOf(resources: PackageResource[]): SharedSchemas {
  const shared: SharedSchemas = { list: [], slugs: new Map() };
  const namer = new Namer();
  // A schema inside a descriptor has a location that starts with "#", which means nothing outside that package.
  const placeOf = ({ owner, spec }: PackageResource): string =>
    (spec.schemaLocation?.startsWith('#') ? owner.slug : '') + spec.schemaLocation;
  const located = resources.filter(({ spec }) => spec.schemaLocation && spec.schema);
  for (const users of Map.groupBy(located, placeOf).values()) {
    const { schema, schemaLocation = '' } = users[0]?.spec ?? {};
    if (users.length < 2 || !schema) continue;
    const name = nameFrom(schemaLocation);
    const slug = namer.take(slugify(name, 'schema'));
    shared.list.push({ slug, title: schema.title ?? name, schema, users: users.map((user) => linkTo(user)) });
    for (const { spec } of users) shared.slugs.set(spec, slug);
  }
  return shared;
}
