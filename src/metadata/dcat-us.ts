import { compact, unlessEmpty } from '../base/json.ts';
import { plainText } from '../markdown/text.ts';
import { absoluteUrl } from '../output/site-paths.ts';
import { type CatalogFile, jsonList, needsSite } from './catalog-file.ts';
import { contactOf, descriptionOf, downloadsOf, modifiedOf, publisherOf, strictUrl } from './provenance.ts';

const SCHEMA = 'https://project-open-data.cio.gov/v1.1/schema';

/** DCAT-US 1.1, for data.gov and CKAN harvesters. */
export const dcatUs: CatalogFile = {
  file: 'data.json',
  lacks: needsSite,
  needsEntries: true,
  ...jsonList('dataset', ({ site }) => ({
    '@context': `${SCHEMA}/catalog.jsonld`,
    '@id': `${site}data.json`,
    '@type': 'dcat:Catalog',
    conformsTo: SCHEMA,
    describedBy: `${SCHEMA}/catalog.json`,
  })),
  entry(model, { info, site }) {
    if (!model.descriptor) return undefined;
    const [publisher, contact, modified] = [publisherOf(model, info), contactOf(model, info), modifiedOf(model, info)];
    const needs = {
      'a keyword': model.keywords[0],
      'a date': modified,
      'a publisher or owner': publisher,
      'a contributor with an email': contact,
    };
    const lacks = Object.entries(needs).flatMap(([need, value]) => (value ? [] : [need]));
    if (lacks.length > 0) return { lacks };
    const page = absoluteUrl('', model.slug, site);
    const licence = model.licences.find(({ url }) => url)?.url;
    const distribution = downloadsOf(model, site).map(({ resource, url, mediatype }) =>
      JSON.stringify(
        compact({
          '@type': 'dcat:Distribution',
          title: resource.title,
          description: plainText(resource.description ?? '') || undefined,
          downloadURL: url,
          mediaType: mediatype,
          format: resource.format?.toUpperCase(),
        }),
      ),
    );
    return JSON.stringify(
      compact({
        '@type': 'dcat:Dataset',
        // Versions of a package share an id, but each entry needs its own.
        identifier: page,
        title: model.title,
        description: descriptionOf(model, info),
        keyword: model.keywords,
        modified,
        issued: model.created,
        publisher: { '@type': 'org:Organization', name: publisher?.title },
        contactPoint: { '@type': 'vcard:Contact', fn: contact?.title, hasEmail: `mailto:${contact?.email}` },
        accessLevel: 'public',
        landingPage: page,
        license: licence && strictUrl(licence),
        distribution: unlessEmpty([...new Set(distribution)].map((each) => JSON.parse(each))),
      }),
    );
  },
};
