import { readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { isObject, type JsonObject, own, textOf } from '../base/json.ts';
import { flagOf } from '../base/limits.ts';
import { fileNameOf, hasScheme, isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { quote, suggestion } from '../base/text.ts';
import { DOCUMENT } from '../catalog/document-check.ts';
import { catalogIn, defaultCatalog, portalDescriptorIn } from '../catalog/find.ts';
import { DESCRIPTOR_NAMES, locationOf } from '../catalog/identifier.ts';
import { warnOfMisspelt } from '../descriptor/misspelt.ts';
import { readObject } from '../descriptor/own-file.ts';
import { parseDocument } from '../descriptor/parse.ts';
import { Place } from '../descriptor/place.ts';
import { STRINGS } from '../language/strings.ts';
import { type CheckedOptions, cachePlaceOf, checkOptions } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import { LOOK_OPTIONS } from '../options/table.ts';
import type { CachePlace } from '../source/cache.ts';
import { statOf } from '../source/disk.ts';
import { decodeDetected } from '../source/encoding.ts';
import { usableCopy } from '../source/sources.ts';

const CATALOG_FILE = /\.(?:csv|tsv|txt)$|^catalog.*\.(?:json|ya?ml|xlsx?|ods)$/i;

/** A build's options, with what the portal's own descriptor adds to them. */
export interface SiteSettings {
  options: CheckedOptions;
  source: string;
  /** Relative sources start here. */
  folder: string;
  cachePlace: CachePlace;
  /** Where the last build put the portal. */
  portalFolder: string;
  /** It is served by `dev`, and replaces no site. */
  isPreview?: boolean;
  /** The datapackage.json beside the catalog. */
  descriptor?: JsonObject;
  strings: Record<string, string>;
  synonyms: string[][];
  /** The owner's files that the site is made from besides the catalog, or would be if they were there. */
  ownFiles: string[];
  /** The path may be a page or file of the owner's in the site, which no build of ours knows of. */
  isOwners(path: string): boolean;
}

/** Reads the portal's own descriptor, and checks that the files which options name are there. */
export async function siteSettingsOf(
  given: CheckedOptions,
  folder: string,
  log: Log,
  isInAstroSite = false,
): Promise<SiteSettings> {
  const source = given.source ?? defaultCatalog(folder);
  const home = await homeOf(resolve(folder, source));
  const file =
    home &&
    DESCRIPTOR_NAMES.slice(0, -1)
      .map((name) => join(home, name))
      .find((path) => statOf(path));
  const descriptor = file ? await readObject(file) : undefined;
  const slips = new Place(new FindingLog());
  warnOfMisspelt(descriptor ?? {}, 'package', slips);
  for (const { message } of slips.log.findings.list) log.warn(`The portal's ${basename(file ?? '')}: ${message}`);
  const remote =
    isUrl(source) && CATALOG_FILE.test(fileNameOf(source)) ? await descriptorBeside(source, given, folder) : undefined;
  const image = textOf(descriptor?.image);
  if (image && hasScheme(image) && !given.logo)
    log.warn(
      `The portal's image ${quote(image)} is not shown, since pages load nothing from elsewhere. Put the file beside the catalog, and give its path.`,
    );
  const defaults = home
    ? {
        content: statOf(join(home, 'content')) && join(home, 'content'),
        logo: image && !hasScheme(image) ? resolve(home, image) : undefined,
      }
    : {};
  const declared = checkOptions(descriptor?.datashelf ?? {}, LOOK_OPTIONS, {
    folder: home,
    label: (name) => `"datashelf.${name}" in ${basename(file ?? '')}`,
  });
  const options: CheckedOptions = { ...defaults, ...declared, ...given };

  const named = (['content', 'logo', 'css', 'header', 'footer', 'strings', 'synonyms'] as const).flatMap((name) =>
    [options[name]].flat().flatMap((path) => (typeof path === 'string' ? [[name, path] as const] : [])),
  );
  for (const [name, path] of named) {
    const stats = statOf(path);
    if (name === 'content' ? !stats?.isDirectory() : !stats?.isFile())
      throw new UsageError(
        `The ${name === 'content' ? 'folder' : 'file'} for ${flagOf(name)}, ${path}, does not exist. Correct the path${given[name] || !file ? '' : ` in ${basename(file)}`}.`,
      );
    if ((name === 'header' || name === 'footer') && !/\.(?:astro|html)$/.test(path))
      throw new UsageError(`The ${name} must be an .astro or .html file, not ${quote(basename(path))}.`);
  }
  const strings = checkStrings(
    typeof options.strings === 'string' ? await readObject(options.strings) : (options.strings ?? {}),
  );
  const usual = home ? [...DESCRIPTOR_NAMES.slice(0, -1), 'content'].map((name) => join(home, name)) : [];
  return {
    options,
    source,
    folder,
    cachePlace: cachePlaceOf(options, folder),
    portalFolder: options.out ?? resolve(folder, 'dist'),
    descriptor: descriptor ?? remote,
    strings,
    synonyms: typeof options.synonyms === 'string' ? await readGroups(options.synonyms) : (options.synonyms ?? []),
    isOwners: (path) => isInAstroSite || statOf(join(options.out ?? resolve(folder, 'dist'), path)) !== undefined,
    ownFiles: [...new Set([...usual, ...named.map(([, path]) => path)])],
  };
}

/** The folder of the owner's catalog. A package's folder is a stranger's, and must not set up the portal. */
async function homeOf(path: string): Promise<string | undefined> {
  const stats = await attempt(() => statOf(path));
  if (!stats || stats instanceof ReadError) return undefined;
  if (stats.isDirectory()) return catalogIn(path) || portalDescriptorIn(path) ? path : undefined;
  return CATALOG_FILE.test(basename(path)) ? dirname(path) : undefined;
}

/** A remote catalog's own descriptor, if it has one. It gives the portal's words, but never names a file to use. */
async function descriptorBeside(
  catalog: string,
  options: CheckedOptions,
  folder: string,
): Promise<JsonObject | undefined> {
  const sources = openSources(options, folder);
  const parsed = await attempt(async () => {
    const url = new URL('datapackage.json', locationOf(catalog, folder));
    return parseDocument(
      sources.bytesOf(usableCopy(await sources.fetch(url.href, [url.origin], DOCUMENT))),
      'datapackage.json',
      sources.limits,
    );
  }).finally(() => sources.close());
  return parsed instanceof ReadError || !isObject(parsed.value) ? undefined : parsed.value;
}

async function readGroups(file: string): Promise<string[][]> {
  const { text } = await decodeDetected(readFileSync(file));
  const lines = text.split(/[\r\n]+/).filter((line) => !line.startsWith('#'));
  return lines
    .map((line) =>
      line
        .split(/[,;\t=]/)
        .map((word) => word.trim())
        .filter(Boolean),
    )
    .filter(({ length }) => length > 1);
}

function checkStrings(strings: JsonObject): Record<string, string> {
  for (const [key, text] of Object.entries(strings)) {
    if (own(STRINGS, key) === undefined)
      throw new UsageError(
        `There is no interface text ${quote(key)}.${suggestion(key, Object.keys(STRINGS)) || ' "datashelf strings" prints them all.'}`,
      );
    if (typeof text !== 'string')
      throw new UsageError(`The interface text ${quote(key)} must be text, not ${quote(text)}.`);
  }
  return strings as Record<string, string>;
}
