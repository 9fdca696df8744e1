import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ReadError } from '../base/errors.ts';
import { fileNameOf, hasScheme, isUrl, withoutSecrets } from '../base/links.ts';
import { quote } from '../base/text.ts';

/** In order of preference. */
export const DESCRIPTOR_NAMES = ['datapackage.json', 'datapackage.yaml', 'datapackage.yml', 'package.json'];

/** The name has the extension of a descriptor, catalog or zipped package, and so is not a folder's. */
export function isFileName(location: string): boolean {
  return /\.(?:json|ya?ml|csv|tsv|txt|zip)$/i.test(fileNameOf(location));
}

/** A word such as `gdp`, which stands for a core dataset unless a folder has that name. */
export function isBareName(identifier: string): boolean {
  return /^[a-z0-9][\w-]*$/i.test(identifier);
}

export function bareNameUrl(name: string): string {
  return `https://datahub.io/core/${name}/`;
}

/** The URL or absolute path that an identifier stands for. A repository's page becomes its raw files. */
export function locationOf(identifier: string, from: string): string {
  const written = identifier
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
    url.hash = '';
    return rawUrlOf(url);
  }
  if (/^file:\/\/\/[^%]*(?:%(?!2f)[0-9a-f]{2}[^%]*)*$/i.test(written)) return fileURLToPath(written);
  if (hasScheme(written))
    throw new ReadError(
      'failed',
      `${quote(withoutSecrets(identifier))} cannot be fetched. Give an http(s) URL or a path.`,
    );
  // A catalog edited on Windows has backslashes.
  const path = written.replaceAll('\\', '/');
  return path.startsWith('~/') ? join(homedir(), path.slice(2)) : resolve(from, path);
}

function rawUrlOf(url: URL): string {
  const path = url.pathname.replace(/\/+$/, '');
  const asFolder = (raw: string): string => (isFileName(raw) ? raw : `${raw}/`);
  if (/^(?:www\.)?github\.com$/.test(url.hostname)) {
    const [, repository, rest = 'HEAD'] =
      /^(\/[^/]+\/[^/]+?)(?:\.git)?(?:\/(?:tree|blob|raw)\/(.+))?$/.exec(path) ?? [];
    return repository ? asFolder(`https://raw.githubusercontent.com${repository}/${rest}`) : url.href;
  }
  // Only GitLab has "/-/" in its paths, so this covers servers of one's own too.
  const [, project, rest] = /^(.+?)\/-\/(?:tree|blob)\/(.+)$/.exec(path) ?? [];
  if (project) return asFolder(`${url.origin}${project}/-/raw/${rest}`);
  const isProject =
    url.hostname === 'gitlab.com' &&
    /^(?:\/[^/]+){2,}$/.test(path) &&
    !/\/-\/|^\/api\//.test(path) &&
    !isFileName(path);
  return isProject ? `${url.origin}${path.replace(/\.git$/, '')}/-/raw/HEAD/` : url.href;
}

/** The URLs at which the descriptor or catalog of a remote location may be, likeliest first. */
export function urlsToTry(location: string): string[] {
  if (isFileName(location)) return [location];
  const url = new URL(location);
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
    .split(/[/\\#]/)
    .map((segment) => fileNameOf(`https://x/${segment}`));
  const telling = segments.filter(
    (segment) => !/^(?:|x|\.+|-|https?:|(?:data)?package\.\w+|HEAD|main|master|tree|blob|raw)$/i.test(segment),
  );
  return telling.at(-1)?.replace(/\.(?:json|ya?ml|zip|git)$/i, '') ?? 'package';
}

/** A descriptor's location and its folder's are one place. So are a repository's default branch and HEAD, most likely. */
export function placeOf(location: string): string {
  return withoutSecrets(location)
    .replace(/[/\\](?:(?:data)?package\.(?:json|ya?ml))?$/, '')
    .replace(/^(https:\/\/raw\.githubusercontent\.com\/[^/]+\/[^/]+\/)(?:main|master)(?=\/|$)/, '$1HEAD');
}
