import { FindingLog } from '../../base/findings.ts';
import { compact, isObject, type JsonObject, listOf, textOf, unlessEmpty } from '../../base/json.ts';
import { fileNameOf } from '../../base/links.ts';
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
import { licenceIn, markdownOf } from './prose.ts';

/** Of one table's formats, the first of these is read. */
const PREFERRED = ['csv', 'tsv', 'parquet', 'geojson', 'xlsx', 'ods', 'xls', 'gpkg', 'sqlite', 'jsonl', 'json', 'zip'];
const DOCUMENT = /^(?:pdf|docx?|odt|txt|md|png|jpg)$/;
const FORMAT_WORDS =
  /\b(?:[ct]sv|comma.separated.values?|(?:geo)?json|xml|rdf|km[lz]|xlsx?|ods|excel|zip(?:ped)?|shapefile|shp|geopackage|gpkg|sqlite|parquet|geodatabase|feature.collection|file|format|download|data|as|in)\b|[^\p{L}\p{N}]+/giu;
/** Socrata's API stops at 1,000 rows without a word. */
const FIRST_ROWS_ONLY = /\/resource\/\w{4}-\w{4}\.\w+(?:\?(?!.*limit=).*)?$/;

/** An object with its keys in lower case and without prefixes, so that DCAT-US and DCAT-AP read alike. */
export function unprefixed(value: unknown): JsonObject {
  const entries = isObject(value) ? Object.entries(value) : [];
  return Object.fromEntries(entries.map(([key, item]) => [key.replace(/^\w+:/, '').toLowerCase(), item]));
}

/** Text, which JSON-LD may wrap in a list or an object. */
export function wordsIn(value: unknown): string | undefined {
  const [first] = listOf(value);
  const inner = unprefixed(first);
  return (
    plain(first) ??
    ['@value', 'name', 'notation', 'preflabel', 'title', 'accessurl', '@id']
      .map((key) => plain(inner[key]))
      .find(Boolean)
  );
}

interface Distribution extends WrittenLink {
  format?: string;
  label?: string;
  description?: unknown;
  bytes: number;
}

function rankOf({ format = '', path }: Distribution): number {
  return (PREFERRED.includes(format) ? PREFERRED.indexOf(format) : 50) + (FIRST_ROWS_ONLY.test(path) ? 100 : 0);
}

/** Plain files that no title tells apart are told by their names. The names in an API say only what it does. */
function byFileName(group: Distribution[]): Distribution[][] {
  const isPlain = ({ title = '', path }: Distribution): boolean =>
    title.replace(FORMAT_WORDS, '') === '' && /\.\w+$/.test(path) && !/\?|\/(?:api|resource)\//.test(path);
  const stemOf = ({ path }: Distribution): string =>
    fileNameOf(path)
      .replace(/\.\w+$/, '')
      .replaceAll('_', ' ')
      .replace(FORMAT_WORDS, '')
      .toLowerCase();
  return group.every(isPlain) ? [...Map.groupBy(group, stemOf).values()] : [group];
}

/** Files are one table if their titles differ only by format; or, where one format comes twice, their names do. */
function tablesAmong(files: Distribution[]): Distribution[][] {
  const subjectOf = ({ title = '', format = '', path }: Distribution): string =>
    DOCUMENT.test(format) ? path : title.replace(FORMAT_WORDS, '').toLowerCase();
  return [...Map.groupBy(files, subjectOf).values()].flatMap(byFileName).flatMap((group) => {
    const best = Math.min(...group.map(rankOf));
    if (group.filter((file) => rankOf(file) === best).length === 1) return [group];
    const isTwin = (file: Distribution, other: Distribution): boolean =>
      file.format !== other.format &&
      file.path.replace(/\.\w+(?=\?|$)/, '') === other.path.replace(/\.\w+(?=\?|$)/, '');
    const tables: Distribution[][] = [];
    for (const file of group) {
      const table = tables.find((each) => each.every((other) => isTwin(file, other)));
      if (table) table.push(file);
      else tables.push([file]);
    }
    return tables;
  });
}

export async function dcatDataset(written: JsonObject, id: string, feed: string): Promise<Dataset> {
  const record = unprefixed(written);
  const log = new FindingLog();
  const page = pageOf(written, feed);
  const files = new Map<string, Distribution>();
  const links: WrittenLink[] = [];
  const distributions = listOf(record.distribution).map(unprefixed);
  for (const each of distributions) {
    const download = urlIn(wordsIn(each.downloadurl), feed);
    const path = download ?? urlIn(wordsIn(each.accessurl), feed);
    if (!path) continue;
    const offer = {
      url: path,
      format: wordsIn(each.format)?.replace(/^.*(?:file-type\/|ftype:)/, ''),
      mediatype: wordsIn(each.mediatype),
    };
    const [title, format] = [wordsIn(each.title), formatOfOffer(offer)];
    if (!isLink(offer) && (download || format))
      files.set(path, {
        title,
        path,
        format,
        label: offer.format,
        description: wordsIn(each.description),
        bytes: Number(textOf(each.bytesize)),
      });
    else if (path !== page) links.push(compact({ title, path }));
  }
  const tables = tablesAmong([...files.values()]);
  const resources: HarvestedFile[] = [];
  for (const [read, ...others] of tables.map((table) => table.toSorted((a, b) => rankOf(a) - rankOf(b)))) {
    if (!read) continue;
    const { path, format, bytes } = read;
    if (FIRST_ROWS_ONLY.test(path))
      log.warn('not-checked', `${path} gives only the first 1,000 rows, so the table may have more.`);
    const ownTitle = read.title?.replace(FORMAT_WORDS, '') ? read.title : undefined;
    const isDatasetItself = tables.length === 1 && ownTitle === undefined;
    const description = textOf(read.description)?.replace(FORMAT_WORDS, '')
      ? await markdownOf(read.description)
      : undefined;
    const downloads = others.map((other) => ({
      title: other.label ?? other.format?.toUpperCase() ?? fileNameOf(other.path),
      path: other.path,
    }));
    resources.push({
      // It shows the dataset's title, but must not move when that changes.
      name: isDatasetItself ? 'data' : undefined,
      title: isDatasetItself ? wordsIn(record.title) : ownTitle,
      description,
      path,
      format,
      bytes,
      downloads,
    });
  }

  const publisher = wordsIn(record.publisher);
  const contact = unprefixed(listOf(record.contactpoint)[0]);
  const box = textOf(record.spatial)?.split(',').map(Number);
  const properties = {
    title: wordsIn(record.title),
    description: await markdownOf(wordsIn(record.description)),
    id: id.includes('#') ? undefined : id,
    version: wordsIn(record.version),
    owner: publisher,
    created: instantOf(wordsIn(record.issued)),
    modified: instantOf(wordsIn(record.modified)),
    temporal: record.temporal ?? undefined,
    accrualPeriodicity: wordsIn(record.accrualperiodicity) ?? wordsIn(record.modified)?.match(/^R\/P.*/)?.[0],
    rights: wordsIn(record.rights),
    accessLevel: wordsIn(record.accesslevel)?.match(/^(?!public$).*/i)?.[0],
    bbox: box?.length === 4 && box.every(Number.isFinite) ? box : undefined,
    keywords: keywordsOf([...listOf(record.keyword), ...listOf(record.theme)].map(wordsIn)),
    ...(await licenceIn(wordsIn(record.license) ?? wordsIn(distributions.find(({ license }) => license)?.license))),
    contributors: unlessEmpty([
      ...contributor(publisher, 'publisher'),
      ...contributor(contact.fn, 'contact', { email: wordsIn(contact.hasemail) }),
    ]),
  };
  return { identity: `${feed}#${id}`, page, properties, resources, links, log };
}

export function pageOf(written: JsonObject, feed: string): string | undefined {
  const record = unprefixed(written);
  return urlIn(wordsIn(record.landingpage), feed) ?? urlIn(record['@id']);
}
