import { type JsonObject, own, textOf } from '../base/json.ts';
import { decodePath, extensionOf, fileNameOf, isUrl } from '../base/links.ts';
import type { Packing } from '../model/table.ts';
import { isCompression } from '../source/packing.ts';

/** A stored file, and how to get the wanted one out of it. */
export interface FileRef {
  path: string;
  packing?: Packing;
  /** It is a second copy, not the source. */
  isCopy?: boolean;
}

const MEDIATYPES: Record<string, string> = {
  csv: 'text/csv',
  tsv: 'text/tab-separated-values',
  json: 'application/json',
  jsonl: 'application/jsonl',
  yaml: 'application/yaml',
  geojson: 'application/geo+json',
  topojson: 'application/json',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  xls: 'application/vnd.ms-excel',
  ods: 'application/vnd.oasis.opendocument.spreadsheet',
  parquet: 'application/vnd.apache.parquet',
  sqlite: 'application/vnd.sqlite3',
  gpkg: 'application/geopackage+sqlite3',
  shp: 'application/vnd.shp',
  txt: 'text/plain',
  md: 'text/markdown',
  html: 'text/html',
  xml: 'application/xml',
  pdf: 'application/pdf',
  zip: 'application/zip',
  gz: 'application/gzip',
  tgz: 'application/gzip',
  bz2: 'application/x-bzip2',
  xz: 'application/x-xz',
  zst: 'application/zstd',
  tar: 'application/x-tar',
  png: 'image/png',
  jpg: 'image/jpeg',
  gif: 'image/gif',
  webp: 'image/webp',
  svg: 'image/svg+xml',
};

const SYNONYMS: Record<string, string> = {
  tab: 'tsv',
  yml: 'yaml',
  ndjson: 'jsonl',
  jsonlines: 'jsonl',
  'json-lines': 'jsonl',
  jpeg: 'jpg',
  text: 'txt',
  excel: 'xlsx',
  xlsm: 'xlsx',
  pq: 'parquet',
  sqlite3: 'sqlite',
  geopackage: 'gpkg',
  shapefile: 'shp',
  'esri shapefile': 'shp',
  htm: 'html',
  markdown: 'md',
  gzip: 'gz',
  'comma-separated-values': 'csv',
  'vnd.geo+json': 'geojson',
};

const CONTAINERS: Record<string, Packing['container']> = {
  gz: 'gz',
  gzip: 'gz',
  zip: 'zip',
  tar: 'tar',
  tgz: 'tgz',
  'tar.gz': 'tgz',
  bz2: 'bz2',
  bzip2: 'bz2',
  tbz2: 'tbz2',
  'tar.bz2': 'tbz2',
  xz: 'xz',
  txz: 'txz',
  'tar.xz': 'txz',
  zst: 'zst',
  zstd: 'zst',
  tzst: 'tzst',
  'tar.zst': 'tzst',
};
const ENDING = new RegExp(`(?:^|\\.)(${Object.keys(CONTAINERS).join('|').replaceAll('.', '\\.')})$`, 'i');

/** The media type of a format that we know. */
export function mediatypeOf(format: string | undefined): string | undefined {
  return own(MEDIATYPES, format ?? '');
}

function containerIn(name: string): Packing['container'] | undefined {
  return own(CONTAINERS, ENDING.exec(name)?.[1]?.toLowerCase() ?? '');
}

/** Splits a path into the stored file and the member in it, in any of the spellings. */
export function fileRefOf(written: string, resource: JsonObject): FileRef {
  const declared = containerIn(textOf(resource.compression) ?? '') ?? containerIn(textOf(resource.format) ?? '');
  const [, jar, inJar] = /^jar:([^!]+)!\/?(.+)$/is.exec(written) ?? [];
  if (jar && inJar) return { path: jar, packing: { container: 'zip', member: inJar } };
  const [outer = '', fragment] = written.split(/#(.*)/s);
  const archive = containerIn(fileNameOf(outer)) ?? declared;
  // Frictionless names the member in a property of its own.
  const member = fragment ? decodePath(fragment.replace(/^path=/, '')) : textOf(resource.innerpath);
  if (member && archive && !isCompression(archive)) return { path: outer, packing: { container: archive, member } };
  const container = resource.compression === 'no' ? undefined : (containerIn(fileNameOf(written)) ?? declared);
  return container ? { path: written, packing: { container } } : { path: written };
}

/** One name for a format, from an extension, a media type or what people write for either. */
export function formatNamed(written: string | undefined): string | undefined {
  const plain = (written ?? '').toLowerCase().replace(/;.*/s, '').trim().replace(/^\./, '').replace(ENDING, '');
  const byMediatype = Object.keys(MEDIATYPES).find((format) => MEDIATYPES[format] === plain);
  const name = byMediatype ?? plain.replace(/^[a-z]+\/(?:x-)?/, '');
  return name === '' || name === 'octet-stream' || own(CONTAINERS, name) ? undefined : (own(SYNONYMS, name) ?? name);
}

/** The format of the wanted file: from `format`, else `mediatype`, else the extension. */
export function formatOf(resource: JsonObject, file: FileRef | undefined): string | undefined {
  const extension =
    file && formatNamed(extensionOf((file.packing?.member ?? fileNameOf(file.path)).replace(ENDING, '')));
  const byMediatype = formatNamed(textOf(resource.mediatype));
  // Servers call any text text/plain, and any CSV an Excel file.
  const isVague = byMediatype === 'txt' || byMediatype === 'xls' || mediatypeOf(byMediatype) === undefined;
  return formatNamed(textOf(resource.format)) ?? (isVague ? (extension ?? byMediatype) : byMediatype);
}

/** Extensions that name a server's program, or are part of an identifier. */
const NO_FORMAT = /^(?:php\d?|aspx?|ashx|axd|jsp|cgi|cfm|do|action|pl|py|exe|svc|\d+|(?=.*\d)\w{5,})$/;

/** What a download is, by its server's word, when the descriptor and the URL do not say. */
export function servedAs(
  declared: string | undefined,
  {
    location,
    finalUrl = location,
    fileName,
    mediatype,
  }: { location: string; finalUrl?: string; fileName?: string; mediatype?: string },
): { format?: string; packing?: Packing } | undefined {
  const isKnown = declared !== undefined && (declared !== extensionOf(location) || !NO_FORMAT.test(declared));
  if (isKnown || !isUrl(location)) return undefined;
  const ref = fileRefOf(fileName ?? fileNameOf(finalUrl), { format: mediatype?.replace(/^application\/(?:x-)?/, '') });
  const byName = formatOf({}, ref);
  const asked = formatNamed(/[?&](?:format|output|f|fmt|outputFormat)=([\w]+)/i.exec(location)?.[1]);
  const byType = formatNamed(mediatype);
  // Servers call any text text/plain or text/html, and any CSV an Excel file.
  const [sure, vague] = /^(?:txt|html|xls)$/.test(byType ?? '') ? [undefined, byType] : [byType, undefined];
  const candidates = [byName === 'txt' ? undefined : byName, sure, asked, byName, vague];
  return { format: candidates.find((format) => mediatypeOf(format) !== undefined), packing: ref.packing };
}
