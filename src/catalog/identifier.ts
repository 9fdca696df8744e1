import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, ReadError } from '../base/errors.ts';
import { fileNameOf, hasScheme, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote } from '../base/text.ts';
import { rawUrlOf } from '../source/hosts.ts';
import { hasLooseEnding } from './loose/file-kinds.ts';

/** In order of preference. */
export const DESCRIPTOR_NAMES = ['datapackage.json', 'datapackage.yaml', 'datapackage.yml', 'package.json'];

/** The name has the extension of a descriptor, catalog or data file, and so is not a folder's. */
export function isFileName(location: string): boolean {
  return /\.ya?ml$/i.test(fileNameOf(location)) || hasLooseEnding(location);
}

/** A descriptor, a catalog or a schema, which may hold secrets and private properties, and so is not copied as it is. */
export function isDescription(path: string, text: () => string): boolean {
  const name = fileNameOf(path).toLowerCase();
  if (/^(?:datapackage|catalog)\.(?:json|ya?ml|csv)$/.test(name)) return true;
  return (
    /\.(?:json|ya?ml)$/.test(name) && /\b(?:resources|fields)"?\s*:/.test(text()) && /[\s"]_\w+"?\s*:/.test(text())
  );
}

/** A word such as `gdp`, which stands for a core dataset unless a folder has that name. */
export function isBareName(identifier: string): boolean {
  return /^[a-z0-9][\w-]*$/i.test(identifier);
}

/** Where a core dataset's descriptor may be: on DataHub in its two layouts, or in its repository. */
export function coreDatasetUrls(name: string): string[] {
  const folders = [`https://datahub.io/core/${name}/_r/-/`, `https://raw.githubusercontent.com/datasets/${name}/HEAD/`];
  const inFolders = folders.flatMap((folder) =>
    ['json', 'yml', 'yaml'].map((ending) => `${folder}datapackage.${ending}`),
  );
  return [`https://datahub.io/core/${name}/datapackage.json`, ...inFolders];
}

/** A longer table with a `url` column is data, whatever its cells look like. */
const MOST_ROWS_GUESSED = 5000;

/** Most of these cells name packages, as against pages or people's sites. */
export function listsPackages(cells: string[]): boolean {
  const isPackage = (cell: string): boolean => {
    const url = isUrl(cell) ? URL.parse(cell) : null;
    if (!url) return !hasScheme(cell) && !/^www\.|\.(?:html?|php|com|org|net)$/i.test(cell);
    return /.\/$|(?:\.zip|(?:package|catalog)\.\w+)$/.test(url.pathname) || rawUrlOf(url) !== undefined;
  };
  return cells.length > 0 && cells.length <= MOST_ROWS_GUESSED && cells.filter(isPackage).length * 2 >= cells.length;
}

/** The URL or absolute path that an identifier stands for. A repository's page becomes its raw files. */
export function locationOf(identifier: string, from: string): string {
  const isDoi =
    /^(?:doi:\s*)?10\.\d{4,9}\/\S+$/i.test(identifier) && (isUrl(from) || !existsSync(resolve(from, identifier)));
  const written = (isDoi ? identifier.replace(/^(?:doi:\s*)?/i, 'https://doi.org/') : identifier)
    .replace(/^git@([\w.-]+):/, 'https://$1/')
    .replace(/^git(?:\+https)?:\/\//, 'https://')
    .replace(/^(?=(?:www\.)?(?:github|gitlab)\.com\/|raw\.githubusercontent\.com\/)/i, 'https://');
  if (isUrl(written) || isUrl(from)) {
    const url = URL.parse(written, isUrl(from) ? from : undefined);
    if (!url)
      throw new ReadError(
        'failed',
        `${quote(withoutSecrets(identifier))} is not a well-formed URL. Correct it in the catalog.`,
      );
    if (!isUrl(url.href))
      throw new ReadError(
        'unsafe',
        `${quote(identifier)} is not an http(s) URL, and a remote catalog may list nothing else.`,
      );
    return rawUrlOf(url) ?? url.href.replace(/#.*/s, '');
  }
  if (/^file:\/\/\//i.test(written)) return pathOfFileUrl(written);
  if (hasScheme(written))
    throw new ReadError(
      'failed',
      `${quote(withoutSecrets(identifier))} cannot be fetched. Give an http(s) URL or a path.`,
    );
  // A catalog edited on Windows has backslashes.
  const path = written.replaceAll('\\', '/');
  return path.startsWith('~/') ? join(homedir(), path.slice(2)) : resolve(from, path);
}

function pathOfFileUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (error) {
    throw new ReadError(
      'failed',
      `${quote(url)} is not the URL of a file (${messageOf(error)}). Write the path itself.`,
    );
  }
}

/** The URLs at which the descriptor or catalog of a remote location may be, likeliest first. */
export function urlsToTry(location: string): string[] {
  if (isFileName(location)) return [location];
  const url = new URL(location);
  const core = /^https:\/\/datahub\.io\/core\/([\w-]+)\/?$/.exec(location)?.[1];
  if (core) return coreDatasetUrls(core);
  const inside = [...DESCRIPTOR_NAMES, 'catalog.csv'].map(
    (name) => new URL(`${url.pathname.replace(/\/?$/, '/')}${name}${url.search}`.replace(/^\/+/, '/'), url).href,
  );
  if (url.search !== '') return [location, ...inside];
  return url.pathname.endsWith('/') ? inside : [...inside, location];
}

/** A name for a package that has none: the last telling part of its location. */
export function nameFrom(identifier: string): string {
  const segments = withoutSecrets(identifier)
    .replace(/\?.*/, '')
    .replace(/\/files\/(.+\.\w+)\/content$/, '/$1')
    .split(/[/\\#]/)
    .map((segment) => fileNameOf(`https://x/${segment}`));
  const telling = segments.filter(
    (segment) =>
      !/^(?:|x|\.+|-|https?:|(?:data)?package\.\w+|HEAD|main|master|tree|blob|raw|resolve|_r)$/i.test(segment),
  );
  return telling.at(-1)?.replace(/\.(?:json|ya?ml|zip|git)$/i, '') ?? 'package';
}

/** A descriptor's location and its folder's are one place. So are a repository's default branch and HEAD, most likely. */
export function placeOf(location: string): string {
  return withoutSecrets(location)
    .replace(/[/\\](?:(?:data)?package\.(?:json|ya?ml))?$/, '')
    .replace(/^(https:\/\/raw\.githubusercontent\.com\/[^/]+\/[^/]+\/)(?:main|master)(?=\/|$)/, '$1HEAD');
}
