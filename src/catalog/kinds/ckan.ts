import { attempt, ReadError } from '../../base/errors.ts';
import { compact, isObject, type JsonObject, listOf, textOf } from '../../base/json.ts';
import { decodePath, isUrl } from '../../base/links.ts';
import { slugify } from '../../base/slugs.ts';
import { ask, urlBeside } from '../harvest/api.ts';
import { actionUrl, ckanDataset, pageOf, resultOf } from '../harvest/ckan-dataset.ts';
import { catalogOf, packageOf } from '../harvest/dataset.ts';
import { type Item, nameWithId, type PageAt, readListing } from '../harvest/listing.ts';
import { mayBePortal, rememberAs, unlessPortal, wasPortal } from '../harvest/recognise.ts';
import type { Opened } from '../opened.ts';
import type { Source, SourceKind } from '../source.ts';

const ROWS = 1000;
/** The parameters of a search page that are no filter. */
const NO_FILTER = /^(?:q|fq|sort|page|rows|start|id|_.*|ext_.*|utm_.*|.*(?:token|key))$/i;
const PAGE =
  /^(.*?\/)(?:api\/(?:3\/)?action\/package_(search|show)|dataset(?:\/([^/]+)(?:\/resource\/[^/]+)?)?|(organization|group)(?:\/(?:about\/)?([^/]+))?)\/?$/;

interface Request {
  root: URL;
  /** One dataset's name, or else the parameters of a search. */
  dataset?: string;
  search: Record<string, string>;
  /** The URL has a shape that only CKAN gives. */
  isShaped: boolean;
  isApi: boolean;
}

function requestIn(url: URL): Request {
  const [matched, path = url.pathname.replace(/\/?$/, '/'), action, name, kind, group] = PAGE.exec(url.pathname) ?? [];
  const { searchParams: params } = url;
  const term = (field: string, value: string): string =>
    `${field}:${/^[\w-]+$/.test(value) ? value : JSON.stringify(value)}`;
  const filters = [
    ...(group ? [term(kind === 'group' ? 'groups' : 'organization', decodePath(group))] : []),
    ...[...params]
      .filter(([key, value]) => value !== '' && !NO_FILTER.test(key))
      .map(([key, value]) => term(key, value)),
    ...params.getAll('fq'),
  ];
  return {
    root: new URL(urlBeside(url, path)),
    dataset: action === 'show' ? (params.get('id') ?? '') : name && decodePath(name),
    search: compact({
      ...(params.get('q') && { q: params.get('q') ?? '' }),
      ...(params.get('ext_bbox') && { ext_bbox: params.get('ext_bbox') ?? '' }),
      ...(filters.length > 0 && { fq: filters.join(' AND ') }),
    }),
    isShaped: matched !== undefined,
    isApi: action !== undefined,
  };
}

function itemOf(record: JsonObject): Item {
  const id = textOf(record.id) ?? String(textOf(record.name));
  const name = textOf(record.name) ?? id;
  return { id, name: slugify(name, '') === name ? name : nameWithId(name, id), record };
}

/** Servers cut `rows` without a word, so each page starts after what has been received. */
function pagesOf({ root, search }: Request, source: Source): PageAt {
  const rows = String(Math.min(ROWS, source.sources.rules.maxDatasets ?? ROWS));
  return async (_, start) => {
    // In the default order, an edit during the harvest would shift the pages.
    const url = actionUrl(root, 'package_search', { ...search, sort: 'name asc', rows, start: String(start) });
    const { value, copy } = await ask(source, url, (json) => {
      const result = resultOf(json);
      return typeof result === 'string' || Array.isArray(result.results)
        ? result
        : 'answered without a list of datasets.';
    });
    const records = listOf(value.results);
    const isPublic = ({ private: isPrivate, state = 'active', type }: JsonObject): boolean =>
      isPrivate !== true && state === 'active' && type !== 'harvest' && type !== 'showcase';
    return {
      items: records.filter(isObject).filter(isPublic).map(itemOf),
      received: records.length,
      total: Number(value.count) || records.length,
      copy,
    };
  };
}

async function harvest(request: Request, source: Source): Promise<Opened> {
  const { root, dataset } = request;
  if (dataset === undefined) {
    const listing = await readListing(source, pagesOf(request, source));
    return catalogOf(
      listing,
      { pageOf: ({ record }) => pageOf(root, record), datasetOf: ({ record }) => ckanDataset(record, root, source) },
      source,
    );
  }
  const { value, copy } = await ask(source, actionUrl(root, 'package_show', { id: dataset }), resultOf, {
    mayBeStale: true,
  });
  return packageOf(await ckanDataset(value, root, source), itemOf(value).name, source, copy);
}

/** A CKAN site, organisation, group, search or dataset, by the URL that a browser shows. */
export const openCkan: SourceKind = async (source) => {
  if (!isUrl(source.location)) return undefined;
  const request = requestIn(new URL(source.location));
  if (!request.isApi && !(await mayBePortal(source, 'ckan', request.isShaped))) return undefined;
  // Pages may be under a language, where the API need not be.
  const withoutLanguage = new URL(
    urlBeside(request.root, request.root.pathname.replace(/\/[a-z]{2}(?:_[A-Z]\w+)?\/$/, '/')),
  );
  const faults: ReadError[] = [];
  for (const root of new Map([request.root, withoutLanguage].map((each) => [each.href, each])).values()) {
    const opened = await attempt(() => harvest({ ...request, root }, source));
    if (!(opened instanceof ReadError)) return rememberAs(source, 'ckan', opened);
    faults.push(opened);
    if (opened.fault !== 'missing' && !/did not answer/.test(opened.message)) break;
  }
  return unlessPortal(faults, request.isShaped || wasPortal(source, 'ckan'), 'CKAN');
};
