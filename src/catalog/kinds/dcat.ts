import { attempt, ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, listOf } from '../../base/json.ts';
import { isUrl } from '../../base/links.ts';
import { compareText } from '../../base/text.ts';
import { readHead } from '../../source/disk.ts';
import { catalogOf } from '../harvest/dataset.ts';
import { dcatDataset, pageOf, unprefixed, wordsIn } from '../harvest/dcat-dataset.ts';
import { hasListing, type Item, nameWithId, type Page, readListing } from '../harvest/listing.ts';
import { mayBePortal, rememberAs, wasPortal } from '../harvest/recognise.ts';
import { Source, type SourceKind } from '../source.ts';

const SIGNS = /"(?:dcat:)?(?:dataset|distribution|accessLevel)"\s*:|dcat:Catalog/;

/** The datasets of a feed and of the catalogs in it; nothing if the document is no feed. Some sites send a bare list. */
function recordsIn(document: unknown): JsonObject[] | undefined {
  const isRecord = (value: unknown): boolean => {
    const { title, identifier, distribution, accesslevel, resources } = unprefixed(value);
    return (
      resources === undefined &&
      title !== undefined &&
      (distribution !== undefined || (identifier !== undefined && accesslevel !== undefined))
    );
  };
  if (Array.isArray(document)) return document.some(isRecord) ? document.filter(isObject) : undefined;
  const { dataset, catalog, resources, conformsto, '@type': type } = unprefixed(document);
  const isSaid = conformsto !== undefined || /Catalog$/.test(String(type));
  const isPlausible =
    Array.isArray(dataset) &&
    (dataset.length === 0 || dataset.some((each) => isRecord(each) || 'identifier' in unprefixed(each)));
  if (resources !== undefined || !(isPlausible || (isSaid && (dataset ?? catalog) !== undefined))) return undefined;
  return [...listOf(dataset).filter(isObject), ...listOf(catalog).flatMap((inner) => recordsIn(inner) ?? [])];
}

/** Feeds repeat identifiers, and leave them out. A title then tells such datasets apart. */
function itemsOf(records: JsonObject[]): Item[] {
  const named = records.map((record) => {
    const { identifier, title = '', '@id': id } = unprefixed(record);
    return { record, title: wordsIn(title) ?? '', id: wordsIn(identifier) ?? wordsIn(id) };
  });
  const byId = Map.groupBy(named, ({ id }) => id);
  const items = named.map(({ record, title, id }) => {
    const distinct = id !== undefined && byId.get(id)?.length === 1 ? id : `${id ?? ''}#${title}`;
    return { id: distinct, name: nameWithId(title, distinct), record };
  });
  return [...new Map(items.map((item) => [item.id, item])).values()].sort((a, b) => compareText(a.name, b.name));
}

async function feedIn(source: Source): Promise<Page | undefined> {
  const copy = await source.file();
  const head = readHead(copy.file, 64_000).toString();
  if (!/^\W{0,4}[[{]/.test(head.trimStart()) || !SIGNS.test(head)) return undefined;
  const records = recordsIn((await source.document()).value);
  const items = records && itemsOf(records);
  return items && { items, total: items.length, received: items.length, copy };
}

/** A data.json in DCAT-US, or its kin in DCAT-AP. The home page of a site stands for the data.json at its root. */
export const openDcat: SourceKind = async (source) => {
  const { location, entry, sources } = source;
  if (entry.kind === 'data') return undefined;
  const isHome = isUrl(location) && new URL(location).pathname === '/' && (await mayBePortal(source, 'dcat', false));
  const feed = isHome ? new Source(new URL('data.json', location).href, entry, sources) : source;
  const page = await attempt(() => feedIn(feed));
  if ((!page || page instanceof ReadError) && !(isUrl(location) && hasListing(source) && wasPortal(source, 'dcat')))
    return undefined;
  const listing = await readListing(source, async () => {
    if (!page || page instanceof ReadError)
      throw page ?? new ReadError('failed', `${feed.identifier} no longer lists datasets.`);
    return page;
  });
  const harvester = {
    pageOf: ({ record }: Item) => pageOf(record, feed.location),
    datasetOf: ({ record, id }: Item) => dcatDataset(record, id, feed.location),
  };
  return rememberAs(source, 'dcat', catalogOf(listing, harvester, source));
};
