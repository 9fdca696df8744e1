import { resolve } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { isObject, own } from '../base/json.ts';
import { DEFAULT_LIMITS, type Limits } from '../base/limits.ts';
import { isUrl } from '../base/links.ts';
import { quote, suggestion } from '../base/text.ts';
import { type CachePlace, cachePlace } from '../source/cache.ts';
import type { NetworkRules } from '../source/network-rules.ts';
import {
  LIMIT_OPTIONS,
  type NavigationLink,
  OPTIONS,
  type OptionKind,
  type OptionName,
  READ_OPTIONS,
} from './table.ts';

interface KindTypes {
  flag: boolean;
  text: string;
  path: string;
  place: string;
  paths: string[];
  list: string[];
  count: number;
  size: number;
  seconds: number;
  url: string;
  colour: string;
  language: string;
  shard: string;
  prefix: string;
  links: NavigationLink[];
  groups: string[][] | string;
  strings: Record<string, string> | string;
}

/** Options after checking: of the right types, with absolute paths. Checking them again changes nothing. */
export type CheckedOptions = { [Name in OptionName]?: KindTypes[(typeof OPTIONS)[Name]['kind']] };

const MAY_BE_ZERO = new Set<string>([
  'retries',
  'port',
  'maxRedirects',
  'maxYamlAliases',
  'maxMirrorSize',
  'maxExplorerSize',
]);
const SIZE_UNITS: Record<string, number> = {
  '': 1,
  k: 1e3,
  m: 1e6,
  g: 1e9,
  t: 1e12,
  ki: 2 ** 10,
  mi: 2 ** 20,
  gi: 2 ** 30,
};

const text = (value: unknown): string | undefined =>
  typeof value === 'string' && value.trim() !== '' ? value : undefined;
const matching =
  (pattern: RegExp) =>
  (value: unknown): string | undefined =>
    pattern.test(text(value) ?? '') ? text(value) : undefined;
const amount = (value: unknown): number | undefined =>
  /^\d+(?:\.\d+)?$/.test(String(value)) && typeof value !== 'object' ? Number(value) : undefined;
const list = (value: unknown): string[] | undefined => {
  const items = typeof value === 'string' ? value.split(',') : value;
  return Array.isArray(items) && items.every((item) => typeof item === 'string')
    ? items.map((item) => item.trim()).filter(Boolean)
    : undefined;
};

/** For each kind: what it expects, and how to read it. A reader gives nothing for a wrong value. */
const KINDS: {
  [Kind in OptionKind]: [expected: string, read: (value: unknown, folder: string) => KindTypes[Kind] | undefined];
} = {
  flag: ['true or false', (value) => (typeof value === 'boolean' ? value : undefined)],
  text: ['text', text],
  path: ['a path', (value, folder) => text(value) && resolve(folder, value as string)],
  place: [
    'a path',
    (value, folder) => (isUrl(String(value)) ? text(value) : text(value) && resolve(folder, String(value))),
  ],
  paths: ['a list of paths', (value, folder) => list(value)?.map((path) => resolve(folder, path))],
  list: ['a list of words', list],
  count: ['a whole number', (value) => (Number.isInteger(amount(value)) ? amount(value) : undefined)],
  seconds: ['a number of seconds', (value) => ((amount(value) ?? 0) <= 1_000_000 ? amount(value) : undefined)],
  size: [
    'a size, such as 500MB',
    (value) => {
      const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*?)b?$/.exec(String(value).toLowerCase()) ?? [];
      const factor = own(SIZE_UNITS, unit);
      return number && factor ? Math.round(Number(number) * factor) : undefined;
    },
  ],
  url: [
    'a full URL, such as https://example.org/data/',
    (value) => {
      const url = isUrl(String(value)) ? URL.parse(String(value)) : null;
      return url ? url.origin + url.pathname.replace(/\/*$/, '/') : undefined;
    },
  ],
  colour: ['a colour in hex, such as "#0b7285"', matching(/^#(?:[0-9a-f]{3}){1,2}$/i)],
  language: ['a language tag, such as de or pt-BR', matching(/^[a-z]{2,3}(?:-[a-z]{4})?(?:-(?:[a-z]{2}|\d{3}))?$/i)],
  shard: [
    'K/N with K from 1 to N, such as 2/4',
    (value) => {
      const [, index, count] = /^(\d+)\/(\d+)$/.exec(String(value)) ?? [];
      return Number(index) >= 1 && Number(index) <= Number(count) ? String(value) : undefined;
    },
  ],
  prefix: [
    'a folder name, such as "data"',
    (value) =>
      typeof value === 'string' && /^\/?(?:[\w-][\w.-]*(?:\/|$))*$/.test(value)
        ? value.replace(/^\/|\/$/g, '')
        : undefined,
  ],
  links: [
    'a list of links, each with a title and a path',
    (value) => {
      const links =
        typeof value === 'string'
          ? list(value)
              ?.map((pair) => pair.split(/=(.*)/s))
              .map(([title, path]) => ({ title, path }))
          : value;
      return Array.isArray(links) &&
        links.every((link) => isObject(link) && text(link.title) && typeof link.path === 'string')
        ? links
        : undefined;
    },
  ],
  groups: [
    'the path of a text file, or lists of words, such as [["bike", "bicycle"]]',
    (value, folder) => {
      if (!Array.isArray(value)) return typeof value === 'string' ? resolve(folder, value) : undefined;
      const groups = value.map(list);
      return groups.every((group) => group !== undefined) ? groups : undefined;
    },
  ],
  strings: [
    'the path of a JSON file, or an object of texts',
    (value, folder) =>
      isObject(value) ? (value as Record<string, string>) : text(value) && resolve(folder, value as string),
  ],
};

export interface CheckContext {
  /** Relative paths start here. */
  folder?: string;
  /** An option's name as the user wrote it. */
  label?: (name: string) => string;
}

/** Turns what a user passed into typed options, or says what is wrong with it. */
export function checkOptions(
  options: unknown,
  allowed: readonly OptionName[],
  context: CheckContext = {},
): CheckedOptions {
  const { folder = process.cwd(), label = (name: string) => `The option "${name}"` } = context;
  if (!isObject(options))
    throw new UsageError(`The options must be an object, such as { source: "catalog.csv" }, not ${quote(options)}.`);
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!allowed.includes(name as OptionName)) {
      throw new UsageError(
        `${label(name)} is not known.${suggestion(name, allowed) || ` The options are: ${allowed.filter((each) => !each.startsWith('max')).join(', ')}, and the limits.`}`,
      );
    }
    const [expected, read] = KINDS[OPTIONS[name as OptionName].kind];
    checked[name] = read(value, folder);
    if (checked[name] === undefined) throw new UsageError(`${label(name)} must be ${expected}, not ${quote(value)}.`);
    if (name === 'out' && isUrl(String(value)) && !allowed.includes('to'))
      throw new UsageError(`${label(name)} must be a path, not a URL.`);
    if (checked[name] === 0 && !MAY_BE_ZERO.has(name)) throw new UsageError(`${label(name)} must be above 0.`);
  }
  return checked;
}

export function cachePlaceOf(options: CheckedOptions, folder = process.cwd()): CachePlace {
  return cachePlace(options.cache ?? resolve(folder, '.datashelf-cache'), options.cachePrivate ?? false);
}

/** The network options and limits, with their defaults. */
export function networkRulesOf(options: CheckedOptions): NetworkRules {
  const { offline = false, onlyHosts, allowPrivate = [], connections = 8, retries = 3 } = options;
  const limits = Object.fromEntries(
    LIMIT_OPTIONS.map((name) => [name, options[name] ?? DEFAULT_LIMITS[name]]),
  ) as Limits;
  const { preferCache, metadataOnly, maxDatasets } = options;
  return { offline, preferCache, metadataOnly, maxDatasets, onlyHosts, allowPrivate, connections, retries, limits };
}

/** Checks a command's `own` options and those for reading. Its paths start from `cwd`. */
export function checkCommandOptions(options: { cwd?: string }, ...own: OptionName[]): CheckedOptions {
  const allowed: OptionName[] = ['cwd', ...own, ...READ_OPTIONS];
  return checkOptions(options, allowed, { folder: checkOptions(options, allowed).cwd });
}
