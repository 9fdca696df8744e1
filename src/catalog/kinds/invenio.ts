import { attempt, ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, listOf, textOf } from '../../base/json.ts';
import { isUrl } from '../../base/links.ts';
import { ask, type ReadAnswer, urlBeside } from '../harvest/api.ts';
import { catalogOf, packageOf } from '../harvest/dataset.ts';
import { conceptOf, invenioDataset, pageOf, titleOf } from '../harvest/invenio-dataset.ts';
import { type Item, nameWithId, type PageAt, readListing } from '../harvest/listing.ts';
import { mayBePortal, rememberAs, unlessPortal } from '../harvest/recognise.ts';
import type { Opened } from '../opened.ts';
import type { Source, SourceKind } from '../source.ts';

/** Zenodo refuses a guest more on a page, and any page past so many results. */
const PAGE_SIZE = 25;
const MOST_RESULTS = 10_000;
const PAGE =
  /^(.*?\/)(api\/)?(?:records?\/(\d+|[a-z0-9]{5}-[a-z0-9]{5})(\/latest|\/versions\/latest)?|communities\/([^/]+)(?:\/records|\/search|\/about)?)\/?$/;

const asRecord: ReadAnswer<JsonObject> = (json) =>
  isObject(json.metadata) && textOf(json.id) ? json : 'did not answer with a record.';

/** A new version takes the place of the one before. */
function itemOf(record: JsonObject): Item {
  const id = conceptOf(record);
  return { id, name: nameWithId(titleOf(record), id), record };
}

function pagesOf(api: (query: Record<string, string>) => string, source: Source): PageAt {
  return async (page) => {
    // With the oldest first, a new record shifts no page.
    const url = api({ sort: 'oldest', size: String(PAGE_SIZE), page: String(page + 1) });
    const { value, copy } = await ask(source, url, ({ hits, links }) =>
      isObject(hits) && Array.isArray(hits.hits) ? { hits, links } : 'did not answer with a list of records.',
    );
    const records = listOf(value.hits.hits);
    const items = [
      ...new Map(
        records
          .filter(isObject)
          .map(itemOf)
          .map((item) => [item.id, item]),
      ).values(),
    ];
    const total = Number(isObject(value.hits.total) ? value.hits.total.value : value.hits.total) || records.length;
    return { items, received: records.length, total, copy, hasMore: (page + 2) * PAGE_SIZE <= MOST_RESULTS };
  };
}

/** A record or a community of Zenodo, or of any other InvenioRDM site. */
export const openInvenio: SourceKind = async (source) => {
  const url = isUrl(source.location) ? new URL(source.location) : undefined;
  const [matched, path = '/', isApi, id, latest, community] = (url && PAGE.exec(url.pathname)) ?? [];
  const isCertain = isApi !== undefined || url?.hostname === 'zenodo.org';
  if (!url || !matched || !(isCertain || (await mayBePortal(source, 'invenio', true)))) return undefined;
  const root = new URL(urlBeside(url, path));
  const harvest = async (): Promise<Opened> => {
    if (community !== undefined) {
      const q = url.searchParams.get('q');
      const api = (query: Record<string, string>): string =>
        urlBeside(root, `${path}api/communities/${community}/records`, { ...(q && { q }), ...query });
      const listing = await readListing(source, pagesOf(api, source));
      return catalogOf(
        listing,
        {
          pageOf: ({ record }) => pageOf(root, record),
          datasetOf: ({ record }) => invenioDataset(record, root, source),
        },
        source,
      );
    }
    const api = urlBeside(root, `${path}api/records/${id}${latest ? '/versions/latest' : ''}`);
    const { value, copy } = await ask(source, api, asRecord, { mayBeStale: true });
    return packageOf(await invenioDataset(value, root, source), itemOf(value).name, source, copy);
  };
  const opened = await attempt(harvest);
  if (opened instanceof ReadError && isCertain) throw opened;
  return opened instanceof ReadError
    ? unlessPortal([opened], true, 'Zenodo or InvenioRDM')
    : rememberAs(source, 'invenio', opened);
};
