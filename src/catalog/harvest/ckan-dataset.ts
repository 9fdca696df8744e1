import { attempt, ReadError } from '../../base/errors.ts';
import { FindingLog } from '../../base/findings.ts';
import { compact, isObject, type JsonObject, listOf, objectOf, own, textOf, unlessEmpty } from '../../base/json.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { clip, quote } from '../../base/text.ts';
import { identify, writtenLicence } from '../../descriptor/licences.ts';
import type { FieldType } from '../../model/schema.ts';
import type { Source } from '../source.ts';
import { ask, type ReadAnswer, urlBeside } from './api.ts';
import {
  contributor,
  type Dataset,
  type HarvestedFile,
  instantOf,
  keywordsOf,
  plain,
  urlIn,
  type WrittenLink,
} from './dataset.ts';
import { formatOfOffer, isLink } from './formats.ts';
import { withoutScripts } from './prose.ts';

/** CKAN's own identifiers have no version, and none is made up. */
const LICENCES: Record<string, string> = {
  'cc-by': 'CC-BY',
  'cc-by-sa': 'CC-BY-SA',
  'cc-nc': 'CC-BY-NC',
  'uk-ogl': 'OGL-UK',
  gfdl: 'GFDL',
};

const TYPES: [RegExp, FieldType][] = [
  [/^(?:int\d?|integer|bigint|smallint)$/, 'integer'],
  [/^(?:numeric|number|float\d?|double.*|real|money)$/, 'number'],
  [/^bool/, 'boolean'],
  [/^timestamp/, 'datetime'],
  [/^date$/, 'date'],
  [/^time/, 'time'],
  [/^_/, 'array'],
  [/^jsonb?$/, 'object'],
  [/^(?:text|string|varchar)$/, 'string'],
];

/** The `result` of an action. A failure may come under 200. */
export const resultOf: ReadAnswer<JsonObject> = ({ success, result, error }) => {
  if (success === true && isObject(result)) return result;
  if (success !== false || !isObject(error)) return 'did not answer as CKAN does.';
  return `was refused by CKAN: ${clip(textOf(error.message) ?? textOf(error.__type) ?? 'no reason given', 200)}.`;
};

export function actionUrl(root: URL, action: string, query: Record<string, string>): string {
  return urlBeside(root, `${root.pathname}api/3/action/${action}`, query);
}

export function pageOf(root: URL, record: JsonObject): string {
  return withoutSecrets(
    urlBeside(root, `${root.pathname}dataset/${encodeURIComponent(String(record.name ?? record.id))}`),
  );
}

function licencesOf({ license_id, license_title, license_url }: JsonObject): JsonObject[] | undefined {
  const [id, title, path] = [plain(license_id), plain(license_title), urlIn(license_url)];
  if (id === 'notspecified' || !(id ?? title ?? path)) return undefined;
  const standard = [id, path, title].map((each) => each && identify(each)).find(Boolean);
  if (standard) return [writtenLicence(standard)];
  return [compact({ name: own(LICENCES, id ?? '') ?? (id ?? 'other').replace(/[^-\w.]+/g, '-'), title, path })];
}

/** A loader that types nothing calls every column text, which then says nothing. */
function columnsOf(fields: JsonObject[]): JsonObject[] {
  const own = fields.filter(({ id }) => id !== '_id' && id !== '_full_text');
  const isTyped = own.some(({ type }) => type !== 'text');
  return own.map(({ id, type, info }) => {
    const { label, notes, type_override } = objectOf(info);
    const stated = plain(type_override) ?? (isTyped ? textOf(type) : undefined) ?? '';
    return compact({
      name: textOf(id),
      type: TYPES.find(([pattern]) => pattern.test(stated))?.[1],
      title: plain(label),
      description: plain(notes),
    });
  });
}

export async function ckanDataset(record: JsonObject, root: URL, source: Source): Promise<Dataset> {
  const log = new FindingLog();
  const stamps = new Map<string, string>();
  const links: WrittenLink[] = [];
  const fileOf = async (resource: JsonObject): Promise<HarvestedFile[]> => {
    const { id, url_type, last_modified, metadata_modified, size } = resource;
    const title = plain(resource.name);
    const isStored = /^true$/i.test(String(resource.datastore_active)) && textOf(id) !== undefined;
    const dump = isStored
      ? urlBeside(root, `${root.pathname}datastore/dump/${encodeURIComponent(String(id))}`)
      : undefined;
    const given = /_datastore_only_resource/.test(String(resource.url)) ? undefined : urlIn(resource.url, root.href);
    const path = given ?? dump;
    if (!path) {
      log.warn(
        'descriptor-warning',
        `The resource ${quote(title ?? id)} has no address on its portal, and is left out.`,
      );
      return [];
    }
    const offer = { url: path, format: given ? resource.format : 'csv', mediatype: resource.mimetype };
    if (url_type !== 'upload' && isLink(offer)) {
      links.push(compact({ title, path }));
      return [];
    }
    if (url_type === 'upload' && textOf(last_modified)) stamps.set(path, `${last_modified} ${size}`);
    const stamp = [record.metadata_modified, metadata_modified, last_modified].join();
    const search = actionUrl(root, 'datastore_search', { resource_id: String(id), limit: '0' });
    const stored = isStored
      ? await attempt(() => ask(source, search, resultOf, { mayBeStale: true, stamp }))
      : undefined;
    // A resource that is not in the store after all has nothing there to show.
    if (stored instanceof ReadError && stored.fault === 'failed')
      log.warn(
        'descriptor-warning',
        `The notes on the columns of ${quote(title ?? id)} are not shown. ${stored.message}`,
      );
    const columns =
      stored && !(stored instanceof ReadError) ? columnsOf(listOf(stored.value.fields).filter(isObject)) : undefined;
    return [
      {
        title,
        seniority: `${textOf(resource.created) ?? ''} ${textOf(id) ?? path}`,
        description: await withoutScripts(resource.description),
        path,
        format: formatOfOffer(offer),
        bytes: Number(textOf(size)),
        columns,
      },
    ];
  };
  const listed = listOf(record.resources)
    .filter(isObject)
    .filter(({ state }) => state !== 'deleted');
  const resources: HarvestedFile[] = [];
  for (const resource of listed.toSorted((a, b) => Number(a.position) - Number(b.position) || 0))
    resources.push(...(await fileOf(resource)));

  const pairs = listOf(record.extras)
    .filter(isObject)
    .flatMap(({ key, value }) => (plain(key) && plain(value) ? [[key, value]] : []));
  const extras: JsonObject = Object.fromEntries(pairs);
  const said = (...keys: string[]): string | undefined =>
    keys.map((key) => plain(record[key] ?? extras[key])).find(Boolean);
  const organization = isObject(record.organization)
    ? (plain(record.organization.title) ?? plain(record.organization.name))
    : undefined;
  const names = (list: unknown): unknown[] =>
    listOf(list)
      .filter(isObject)
      .map(({ title, name }) => title ?? name);
  const properties = {
    title: plain(record.title),
    description: await withoutScripts(record.notes),
    version: plain(record.version),
    doi: said('doi'),
    homepage: urlIn(record.url),
    owner: organization,
    created: instantOf(record.metadata_created),
    modified: instantOf(record.metadata_modified),
    temporal: said('temporal', 'temporal_extent', 'temporal_coverage'),
    accrualPeriodicity: said('update_frequency', 'frequency', 'accrualPeriodicity', 'accrual_periodicity'),
    keywords: keywordsOf([...names(record.tags), ...names(record.groups)]),
    licenses: licencesOf(record),
    contributors: unlessEmpty([
      ...contributor(record.author, 'author', { email: record.author_email }),
      ...contributor(record.maintainer, 'maintainer', { email: record.maintainer_email }),
      ...contributor(organization, 'publisher'),
    ]),
    // Apart from the descriptor's own properties, whose names a site's extras could take.
    extras: pairs.length > 0 ? extras : undefined,
  };
  const page = pageOf(root, record);
  return { identity: page, page, properties, resources, links, stamps, log };
}
