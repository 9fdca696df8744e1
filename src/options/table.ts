import { LIMITS, type LimitName } from '../base/limits.ts';

/** A link in the header. */
export interface NavigationLink {
  title: string;
  /** A URL, or a path from the portal's root such as `about/`. */
  path: string;
}

/** What every command that reads packages takes. Sizes are bytes, or text such as `"50MB"`; times are seconds. */
export interface ReadOptions extends Partial<Record<LimitName, number | string>> {
  cache?: string;
  offline?: boolean;
  preferCache?: boolean;
  cachePrivate?: boolean;
  /** Of harvested datasets, take the descriptions alone. */
  metadataOnly?: boolean;
  /** Take so many datasets from each harvested listing. */
  maxDatasets?: number;
  onlyHosts?: string[] | string;
  allowPrivate?: string[] | string;
  connections?: number;
  retries?: number;
  cacheDays?: number;
}

/** How the portal looks and reads. These may also stand under `"datashelf"` in the portal's own descriptor. */
export interface LookOptions {
  title?: string;
  description?: string;
  language?: string;
  content?: string;
  logo?: string;
  accent?: string;
  navigation?: NavigationLink[];
  css?: string[] | string;
  header?: string;
  footer?: string;
  /** Interface text to replace, or the path of a JSON file of it. */
  strings?: Record<string, string> | string;
  pageSize?: number;
  /** Keeps verdicts off lists and search results. */
  hideBadges?: boolean;
  /** Groups of words that mean the same, or the path of a text file with a group on each line. */
  synonyms?: string[][] | string;
  /** Keeps the values of tables out of search: of all packages, or of those with these slugs. */
  noValueSearch?: boolean;
  noValueSearchIn?: string[] | string;
}

export interface SiteOptions extends ReadOptions, LookOptions {
  /** A catalog, one package, or a folder to search; a path or a URL. */
  source?: string;
  out?: string;
  site?: string;
  portable?: boolean;
  mirror?: boolean;
  strict?: boolean;
  /** Record what has changed since the last build. */
  history?: boolean;
  /** Start a history from nothing if the last one cannot be had. */
  newHistory?: boolean;
  /** In a folder that has descriptors, publish the other files too. */
  loose?: boolean;
}

/** The options of the Astro integration. */
export interface IntegrationOptions extends SiteOptions {
  /** The folder of the site that the portal goes in, such as `data`. */
  prefix?: string;
}

export interface ValidateOptions extends ReadOptions {
  /** `K/N`: only the Kth of every N packages. */
  shard?: string;
  loose?: boolean;
}

export interface RegistryOptions extends ReadOptions {
  /** A built portal: its URL or folder. */
  registry?: string;
  /** The project's folder; by default the current one. */
  cwd?: string;
}

export type OptionKind =
  | 'flag'
  | 'text'
  | 'path'
  | 'place'
  | 'paths'
  | 'list'
  | 'count'
  | 'size'
  | 'seconds'
  | 'url'
  | 'colour'
  | 'language'
  | 'shard'
  | 'prefix'
  | 'links'
  | 'groups'
  | 'strings';

export interface OptionSpec {
  kind: OptionKind;
  /** What stands for its value in help. */
  value?: string;
  about: string;
}

const limits = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { unit, about }]) => [
    name,
    { kind: unit, value: { size: 'SIZE', count: 'N', seconds: 'SECONDS' }[unit], about },
  ]),
) as Record<LimitName, OptionSpec & { kind: 'size' | 'count' | 'seconds' }>;

/** Every option of every command, by its name in code. */
export const OPTIONS = {
  source: { kind: 'text', about: 'A catalog, one package, or a folder to search' },
  out: { kind: 'place', value: 'PATH', about: 'Where to write' },
  site: { kind: 'url', value: 'URL', about: 'The address at which the site will be published' },
  prefix: { kind: 'prefix', about: 'The folder of your Astro site that the portal goes in' },
  portable: { kind: 'flag', about: 'Write a site that works when opened from disk; implies --mirror' },
  mirror: { kind: 'flag', about: 'Copy remote data files into the site' },
  strict: { kind: 'flag', about: 'Exit with 1 if a package is invalid or unavailable' },
  history: { kind: 'flag', about: 'Record what has changed since the last build' },
  newHistory: { kind: 'flag', about: 'Start the history anew if the last one cannot be had' },
  loose: { kind: 'flag', about: 'In a folder that has descriptors, add the other files too' },
  title: { kind: 'text', value: 'TEXT', about: 'The title' },
  description: { kind: 'text', value: 'TEXT', about: 'One sentence about the portal' },
  language: { kind: 'language', value: 'TAG', about: "The portal's language, such as de or pt-BR" },
  content: { kind: 'path', value: 'DIR', about: 'The folder of Markdown pages (default: content, beside the catalog)' },
  logo: { kind: 'path', value: 'FILE', about: 'An image for the header' },
  accent: { kind: 'colour', value: 'HEX', about: 'The accent colour, such as "#0b7285"' },
  navigation: { kind: 'links', value: 'TITLE=PATH,…', about: 'The links in the header' },
  css: { kind: 'paths', value: 'FILE,…', about: 'Style sheets to add' },
  header: { kind: 'path', value: 'FILE', about: 'An .astro or .html file that replaces the header' },
  footer: { kind: 'path', value: 'FILE', about: 'An .astro or .html file that replaces the footer' },
  strings: { kind: 'strings', value: 'FILE', about: 'A JSON file of interface text to replace' },
  pageSize: { kind: 'count', value: 'N', about: 'Packages on each page of a list (default 30)' },
  hideBadges: { kind: 'flag', about: 'Keep verdicts off lists and search results' },
  synonyms: { kind: 'groups', value: 'FILE', about: 'Words that mean the same, a group a line' },
  noValueSearch: { kind: 'flag', about: 'Keep the values of tables out of search' },
  noValueSearchIn: { kind: 'list', value: 'A,B', about: 'The same for these packages' },
  to: { kind: 'text', value: 'FORMAT', about: 'sqlite, csv, jsonl, parquet or elasticsearch' },
  verbatim: { kind: 'flag', about: 'In CSV, leave text that looks like a formula as it is' },
  json: { kind: 'flag', about: 'Print the result as JSON' },
  shard: { kind: 'shard', value: 'K/N', about: 'Check only the Kth of every N packages' },
  port: { kind: 'count', value: 'N', about: 'The port to serve on (default 4321)' },
  registry: { kind: 'text', value: 'URL-OR-DIR', about: 'The portal to read from' },
  cwd: { kind: 'path', about: "The project's folder" },
  catalog: { kind: 'path', value: 'FILE', about: 'The catalog to edit (default catalog.csv)' },
  name: { kind: 'text', value: 'NAME', about: "The package's name" },
  owner: { kind: 'text', value: 'NAME', about: "The package's owner" },
  keywords: { kind: 'list', value: 'A,B', about: "The package's keywords" },
  force: { kind: 'flag', about: 'Overwrite what is there; for add, list even an invalid package' },
  dictionary: { kind: 'flag', about: 'Write a dictionary.csv to fill in, and no descriptor' },
  growing: { kind: 'flag', about: 'Leave out sizes and hashes, for data that keeps changing' },
  dryRun: { kind: 'flag', about: 'Print what would change, and change nothing' },
  save: { kind: 'flag', about: "Record the packages in the project's dataDependencies" },
  data: { kind: 'flag', about: 'Download the data files too' },
  cache: { kind: 'path', value: 'DIR', about: 'The cache folder (default .datashelf-cache)' },
  offline: { kind: 'flag', about: 'Make no network request; use local files and the cache' },
  preferCache: { kind: 'flag', about: 'Fetch only what the cache knows nothing of' },
  cachePrivate: { kind: 'flag', about: 'Under GitHub Actions, keep in the cache what a token opened' },
  metadataOnly: { kind: 'flag', about: 'Of harvested datasets, take the descriptions alone' },
  maxDatasets: { kind: 'count', value: 'N', about: 'Take so many datasets from each harvested site' },
  onlyHosts: { kind: 'list', value: 'A,B', about: 'Be offline for every host but these' },
  allowPrivate: { kind: 'list', value: 'A,B', about: 'Private hosts that remote packages may reach' },
  connections: { kind: 'count', value: 'N', about: 'Requests at once to one host (default 8)' },
  retries: { kind: 'count', value: 'N', about: 'Further tries after a passing fault (default 3)' },
  cacheDays: { kind: 'count', value: 'N', about: 'Days that an unused cache entry is kept (default 30)' },
  ...limits,
} as const satisfies Record<string, OptionSpec>;

export type OptionName = keyof typeof OPTIONS;

export const LIMIT_OPTIONS = Object.keys(LIMITS) as LimitName[];
export const READ_OPTIONS: OptionName[] = [
  'cache',
  'offline',
  'preferCache',
  'cachePrivate',
  'metadataOnly',
  'maxDatasets',
  'onlyHosts',
  'allowPrivate',
  'connections',
  'retries',
  'cacheDays',
  ...LIMIT_OPTIONS,
];
export const LOOK_OPTIONS: OptionName[] = [
  'title',
  'description',
  'language',
  'content',
  'logo',
  'accent',
  'navigation',
  'css',
  'header',
  'footer',
  'strings',
  'pageSize',
  'hideBadges',
  'synonyms',
  'noValueSearch',
  'noValueSearchIn',
];
export const SITE_OPTIONS: OptionName[] = [
  'source',
  'out',
  'site',
  'portable',
  'mirror',
  'strict',
  'history',
  'newHistory',
  'loose',
  ...LOOK_OPTIONS,
  ...READ_OPTIONS,
];
