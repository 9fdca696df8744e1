import { compact, isObject, type JsonObject, listOf, objectOf, stringsOf, textOf } from '../base/json.ts';
import { safeUrl } from '../base/links.ts';
import type { Contributor, Metadata, PackageMetadata, Reference } from '../model/package.ts';
import type { Years } from '../model/table.ts';
import { parseDate } from '../table/types/iso.ts';
import { extrasOf } from './extras.ts';
import { HARVESTED, linksIn } from './harvested.ts';
import { licencesOf } from './licences.ts';
import { spatialOf } from './spatial.ts';

const SHARED = ['$schema', 'profile', 'name', 'title', 'description', 'licenses', 'sources', 'resources'];
const MODIFIED = [
  'modified',
  'last_updated',
  'last_modified',
  'lastModified',
  'updated',
  'dc:modified',
  'dct:modified',
];
const CITATION = ['citation', 'bibliographicCitation'];

/** What the descriptor itself says. The catalog row and the README fill in the rest. */
export type DeclaredMetadata = Omit<PackageMetadata, 'name' | 'title' | 'summary'> & { title?: string };

/** What packages and resources have in common. Properties not among `known` are kept as extras. */
export function metadataOf(
  object: JsonObject,
  known: string[],
  namespaces: JsonObject,
): Omit<Metadata, 'title'> & { title?: string } {
  const { spatial, used } = spatialOf(object);
  return compact({
    title: textOf(object.title),
    description: textOf(object.description),
    licences: licencesOf(object.licenses),
    sources: listOf(object.sources).filter(isObject).flatMap(referenceOf),
    spatial,
    extras: extrasOf(object, new Set([...SHARED, ...known, ...used]), namespaces),
  });
}

export function packageMetadataOf(descriptor: JsonObject, namespaces: JsonObject): DeclaredMetadata {
  const otherIds = objectOf(descriptor.other_ids);
  const id = textOf(descriptor.id) ?? textOf(descriptor.uuid) ?? textOf(descriptor.doi) ?? textOf(otherIds.doi);
  const modifiedKey = MODIFIED.find((key) => dayOf(descriptor[key]));
  const citationKey = CITATION.find((key) => textOf(descriptor[key]));
  const homepage = safeUrl(descriptor.homepage);
  const created = dayOf(descriptor.created);
  // A property counts as known only if it is shown in its own place; otherwise it is listed with the others.
  const known = [
    'id',
    'doi',
    'version',
    'keywords',
    'contributors',
    'views',
    'namespaces',
    'dataDependencies',
    'schemas',
    'languages',
    'language',
    'readme',
    'image',
    HARVESTED.origin,
    HARVESTED.links,
    modifiedKey,
    citationKey,
    homepage && 'homepage',
    created && 'created',
    textOf(descriptor.owner) && 'owner',
    id === descriptor.uuid && 'uuid',
  ];
  return compact({
    ...metadataOf(descriptor, stringsOf(known), namespaces),
    declaredName: textOf(descriptor.name),
    owner: textOf(descriptor.owner),
    keywords: stringsOf(descriptor.keywords),
    version: textOf(descriptor.version),
    id,
    doi: [descriptor.doi, otherIds.doi, descriptor.id, descriptor.name].map(doiIn).find(Boolean),
    homepage,
    image: textOf(descriptor.image),
    language: languageOf(descriptor),
    created,
    modified: modifiedKey && dayOf(descriptor[modifiedKey]),
    years: yearsIn(
      descriptor.temporal ?? descriptor.temporalCoverage ?? descriptor.temporal_coverage ?? descriptor['dc:temporal'],
    ),
    origin: linksIn(descriptor[HARVESTED.origin])?.[0],
    links: linksIn(descriptor[HARVESTED.links]),
    citation: citationKey && textOf(descriptor[citationKey]),
    contributors: listOf(descriptor.contributors).filter(isObject).flatMap(contributorOf),
  });
}

/** The span of the years in a period, however it is written. */
function yearsIn(period: unknown): Years | undefined {
  const text = JSON.stringify(period ?? '').replace(/https?:[^"]*|T[\d:.+-]+/g, '');
  const years = (text.match(/(?<![\d.])(?:1\d|20|21)\d\d(?!\d)/g) ?? []).slice(0, 1000).map(Number);
  return years.length > 0 ? [Math.min(...years), Math.max(...years)] : undefined;
}

/** The `yyyy-mm-dd` that a date or date-time starts with. */
export function dayOf(value: unknown): string | undefined {
  const day = textOf(value)?.slice(0, 10).replaceAll('/', '-');
  return day !== undefined && parseDate(day) !== undefined ? day : undefined;
}

/** The default language, if it is a well-formed tag. */
export function languageOf(descriptor: JsonObject): string | undefined {
  const tag = textOf(descriptor.language ?? descriptor.lang ?? listOf(descriptor.languages)[0])?.replace('_', '-');
  return tag && isLanguageTag(tag) ? tag : undefined;
}

export function isLanguageTag(tag: string): boolean {
  return /^[a-z]{2,3}(?:-[a-z]{4})?(?:-(?:[a-z]{2}|\d{3}))?$/i.test(tag);
}

function doiIn(value: unknown): string | undefined {
  return /^(?:https?:\/\/(?:dx\.)?doi\.org\/|doi[:/])?(10\.\d{4,9}\/\S+)$/i.exec(textOf(value) ?? '')?.[1];
}

function referenceOf(source: JsonObject): Reference[] {
  const title = textOf(source.title) ?? textOf(source.path) ?? textOf(source.email);
  const version = textOf(source.version);
  const url = safeUrl(source.path) ?? safeUrl(source.title) ?? safeUrl(source.email && `mailto:${source.email}`);
  return title === undefined ? [] : [compact({ title: version ? `${title} (${version})` : title, url })];
}

export function contributorOf(person: JsonObject): Contributor[] {
  const fullName = [person.givenName, person.familyName].map(textOf).filter(Boolean).join(' ');
  const organization = textOf(person.organization ?? person.organisation);
  const email = textOf(person.email);
  const title = textOf(person.title) ?? (fullName || organization) ?? email ?? textOf(person.path);
  if (title === undefined) return [];
  const isAddress = email !== undefined && /^[\w.+'-]+@[\w-]+(?:\.[\w-]+)+$/.test(email);
  return [
    compact({
      title,
      url: safeUrl(person.path),
      email: isAddress ? email : undefined,
      organization: organization === title ? undefined : organization,
      roles: stringsOf(person.roles),
    }),
  ];
}
