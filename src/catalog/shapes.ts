import { isObject, type JsonObject, listOf, objectOf, stringsOf, textOf } from '../base/json.ts';
import { COLUMNS, LISTING_COLUMNS, type Row } from './entry.ts';

/** What a JSON or YAML catalog lists: rows, and tables that hold more rows. */
export interface Listed {
  rows: Row[];
  tables: JsonObject[];
  /** Only a table's columns suggest a catalog, so its rows must bear that out. */
  isGuess?: boolean;
}

const isDescriptor = (value: unknown): boolean => isObject(value) && ('resources' in value || 'files' in value);

/**
 * What a document lists, if it is a catalog and not a package. `label` names it in the rows of inline descriptors.
 * `isSaid`: the owner's row says that it is a catalog.
 */
export function listedIn(document: unknown, fileName: string, label: string, isSaid = false): Listed | undefined {
  const inline = (id: string, descriptor: JsonObject): Row => ({ url: `${label}#${id}`, inline: descriptor });
  const rowOf = (item: unknown, id: string): Row => {
    if (typeof item === 'string') return { url: item };
    if (!isObject(item)) return inline(id, {});
    if (isDescriptor(item) || typeof item.url !== 'string') return inline(id, item);
    const cells = COLUMNS.map((column) => [column, stringsOf(item[column]).join(',') || undefined]);
    return { ...Object.fromEntries(cells), url: item.url };
  };
  const fromItems = (items: unknown): Listed => {
    const rows = Array.isArray(items)
      ? items.map((item, at) => rowOf(item, String(at + 1)))
      : Object.entries(items ?? {}).map(([id, item]) => ({
          ...(isObject(item) && item.name ? {} : { name: id }),
          ...rowOf(item, id),
        }));
    return { rows, tables: [] };
  };

  const isNamedPackage = /^(?:data)?package\./i.test(fileName);
  if (Array.isArray(document)) return isNamedPackage ? undefined : fromItems(document);
  if (!isObject(document)) return undefined;
  const { dataPackages } = document;
  const hasOwnData = listOf(document.resources).length > 0 && Object.keys(dataPackages ?? {}).length === 0;
  if (typeof dataPackages === 'object' && dataPackages !== null && !hasOwnData) return fromItems(dataPackages);
  if (isDescriptor(document)) return fromPackage(document, inline, isSaid);
  if (isObject(document.datasets) && !isNamedPackage)
    return { rows: fromDpmIndex(document.datasets, inline), tables: [] };
  const values = Object.values(document);
  return !isNamedPackage && (values.some(isDescriptor) || (values.length > 0 && values.every(isObject)))
    ? fromItems(document)
    : undefined;
}

function fromDpmIndex(datasets: JsonObject, inline: (id: string, descriptor: JsonObject) => Row): Row[] {
  return Object.entries(datasets).flatMap(([name, versions]) =>
    Object.entries(objectOf(versions)).map(([version, release]) => {
      const { metadata, bundles } = objectOf(release);
      const url = textOf(listOf(bundles).find(isObject)?.url);
      return url ? { url, name } : inline(`${name}@${version}`, { name, version, ...objectOf(metadata) });
    }),
  );
}

function fromPackage(
  descriptor: JsonObject,
  inline: (id: string, descriptor: JsonObject) => Row,
  isSaid: boolean,
): Listed | undefined {
  const resources = listOf(descriptor.resources).filter(isObject);
  const pathOf = (resource: JsonObject): string => textOf(resource.path ?? resource.url) ?? '';
  const isPackage = (resource: JsonObject): boolean =>
    /data-package(?:\.json)?$/.test(String(resource.profile)) ||
    /(?:^|\/)datapackage\.(?:json|ya?ml)$/.test(pathOf(resource)) ||
    (isDescriptor(resource) && !pathOf(resource));
  const saysSo = isSaid || /data-package-catalog/.test(String(descriptor.profile ?? descriptor.$schema));
  const tables = resources.filter((resource) => isCatalogTable(resource, descriptor, saysSo));
  const packages = resources.filter((resource) => !tables.includes(resource) && (saysSo || isPackage(resource)));
  if (!saysSo && (resources.length === 0 || tables.length + packages.length < resources.length)) return undefined;
  const rows = packages.map((resource, at) =>
    isDescriptor(resource) || !pathOf(resource)
      ? inline(String(at + 1), isDescriptor(resource.data) ? objectOf(resource.data) : resource)
      : { url: pathOf(resource), name: textOf(resource.name) },
  );
  return { rows, tables, isGuess: !saysSo && tables.length > 0 && !tables.some(isPlainlyCatalog) };
}

function isPlainlyCatalog({ path, url, schema }: JsonObject): boolean {
  return /^catalog\.csv$/i.test(String(path ?? url)) || JSON.stringify(schema ?? '').includes('"url_optional"');
}

/** Many ordinary tables have a `url` column, so it takes more than that. */
function isCatalogTable(resource: JsonObject, descriptor: JsonObject, saysSo: boolean): boolean {
  const fields = isObject(resource.schema) ? listOf(resource.schema.fields).filter(isObject) : [];
  const names = fields.map((field) => String(field.name ?? field.id).toLowerCase());
  const path = String(resource.path ?? resource.url);
  if (names.length === 0) return saysSo ? /\.(?:csv|tsv|txt)$/i.test(path) : /^catalog\.csv$/i.test(path);
  const ours = names.filter((name) => LISTING_COLUMNS.some((column) => column === name));
  const isCalledSo = /catalog|registry|portal/i.test(
    [descriptor.name, descriptor.title, resource.name, path].join(' '),
  );
  const hasOnlyOurs = ours.length === names.length && (names.includes('owner') || names.length === 1);
  return (
    names.includes('url') &&
    (saysSo || hasOnlyOurs || names.includes('url_optional') || (isCalledSo && ours.length * 2 >= names.length))
  );
}
