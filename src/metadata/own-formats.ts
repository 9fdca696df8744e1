import { compact, isObject, type JsonObject, listOf, unlessEmpty } from '../base/json.ts';
import { hasScheme } from '../base/links.ts';
import { csvLine } from '../base/markup.ts';
import { clip } from '../base/text.ts';
import { fieldsOf } from '../fields/fields.ts';
import type { Package } from '../model/package.ts';
import type { SiteConfig } from '../model/portal.ts';
import type { RegistryEntry } from '../model/registry.ts';
import { packagePath } from '../output/site-paths.ts';
import { type CatalogFile, jsonList } from './catalog-file.ts';
import { reportOf } from './report.ts';

const COLUMNS = ['url', 'name', 'owner', 'keywords', 'last_updated'];

export const report: CatalogFile = {
  file: 'report.json',
  ...jsonList('packages', (_config, { staleCatalogs }) => ({ staleCatalogs: unlessEmpty(staleCatalogs) })),
  entry: (model) => JSON.stringify(reportOf(model, true)),
};

/** Every descriptor in one file, with paths from the site's root. */
export const catalogJson: CatalogFile = {
  file: 'catalog.json',
  ...jsonList('dataPackages', () => ({ dataPackageCatalogVersion: '1' })),
  entry({ descriptor, slug, owner }) {
    const fromRoot = (path: unknown): unknown =>
      Array.isArray(path)
        ? path.map(fromRoot)
        : typeof path === 'string' && !hasScheme(path)
          ? packagePath(slug) + path
          : path;
    const resources = listOf(descriptor?.resources)
      .filter(isObject)
      .map((resource) => ({ ...resource, path: fromRoot(resource.path) }));
    return (
      descriptor &&
      JSON.stringify({ ...descriptor, owner: owner ?? descriptor.owner, image: fromRoot(descriptor.image), resources })
    );
  },
};

/** Makes the portal a source for another. A package that is unavailable here is so there too. */
export const catalogCsv: CatalogFile = {
  file: 'catalog.csv',
  head: () => csvLine(COLUMNS),
  entry: ({ descriptor, slug, sourceUrl, name, owner = '', keywords, modified = '' }) =>
    // Keywords with a separator inside them stay whole in the descriptor.
    csvLine([
      (descriptor ? undefined : sourceUrl) ?? `${packagePath(slug)}datapackage.json`,
      name,
      owner,
      keywords.filter((word) => !/[,;|]/.test(word)).join(', '),
      modified,
    ]),
  separator: '',
  tail: '',
};

/** What `search` and `install` read. */
export const registry: CatalogFile = {
  file: 'registry.json',
  ...jsonList('packages', ({ info }) => ({ registryVersion: 1, title: info.title })),
  entry: (model) => model.descriptor && JSON.stringify(registryEntryOf(model)),
};

export function registryEntryOf(model: Package): RegistryEntry {
  const { slug, name, declaredName, owner, id, version, modified, title, summary, keywords, status } = model;
  const resources = model.resources.map((resource) => {
    const fields = fieldsOf(resource);
    const words = [
      resource.title,
      resource.description,
      ...fields.flatMap((field) => [field.title, field.description]),
    ];
    return {
      name: resource.name,
      fields: fields.map((field) => field.name),
      text: clip(words.filter(Boolean).join(' '), 5000),
      sha256: resource.files.flatMap(({ sha256 }) => sha256 ?? []),
    };
  });
  const dataDependencies = model.descriptor?.dataDependencies;
  return compact({
    slug,
    name,
    declaredName,
    owner,
    id,
    version,
    modified,
    title,
    summary,
    keywords,
    status,
    descriptor: `${packagePath(slug)}datapackage.json`,
    dataDependencies,
    resources,
  });
}

/** The portal as a Data Package, whose one table is its catalog. */
export function portalDescriptor({ info, site, logo }: SiteConfig): JsonObject {
  const people = [
    info.publisher && { ...info.publisher, roles: ['publisher'] },
    info.contact && { ...info.contact, roles: ['contact'] },
  ].flatMap((person) => person ?? []);
  return compact({
    $schema: 'https://datapackage.org/profiles/2.0/datapackage.json',
    name: 'catalog',
    title: info.title,
    description: info.description,
    homepage: site,
    image: logo,
    languages: [info.language],
    modified: info.modified,
    licenses: unlessEmpty(info.licences.map(({ id, title, url }) => ({ name: id, title, path: url }))),
    contributors: unlessEmpty(people.map(({ url, ...person }) => ({ ...person, path: url }))),
    resources: [
      {
        name: 'catalog',
        type: 'table',
        path: 'catalog.csv',
        format: 'csv',
        schema: { fields: COLUMNS.map((name) => ({ name, type: name === 'last_updated' ? 'date' : 'string' })) },
      },
    ],
  });
}
