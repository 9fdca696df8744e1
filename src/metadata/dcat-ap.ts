import { compact, unlessEmpty } from '../base/json.ts';
import { plainText } from '../markdown/text.ts';
import type { Contributor, Licence, Package } from '../model/package.ts';
import { absoluteUrl } from '../output/site-paths.ts';
import { type CatalogFile, jsonList, needsSite } from './catalog-file.ts';
import {
  contactOf,
  creatorsOf,
  type Download,
  descriptionOf,
  downloadsOf,
  modifiedOf,
  publisherOf,
  strictUrl,
} from './provenance.ts';

const CONTEXT = {
  dcat: 'http://www.w3.org/ns/dcat#',
  dct: 'http://purl.org/dc/terms/',
  foaf: 'http://xmlns.com/foaf/0.1/',
  spdx: 'http://spdx.org/rdf/terms#',
  vcard: 'http://www.w3.org/2006/vcard/ns#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
};

// The official shapes check the class of each linked thing, so every link states it.
const node = (id: string | undefined, type: string): object | undefined =>
  id ? { '@id': strictUrl(id), '@type': type } : undefined;
const typed = (value: string | number | undefined, type: string): object | undefined =>
  value === undefined ? undefined : { '@value': String(value), '@type': `xsd:${type}` };
const agent = (who: Contributor | undefined): object | undefined =>
  who && { '@type': 'foaf:Agent', 'foaf:name': who.title };
const licence = (licences: Licence[]): object | undefined =>
  node(licences.find(({ url }) => url)?.url, 'dct:LicenseDocument');

/** DCAT-AP 3 as JSON-LD, for European portals. */
export const dcatAp: CatalogFile = {
  file: 'dcat.jsonld',
  lacks: (config) =>
    needsSite(config) ??
    (config.info.publisher
      ? undefined
      : 'a contributor with the role "publisher" in the datapackage.json beside the catalog'),
  ...jsonList('dcat:dataset', ({ info, site }) =>
    compact({
      '@context': CONTEXT,
      '@id': `${site}#catalog`,
      '@type': 'dcat:Catalog',
      'dct:title': info.title,
      'dct:description': info.description ?? info.title,
      'dct:publisher': agent(info.publisher),
      'dct:license': licence(info.licences),
      'dct:modified': typed(info.modified, 'date'),
      'foaf:homepage': node(site, 'foaf:Document'),
    }),
  ),
  entry(model, { info, site }) {
    if (!model.descriptor) return undefined;
    const page = absoluteUrl('', model.slug, site);
    const contact = contactOf(model, info);
    return JSON.stringify(
      compact({
        '@id': `${page}#dataset`,
        '@type': 'dcat:Dataset',
        'dct:title': model.title,
        'dct:description': descriptionOf(model, info),
        'dct:identifier': model.id ?? page,
        'dcat:landingPage': node(page, 'foaf:Document'),
        'dcat:keyword': unlessEmpty(model.keywords),
        'dcat:version': model.version,
        'dct:issued': typed(model.created, 'date'),
        'dct:modified': typed(modifiedOf(model, info), 'date'),
        'dct:publisher': agent(publisherOf(model, info)),
        'dct:creator': unlessEmpty(creatorsOf(model, info).map(agent)),
        'dcat:contactPoint': contact && {
          '@type': 'vcard:Kind',
          'vcard:fn': contact.title,
          'vcard:hasEmail': { '@id': `mailto:${contact.email}` },
        },
        'dcat:distribution': unlessEmpty(
          downloadsOf(model, site).map((download) => distributionOf(download, model, site)),
        ),
      }),
    );
  },
};

function distributionOf(
  { resource, file, url, mediatype }: Download,
  model: Package,
  site: string | undefined,
): object {
  return compact({
    '@type': 'dcat:Distribution',
    'dct:title': resource.title,
    'dct:description': plainText(resource.description ?? '') || undefined,
    'dcat:accessURL': { '@id': absoluteUrl(`${resource.slug}/`, model.slug, site) },
    'dcat:downloadURL': { '@id': url },
    'dcat:mediaType': node(`https://www.iana.org/assignments/media-types/${mediatype}`, 'dct:MediaType'),
    'dcat:byteSize': typed(file.bytes, 'nonNegativeInteger'),
    'dct:license': licence(resource.licences) ?? licence(model.licences),
    'spdx:checksum': file.sha256 && {
      '@type': 'spdx:Checksum',
      'spdx:algorithm': node(`${CONTEXT.spdx}checksumAlgorithm_sha256`, 'spdx:ChecksumAlgorithm'),
      'spdx:checksumValue': typed(file.sha256, 'hexBinary'),
    },
  });
}
