import { FindingLog } from '../../base/findings.ts';
import { compact, type JsonObject, textOf, unlessEmpty } from '../../base/json.ts';
import { extensionOf, fileNameOf, folderOfUrl, isUrl } from '../../base/links.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { Namer, slugify } from '../../base/slugs.ts';
import { compareText } from '../../base/text.ts';
import { HARVESTED } from '../../descriptor/harvested.ts';
import type { Copy } from '../../source/copy.ts';
import type { Scope } from '../../source/paths.ts';
import type { Entry } from '../entry.ts';
import type { OpenPackage } from '../open-package.ts';
import type { OpenCatalog } from '../opened.ts';
import type { Source } from '../source.ts';
import { trustAt } from '../trust.ts';
import type { Item, Listing } from './listing.ts';

export interface WrittenLink {
  title?: string;
  path: string;
}

export interface HarvestedFile {
  /** What to name it for, if not its title. */
  name?: string;
  /** Of files with one name, the first in this order keeps it, wherever the portal lists it. */
  seniority?: string;
  title?: string;
  description?: string;
  /** A URL, or a name among the dataset's `files`. */
  path: string;
  format?: string;
  bytes?: number;
  columns?: JsonObject[];
  downloads?: WrittenLink[];
}

/** What every kind of portal is turned into, on its way to a descriptor. */
export interface Dataset extends Pick<Scope, 'files' | 'stamps'> {
  /** The same whichever row leads to it. */
  identity: string;
  /** Its page on its portal. */
  page?: string;
  /** The descriptor's own properties. If they have `resources`, those stand. */
  properties: JsonObject;
  resources: HarvestedFile[];
  links: WrittenLink[];
  log?: FindingLog;
}

/** A person or an organisation as a descriptor has it; nothing without a name or a true address. */
export function contributor(
  name: unknown,
  role: string,
  more: { email?: unknown; path?: string; organization?: string } = {},
): JsonObject[] {
  const email = /^(?:mailto:)?([\w.+'-]+@[\w-]+(?:\.[\w-]+)+)$/.exec(textOf(more.email) ?? '')?.[1];
  const title = plain(name) ?? email;
  return title === undefined ? [] : [compact({ ...more, title, email, roles: [role] })];
}

/** Text, unless it is a template that the portal left unfilled. */
export function plain(value: unknown): string | undefined {
  const text = textOf(value);
  return text && !/^\{\{.*\}\}$/s.test(text) ? text : undefined;
}

/** An instant as the standard wants it. Portals leave out the zone, the time, or even the day. */
export function instantOf(value: unknown): string | undefined {
  const [, year, month = '01', day = '01'] =
    /^(\d{4})(?:-(\d\d))?(?:-(\d\d))?(?:$|[T /])/.exec(textOf(value) ?? '') ?? [];
  const instant = `${year}-${month}-${day}T00:00:00Z`;
  return year && new Date(instant).toJSON()?.startsWith(`${year}-${month}-${day}`) ? instant : undefined;
}

export function keywordsOf(words: unknown[]): string[] | undefined {
  return unlessEmpty([...new Set(words.flatMap((word) => plain(word) ?? []))]);
}

/** An absolute URL that a file can be fetched from. */
export function urlIn(value: unknown, base?: string): string | undefined {
  const written = plain(value)?.replace(/^(?=www\.)/, 'http://');
  const url =
    written === undefined
      ? null
      : URL.parse(written, base && isUrl(base) && written.startsWith('/') ? base : undefined);
  return url && /^(?:https?|ftps?):$/.test(url.protocol) ? url.href : undefined;
}

function resourcesOf(files: HarvestedFile[]): JsonObject[] {
  const titleOf = ({ title, path }: HarvestedFile): string => title ?? fileNameOf(withoutSecrets(path));
  const stemOf = (file: HarvestedFile): string => {
    const [named, { format }] = [titleOf(file), file];
    return extensionOf(named).toLowerCase() === format ? named.slice(0, -format.length - 1) : named;
  };
  const namer = new Namer();
  const bySeniority = files.toSorted((a, b) => compareText(a.seniority ?? a.path, b.seniority ?? b.path));
  const names = new Map(bySeniority.map((file) => [file, namer.take(slugify(file.name ?? stemOf(file), 'data'))]));
  return files.map((file) => {
    const { description, path, format, bytes, columns = [], downloads = [] } = file;
    return compact({
      name: names.get(file),
      title: titleOf(file) || undefined,
      description,
      path,
      format,
      [HARVESTED.bytes]: bytes && bytes > 0 ? bytes : undefined,
      [HARVESTED.columns]: unlessEmpty(columns),
      [HARVESTED.downloads]: unlessEmpty(downloads),
    });
  });
}

/** A dataset as an ordinary package. Its files may reach a private address only where the row does. */
export function packageOf(
  dataset: Dataset,
  name: string,
  { entry, location, sources }: Source,
  from: Pick<Copy, 'stale' | 'isRestricted'>,
): OpenPackage {
  const { identity, page, properties, resources, links, files, stamps, log = new FindingLog() } = dataset;
  const back = page ?? (isUrl(location) ? location : undefined);
  const value = compact({
    name,
    resources: resourcesOf(resources),
    ...compact(properties),
    [HARVESTED.origin]: back && { title: new URL(back).host, path: back },
    [HARVESTED.links]: unlessEmpty(links),
  });
  const base = isUrl(location) ? folderOfUrl(location) : entry.from;
  return {
    kind: 'package',
    location: identity,
    parsed: { value, encoding: 'utf-8' },
    scope: compact({
      base,
      trusted: trustAt(entry, location),
      files,
      stamps,
      isRestricted: from.isRestricted,
      withoutData: sources.rules.metadataOnly,
    }),
    stale: from.stale,
    made: { findings: log.findings },
  };
}

export interface Harvester {
  pageOf(item: Item): string | undefined;
  datasetOf(item: Item): Promise<Dataset>;
}

/** A listing as a catalog. What the row says of all its datasets is handed down, and its name starts theirs. */
export function catalogOf(
  { items, stale, notes, isRestricted }: Listing,
  { pageOf, datasetOf }: Harvester,
  source: Source,
): OpenCatalog {
  const { location, identifier } = source;
  const { owner, keywords, license, contact, value_search, from, name: prefix } = source.entry;
  const pages = Map.groupBy(items, pageOf);
  const entries = items.map((item): Entry => {
    const page = pageOf(item);
    const name = prefix ? `${prefix}-${item.name}` : item.name;
    return compact({
      url: page && pages.get(page)?.length === 1 ? page : `${withoutSecrets(identifier)}#${item.id}`,
      name,
      owner,
      keywords,
      license,
      contact,
      value_search,
      from,
      catalog: location,
      open: async () => packageOf(await datasetOf(item), item.name, source, { isRestricted }),
    });
  });
  if (items.length === 0 && source.entry.catalog === undefined)
    notes.push(`${withoutSecrets(identifier)} lists no dataset.`);
  return { kind: 'catalog', location, entries, stale, notes };
}
