import { compact, unlessEmpty } from '../base/json.ts';
import { clip } from '../base/text.ts';
import { fieldsOf } from '../fields/fields.ts';
import { typeset } from '../fields/units.ts';
import type { Contributor, Package } from '../model/package.ts';
import type { SiteConfig } from '../model/portal.ts';
import { absoluteUrl } from '../output/site-paths.ts';
import { creatorsOf, descriptionOf, downloadsOf, publisherOf } from './provenance.ts';

const MOST_VARIABLES = 100;

/** A descriptor does not say whether a contributor is a person. One who has an organization is taken to be. */
export function agentOf({ title, url, email, organization }: Contributor): object {
  return compact({
    '@type': organization ? 'Person' : 'Organization',
    name: title,
    url,
    email,
    affiliation: organization && { '@type': 'Organization', name: organization },
  });
}

export function licenceOf({ licences }: Package): unknown {
  const all = licences.map(({ url, title }) => url ?? { '@type': 'CreativeWork', name: title });
  return all.length > 1 ? all : all[0];
}

/** A package as a schema.org Dataset, for search engines. */
export function schemaOrgDataset(model: Package, { info, site }: SiteConfig): object {
  const publisher = publisherOf(model, info);
  const fields = [...new Map(model.resources.flatMap(fieldsOf).map((field) => [field.name, field])).values()].slice(
    0,
    MOST_VARIABLES,
  );
  const [west, south, east, north] = model.spatial?.extent?.every((value) => Math.abs(value) <= 180)
    ? model.spatial.extent
    : [];
  return compact({
    '@context': 'https://schema.org/',
    '@type': 'Dataset',
    name: model.title,
    description: descriptionOf(model, info),
    url: absoluteUrl('', model.slug, site),
    sameAs: model.homepage,
    identifier: model.doi ? `https://doi.org/${model.doi}` : model.id,
    version: model.version,
    keywords: unlessEmpty(model.keywords),
    inLanguage: model.language,
    license: licenceOf(model),
    creator: unlessEmpty(creatorsOf(model, info).map(agentOf)),
    publisher: publisher && agentOf(publisher),
    dateCreated: model.created,
    dateModified: model.modified,
    isBasedOn: unlessEmpty(model.sources.flatMap(({ url }) => url ?? [])),
    includedInDataCatalog: compact({ '@type': 'DataCatalog', name: info.title, url: site }),
    spatialCoverage:
      west === undefined
        ? undefined
        : { '@type': 'Place', geo: { '@type': 'GeoShape', box: `${south} ${west} ${north} ${east}` } },
    variableMeasured: unlessEmpty(
      fields.map(({ name, title, description, unit }) =>
        compact({
          '@type': 'PropertyValue',
          name,
          description: clip(description ?? title ?? '', 200) || undefined,
          unitText: unit && typeset(unit.text),
        }),
      ),
    ),
    distribution: unlessEmpty(
      downloadsOf(model, site).map(({ resource, url, mediatype }) => ({
        '@type': 'DataDownload',
        name: resource.title,
        encodingFormat: mediatype,
        contentUrl: url,
      })),
    ),
  });
}
