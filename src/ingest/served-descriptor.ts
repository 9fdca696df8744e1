import { compact, isObject, type JsonObject, listOf, objectOf } from '../base/json.ts';
import { encodePath, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { withStandardName } from '../descriptor/licences.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import { writtenField } from '../descriptor/written-field.ts';
import type { DataFile, Resource } from '../model/package.ts';
import { isCompression } from '../source/packing.ts';
import type { LoadedPackage } from './load-package.ts';
import type { Relations } from './relations.ts';

const CURRENT_PROFILE = 'https://datapackage.org/profiles/2.0/datapackage.json';

/** The descriptor that the site serves: today's spelling, whole in one file, its paths leading to the site's copies. */
export function servedDescriptor(
  loaded: LoadedPackage,
  resources: Map<ResourceSpec, Resource>,
  image: string | undefined,
  relations: Relations,
): JsonObject | undefined {
  if (!loaded.found) return undefined;
  const { descriptor } = loaded.found.spec;
  const { $schema, profile, base, schemas, readme, ...rest } = descriptor;
  const custom = [$schema, profile].find(
    (named) => typeof named === 'string' && isUrl(named) && !/datapackage\.org|frictionlessdata\.io/.test(named),
  );
  const { name, title, declaredName, summary } = loaded.metadata;
  return compact({
    $schema: custom ?? CURRENT_PROFILE,
    name: declaredName ?? name,
    title,
    description: summary || undefined,
    ...rest,
    licenses: servedLicences(rest),
    image: image?.startsWith('data:') ? undefined : (image ?? (isUrl(String(rest.image)) ? rest.image : undefined)),
    resources: Array.from(resources, ([spec, resource]) => servedResource(spec, resource, relations)),
  });
}

function servedLicences({ licenses }: JsonObject): unknown {
  return Array.isArray(licenses) ? licenses.map(withStandardName) : licenses;
}

function pathOf({ restrictedUrl = '', href = restrictedUrl, packing }: DataFile): string {
  return packing?.member === undefined ? href : `${href}#${encodePath(packing.member)}`;
}

function servedResource(spec: ResourceSpec, resource: Resource, relations: Relations): JsonObject {
  const lender = relations.lenders.get(spec)?.spec.descriptor;
  const { path, url, cache, _cache, resources, ...own } = spec.descriptor;
  const { files, table } = resource;
  const paths =
    files.length > 0 && files.every(({ href, restrictedUrl }) => href ?? restrictedUrl)
      ? files.map(pathOf)
      : listOf(path).map((each) => withoutSecrets(String(each)));
  const [only] =
    files.length === 1 && files[0]?.href && !isUrl(files[0].href) && spec.inline === undefined ? files : [];
  const isInline = spec.inline !== undefined;
  // What was detected is written down, so that other tools read the file as we did.
  const dialect = {
    ...objectOf(own.dialect),
    ...(isInline ? {} : { ...table?.plan.dialect, ...spec.dialect }),
  };
  const detected = table && table.plan.encoding !== 'utf-8' ? table.plan.encoding : undefined;
  const lent = isObject(lender?.schema) ? { ...lender.schema, foreignKeys: undefined } : undefined;
  const schema = own.schema ?? lent ?? (spec.claimed.columns && inferredSchema(resource));
  // The files of a Shapefile are served as one zip, which is not what their author measured.
  const declared = resource.format === 'shp' && only ? { bytes: undefined, hash: undefined } : spec;
  const container = files[0]?.packing?.container;
  return compact({
    name: spec.name,
    ...own,
    licenses: servedLicences(own),
    require: lender ? undefined : own.require,
    type: own.type ?? (spec.isTable ? 'table' : undefined),
    path: isInline || paths.length === 0 ? undefined : paths.length === 1 ? paths[0] : paths,
    format: isInline ? own.format : resource.format,
    compression: isCompression(container) || container === 'zip' ? container : undefined,
    encoding: spec.encoding ?? detected,
    bytes: declared.bytes ?? only?.bytes,
    hash: declared.hash ?? (only?.sha256 && `sha256:${only.sha256}`),
    dialect: Object.keys(dialect).length > 0 ? dialect : own.dialect,
    schema: isObject(schema) ? withPortalKeys(schema, spec, relations) : schema,
  });
}

function inferredSchema({ table }: Resource): JsonObject | undefined {
  const fields = table?.columns.flatMap(({ inferred }) =>
    inferred?.name.trim() ? { ...writtenField(inferred), inferred: true } : [],
  );
  return fields && { fields, fieldsMatch: 'subset' };
}

/** A key into another package of the portal names it as the registry does: its old path means nothing here. */
function withPortalKeys(schema: JsonObject, spec: ResourceSpec, relations: Relations): JsonObject {
  if (!Array.isArray(schema.foreignKeys)) return schema;
  const foreignKeys = schema.foreignKeys.map((key) => {
    const reference = objectOf(objectOf(key).reference);
    const owner = relations.keyTargets
      .get(spec)
      ?.find((target) => reference.package && target.key.reference.package === reference.package)?.owner;
    const isByPlace = /[/:]|\.(?:json|ya?ml)$/.test(String(reference.package));
    return owner?.slug && isByPlace
      ? { ...key, reference: { ...reference, package: relations.installName(owner) } }
      : key;
  });
  return { ...schema, foreignKeys };
}
