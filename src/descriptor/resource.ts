import { attempt, ReadError } from '../base/errors.ts';
import { compact, isObject, type JsonObject, listOf, own, stringsOf, textOf } from '../base/json.ts';
import { decodePath, fileNameOf, hasScheme, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote } from '../base/text.ts';
import type { Link, Metadata } from '../model/package.ts';
import type { Dialect, Field, Schema } from '../model/schema.ts';
import { rawUrlOf } from '../source/hosts.ts';
import { isDelimited } from '../table/formats/index.ts';
import { applyProfile, customProfileOf, type LoadDocument } from './custom-profile.ts';
import { dropPrivate } from './extras.ts';
import { type FileRef, fileRefOf, formatOf, mediatypeOf } from './files.ts';
import { claimedColumns, HARVESTED, linksIn } from './harvested.ts';
import { metadataOf } from './metadata.ts';
import { warnOfMisplaced } from './misplaced.ts';
import { isTrailingComma, SyntaxFault } from './parse.ts';
import type { Place } from './place.ts';
import { DIALECT_KEYS } from './profiles.ts';
import { readSchema } from './schema.ts';
import { isSpatialFile } from './spatial.ts';
import { dropToStringKeys, tidy } from './tidy.ts';
import { adoptKeys, upgradeDialect, upgradeResource } from './upgrade-resource.ts';
import { validateAndPrune } from './validate.ts';

const KNOWN = [
  'path',
  'url',
  'data',
  'type',
  'format',
  'mediatype',
  'encoding',
  'bytes',
  'hash',
  'schema',
  'dialect',
  'cache',
  'compression',
  'innerpath',
  'require',
  'scheme',
  ...Object.values(HARVESTED),
];

/** A resource as its descriptor declares it. */
export interface ResourceSpec {
  name: string;
  metadata: Metadata;
  /** The descriptor in today's spelling, with its schema and dialect inside. */
  descriptor: JsonObject;
  /** Where to read it: the files of `path`, then each other place to try if those are gone. */
  places: FileRef[][];
  inline?: unknown;
  borrows?: { package: string; resource: string };
  format?: string;
  mediatype?: string;
  /** It is declared to be a table, so that failing to be one is an error. */
  isTable: boolean;
  encoding?: string;
  bytes?: number;
  hash?: string;
  dialect: Dialect;
  /** It is listed inside the resource of its archive. */
  isMember?: boolean;
  hasDialectFile?: boolean;
  /** Its dialect could not be read, so faults in its rows prove nothing. */
  dialectUnknown?: boolean;
  schema?: Schema;
  /** Where its schema came from, if not from the resource itself. */
  schemaLocation?: string;
  /** What another portal says of it, which may well be wrong. */
  claimed: { columns?: Field[]; bytes?: number; downloads?: Link[] };
}

/** What a resource takes from its package. */
export interface ResourceContext {
  descriptor: JsonObject;
  namespaces: JsonObject;
  languages: string[];
  /** It names no version of the standard, so what the drafts allowed is only a warning. */
  mayBeDraft: boolean;
  load: LoadDocument;
}

/** The name to go by: the declared one, or failing that the file's. */
export function nameOf(resource: JsonObject, position: number): string {
  const file = fileNameOf(withoutSecrets(stringsOf(resource.path ?? resource.url)[0] ?? '')).replace(
    /(?:\.\w{1,8}){1,2}$/,
    '',
  );
  if (typeof resource.name === 'string' && resource.name !== '') return resource.name;
  return textOf(resource.name) ?? textOf(resource.id) ?? (file || `resource-${position + 1}`);
}

/** Upgrades and checks a resource in place. `archive` is the file that it is a member of, if any. */
export async function readResource(
  resource: JsonObject,
  name: string,
  around: ResourceContext,
  place: Place,
  archive?: FileRef,
): Promise<ResourceSpec> {
  upgradeResource(resource, place);
  warnOfMisplaced(resource, 'resource', place);
  if (resource.name === undefined || resource.name === '') {
    place[around.mayBeDraft || archive ? 'warn' : 'error'](
      `needs a "name". Add one, such as ${quote(name)}.`,
      !archive,
    );
  }
  const hadData = 'path' in resource || 'data' in resource;
  validateAndPrune(resource, 'resource', place);
  const borrows = isObject(resource.require)
    ? {
        package: String(resource.require.datapackage ?? resource.require.package),
        resource: String(resource.require.resource),
      }
    : undefined;
  const places = placesOf(resource, around, place, archive);
  if (!hadData && !borrows) {
    if (places.length > 0) place.warn('has no "path" of its own, so the file of the whole package stands for it.');
    else place.error('needs a "path" to its file, or its content as "data". Add one of them.');
  }

  const inline = resource.data;
  const declared = formatOf(resource, places[0]?.[0]);
  if (typeof inline === 'string' && declared === undefined)
    place.error('has text as "data", so it needs a "format" or "mediatype", such as "csv".');
  const hasDialectFile = typeof resource.dialect === 'string' || undefined;
  const dialect = await dialectOf(resource, around, place);
  const isJsonResource = /json-data-resource/.test(String(resource.profile));
  const found = isJsonResource ? undefined : await schemaOf(resource, around, place);
  const isTable =
    hadData && (resource.type === 'table' || isDelimited(declared ?? '') || (found !== undefined && !isJsonResource));
  const isJsonValue = inline !== undefined && typeof inline !== 'string';
  const format = isJsonValue && !/^(?:geo|topo)json$/.test(declared ?? '') ? 'json' : declared;
  const metadata = metadataOf(resource, KNOWN, around.namespaces);
  return compact({
    name,
    metadata: { ...metadata, title: metadata.title ?? name },
    descriptor: resource,
    places: inline === undefined ? places : [],
    inline,
    borrows: hadData ? undefined : borrows,
    format,
    mediatype: mediatypeOf(format) ?? textOf(resource.mediatype),
    isTable,
    encoding: inline === undefined ? textOf(resource.encoding) : undefined,
    bytes: inline === undefined ? (resource.bytes as number | undefined) : undefined,
    hash: inline === undefined ? textOf(resource.hash) : undefined,
    dialect: dialect ?? {},
    isMember: archive && true,
    hasDialectFile,
    claimed: {
      columns: claimedColumns(resource),
      bytes: Number(textOf(resource[HARVESTED.bytes])) || undefined,
      downloads: linksIn(resource[HARVESTED.downloads]),
    },
    dialectUnknown: !dialect || undefined,
    ...found,
  });
}

function placesOf(
  resource: JsonObject,
  around: ResourceContext,
  place: Place,
  archive: FileRef | undefined,
): FileRef[][] {
  const { descriptor } = around;
  const paths = stringsOf(resource.path).map((path) => rawPathOf(path, resource, place));
  if (paths.length > 0 && resource.data !== undefined) {
    place[around.mayBeDraft ? 'warn' : 'error']('has both "path" and "data", and "data" was read. Keep only one.');
  }
  if (paths.some(hasScheme) && !paths.every(hasScheme))
    place.at('path').error('mixes URLs with relative paths. Make them all one or the other.');
  if (paths.some((path) => path.startsWith('./')))
    place.at('path').warn(
      'starts with "./", which other tools refuse. Leave that out.',
      paths.every((path) => withoutDotSlash(path) !== path),
    );

  const whole = textOf(descriptor.path ?? descriptor.url);
  const outer =
    archive ??
    (whole && descriptor.archived === 'zip' ? { path: whole, packing: { container: 'zip' as const } } : undefined);
  if (outer && paths.length > 0)
    return [
      paths.map((member) => ({ path: outer.path, packing: { container: outer.packing?.container ?? 'zip', member } })),
    ];
  if (paths.length === 0 && whole && isSpatialFile(descriptor)) return [[{ path: whole }]];

  const base = textOf(descriptor.base)?.replace(/\/?$/, '/');
  const underBase = base && !paths.some(hasScheme) ? paths.map((path) => base + path) : [];
  const copy = resource.cache ?? resource._cache;
  // Drafts often give a repository's web page as "base", so a file beside the descriptor comes first.
  const lists = [paths, underBase, stringsOf(resource.url), stringsOf(isObject(copy) ? copy.path : copy)];
  // A cache may be stored unlike the original, so its own extension decides.
  const refs = lists.map((list, at) =>
    list.map((path) => ({ ...fileRefOf(path, at < 3 ? resource : {}), isCopy: at > 1 })),
  );
  return paths.length === 0 ? [] : refs.filter((list) => list.length > 0);
}

/** `fix` edits a schema or dialect that is written out, or is a whole file on this disk. */
function isOutOfReach(value: unknown): boolean {
  return typeof value === 'string' ? !/^[^:#]+\.(?:json|ya?ml)$/i.test(value) : isObject(value) && '$ref' in value;
}

/** The path without a "./" at its start, unless it needs that. */
export function withoutDotSlash(path: string): string {
  return path.replace(/^(?:\.\/)+(?=[^~/][^:]*$)/, '');
}

/** A host's page about a file stands for the file, unless the resource is meant to be that page. */
function rawPathOf(path: string, resource: JsonObject, place: Place): string {
  const url = isUrl(path) && !/html/i.test(`${resource.format} ${resource.mediatype}`) ? URL.parse(path) : null;
  const raw = url && rawUrlOf(url);
  // GitHub redirects its /raw/ addresses by itself, for every tool.
  if (!raw || raw.endsWith('/') || url.pathname.split('/')[3] === 'raw') return path;
  place
    .at('path')
    .warn(`is the address of a web page, so ${withoutSecrets(raw)} was read. Write that, for other tools' sake.`);
  return raw;
}

/** The object that a property holds or refers to. Reports why not, if there is none. */
async function follow(
  value: unknown,
  what: string,
  around: ResourceContext,
  place: Place,
): Promise<{ value: unknown; location?: string } | undefined> {
  const reference = isObject(value) && typeof value.$ref === 'string' && !value.fields ? value.$ref : value;
  if (typeof reference !== 'string') return { value };
  if (reference !== value) place.at('$ref').old(`"${what}": ${quote(reference)}`, false);
  const [path = '', pointer = ''] = reference.split(/#(?=\/)/);
  const loaded =
    path === '' ? { value: around.descriptor, location: '', slip: undefined } : await attempt(() => around.load(path));
  if (loaded instanceof SyntaxFault) place.error(`cannot be used: ${loaded.message}`);
  else if (loaded instanceof ReadError)
    place.log.unread(loaded, { resource: place.resource }, `The ${what} could not be read. `);
  if (loaded instanceof ReadError) return undefined;
  if (loaded.slip)
    place.with({ isUneditable: isUrl(path) }).error(`has a slip: ${loaded.slip}`, isTrailingComma(loaded.slip));
  const keys = pointer
    .split('/')
    .slice(1)
    .map((key) => decodePath(key).replaceAll('~1', '/').replaceAll('~0', '~'));
  const target = structuredClone(
    keys.reduce<unknown>(
      (above, key) => (typeof above === 'object' && above ? own(above as JsonObject, key) : undefined),
      loaded.value,
    ),
  );
  if (typeof target !== 'object' || target === null) {
    place.error(`refers to ${quote(reference)}, which does not hold a ${what}. Point it at a JSON object.`);
    return undefined;
  }
  dropToStringKeys(target);
  if (isObject(target)) {
    const profile = customProfileOf(target, pointer === '');
    if (profile && (isUrl(profile) || !hasScheme(path))) await applyProfile(target, profile, around.load, place);
    tidy(target, around.languages, place);
  }
  dropPrivate(target, isObject(target) && target.fields === undefined ? 'jsonSchema' : 'other');
  return { value: target, location: `${loaded.location}#${pointer}` };
}

async function dialectOf(resource: JsonObject, around: ResourceContext, place: Place): Promise<Dialect | undefined> {
  if (resource.dialect === undefined) return {};
  const here = place.at('dialect').with({ isUneditable: isOutOfReach(resource.dialect) });
  const dialect = (await follow(resource.dialect, 'dialect', around, here))?.value;
  if (Array.isArray(dialect)) here.error('must be an object, not a list.');
  if (!isObject(dialect)) return undefined;
  resource.dialect = dialect;
  upgradeDialect(dialect, here);
  warnOfMisplaced(dialect, 'dialect', here);
  validateAndPrune(dialect, 'dialect', here);
  return Object.fromEntries(Object.entries(dialect).filter(([key]) => DIALECT_KEYS.includes(key)));
}

/** Nothing if the resource has no Table Schema; an empty result if it has one that cannot be read. */
async function schemaOf(
  resource: JsonObject,
  around: ResourceContext,
  place: Place,
): Promise<Pick<ResourceSpec, 'schema' | 'schemaLocation'> | undefined> {
  if (resource.schema === undefined) return undefined;
  const here = place.at('schema').with({ isUneditable: isOutOfReach(resource.schema) });
  const { schemas } = around.descriptor;
  const written = resource.schema;
  const isKey = typeof resource.schema === 'string' && isObject(schemas) && Object.hasOwn(schemas, resource.schema);
  if (isKey) here.old('the schema itself, or the path of a file that holds it,', false);
  const found = await follow(
    isKey ? `#/schemas/${String(resource.schema).replaceAll('~', '~0').replaceAll('/', '~1')}` : resource.schema,
    'schema',
    around,
    here,
  );
  if (!found) return {};
  if (Array.isArray(found.value))
    here.error('must be an object, not a list. Write {"fields": […]} around it.', typeof written !== 'string');
  const schema = isObject(found.value) ? found.value : { fields: listOf(found.value) };
  resource.schema = schema;
  // A JSON Schema for a whole document, although the resource does not say so.
  if (
    schema.fields === undefined &&
    (schema.properties ?? schema.items) &&
    resource.type !== 'table' &&
    !isDelimited(String(resource.format))
  )
    return undefined;
  adoptKeys(resource, schema, place, typeof written !== 'string');
  const misnamed = schema.fields === undefined ? listOfFieldsIn(schema) : undefined;
  if (misnamed !== undefined) {
    const where = typeof written === 'string' ? `, in ${quote(withoutSecrets(written))},` : '';
    here.with({}, here.path + where).error(`has its fields under ${quote(misnamed)}. Rename that to "fields".`, true);
    schema.fields = schema[misnamed];
    delete schema[misnamed];
    tidy(schema, around.languages, here);
  }
  warnOfMisplaced(schema, 'schema', here);
  return { schema: readSchema(schema, around.namespaces, here), schemaLocation: found.location };
}

/** The key, such as "columns", under which a schema has what looks like its fields. */
export function listOfFieldsIn(schema: JsonObject): string | undefined {
  const isField = (item: unknown): boolean =>
    isObject(item) && typeof item.name === 'string' && item.path === undefined;
  const isFields = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.every(isField);
  return Object.keys(schema).find(
    (key) => !/^(?:licenses|contributors|sources|resources)$/.test(key) && isFields(schema[key]),
  );
}
