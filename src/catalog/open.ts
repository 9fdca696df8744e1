import { dirname, join, posix, resolve } from 'node:path';
import { attempt, ReadError } from '../base/errors.ts';
import { isObject, type JsonObject, listOf, stringsOf, tryJson } from '../base/json.ts';
import { fileNameOf, isUrl, withoutSecrets } from '../base/links.ts';
import { quote } from '../base/text.ts';
import { type Parsed, parseDocument, SyntaxFault } from '../descriptor/parse.ts';
import type { Copy, Want } from '../source/copy.ts';
import { readHead, statOf } from '../source/disk.ts';
import { damageIn, decodeDetected } from '../source/encoding.ts';
import { impostorOf } from '../source/impostor.ts';
import { listPart } from '../source/part.ts';
import { assertSafe, resolveIn, type Scope } from '../source/paths.ts';
import type { Fetched } from '../source/remote.ts';
import { best, type Sources, ZIPPED_PACKAGE } from '../source/sources.ts';
import { withPlainDates } from './dates.ts';
import type { Entry, Row } from './entry.ts';
import { descriptorIn, packagesUnder } from './folder.ts';
import { bareNameUrl, DESCRIPTOR_NAMES, isBareName, locationOf, urlsToTry } from './identifier.ts';
import { listedIn } from './shapes.ts';
import { readSheet } from './sheet.ts';

export interface OpenPackage {
  kind: 'package';
  /** The descriptor's URL or path. */
  location: string;
  parsed: Parsed;
  scope: Scope;
  stale?: Copy['stale'];
}

export interface OpenCatalog {
  kind: 'catalog';
  location: string;
  entries: Entry[];
  notes: string[];
  /** The catalog's own descriptor, if it is a package. */
  descriptor?: JsonObject;
}

/** A JSON or YAML file, or a catalog. Today's is unfit if it is an error page or plainly broken JSON. */
export const DOCUMENT: Want = {
  kind: 'document',
  sizeLimit: 'maxDescriptorSize',
  async flaw(copy, limits) {
    const name = fileNameOf(copy.location);
    if (copy.oversize) return undefined;
    if (isSheet(name)) return copy.bytes === 0 ? 'is empty.' : impostorOf(readHead(copy.file).toString());
    const parsed = await attempt(() => parseDocument(readHead(copy.file, copy.bytes), name, limits));
    if (parsed instanceof ReadError) return `no longer parses: ${parsed.message}`;
    return parsed.slip
      ? `no longer parses: ${parsed.slip}`
      : typeof parsed.value === 'object' && parsed.value
        ? undefined
        : 'no longer holds a descriptor.';
  },
};

function isSheet(name: string): boolean {
  return /\.(?:csv|tsv|txt)$/i.test(name);
}

/** Finds what an entry points at, and tells a package from a catalog. */
export async function openEntry(entry: Entry, sources: Sources): Promise<OpenPackage | OpenCatalog> {
  if (entry.inline) {
    const parsed = { value: structuredClone(entry.inline), encoding: 'utf-8' };
    return {
      kind: 'package',
      location: `${entry.catalog}#${entry.url}`,
      parsed,
      scope: scopeOf(entry, entry.from, entry.from),
    };
  }
  const first = await attempt(() => openIdentifier(entry.url, entry, sources));
  const isSecondBest = first instanceof ReadError || (first.kind === 'package' && first.stale);
  if (!isSecondBest || !entry.url_optional) return unlessError(first);
  const second = await attempt(() => openIdentifier(entry.url_optional as string, entry, sources));
  if (!(second instanceof ReadError)) return second;
  if (first instanceof ReadError) first.message += ` Its url_optional failed too: ${second.message}`;
  return unlessError(first);
}

function unlessError<T>(result: T | ReadError): T {
  if (result instanceof ReadError) throw result;
  return result;
}

function trustFor(entry: Entry, location: string): Scope['trusted'] {
  if (Array.isArray(entry.confinedTo)) return entry.confinedTo;
  return isUrl(location) ? [new URL(location).origin] : 'any';
}

function located(identifier: string, entry: Entry): string {
  // A stranger's catalog on this disk stays in its folder, like any package.
  if (entry.confinedTo && !isUrl(locationOf(identifier, entry.from)))
    return resolveIn({ base: entry.from, trusted: 'any' }, identifier);
  return locationOf(identifier, entry.from);
}

function scopeOf(entry: Entry, asked: string, folder: string): Scope {
  const trusted = trustFor(entry, asked);
  if (entry.base === undefined) return { base: folder, trusted };
  const base = located(entry.base, entry);
  const alsoNamed =
    trusted === 'any' || entry.confinedTo || !isUrl(base) ? trusted : [...trusted, new URL(base).origin];
  return {
    base: isUrl(base) ? base.replace(/\/?$/, '/') : base,
    trusted: alsoNamed,
  };
}

async function openIdentifier(identifier: string, entry: Entry, sources: Sources): Promise<OpenPackage | OpenCatalog> {
  const location = located(identifier, entry);
  const coreUrls = isBareName(identifier) ? [`${bareNameUrl(identifier)}datapackage.json`] : [];
  if (isUrl(location)) return openFirst([...urlsToTry(location), ...coreUrls], identifier, entry, sources);
  sources.localFiles.add(location);
  const stats = statOf(location);
  if (!stats && coreUrls.length > 0) {
    const core = await attempt(() => openFirst(coreUrls, identifier, entry, sources));
    if (core instanceof ReadError)
      core.message = `There is no file or folder ${quote(identifier)}, so it was taken for the name of a core dataset. ${core.message}`;
    return unlessError(core);
  }
  if (!stats?.isDirectory()) return openFirst([location], identifier, entry, sources);
  const catalog = join(location, 'catalog.csv');
  const descriptor = descriptorIn(location);
  const describesPortal =
    descriptor !== undefined &&
    statOf(catalog) &&
    !('resources' in Object(tryJson(readHead(descriptor, 1_000_000).toString()) ?? { resources: [] }));
  const file = descriptor && !describesPortal ? descriptor : statOf(catalog) ? catalog : undefined;
  // The folder is a stranger's, so even its descriptor may not be a link to somewhere else.
  if (file)
    return openFirst([resolveIn({ base: location, trusted: 'any' }, fileNameOf(file))], identifier, entry, sources);
  const folders = packagesUnder(location);
  if (folders.length === 0)
    throw new ReadError(
      'missing',
      `The folder ${quote(identifier)} holds no ${DESCRIPTOR_NAMES[0]}, at any depth. Make one with "datashelf init".`,
    );
  const entries = folders.map((folder) => ({
    ...entry,
    name: undefined,
    base: undefined,
    url_optional: undefined,
    url: posix.join(identifier.replaceAll('\\', '/'), folder, isBareName(folder) && identifier === '.' ? '/' : ''),
  }));
  return { kind: 'catalog', location, entries, notes: [] };
}

/** Opens the first of `locations` that is there today, or else the first that has a last good copy. */
async function openFirst(
  locations: string[],
  identifier: string,
  entry: Entry,
  sources: Sources,
): Promise<OpenPackage | OpenCatalog> {
  const misses: { location: string; fetched: Fetched }[] = [];
  let isDown = false;
  for (const location of locations) {
    // Once the server has failed, more requests only cost time, unless they lead to a last good copy.
    if (isDown && !sources.remembers(location)) continue;
    const want = /\.zip$/i.test(fileNameOf(location)) ? ZIPPED_PACKAGE : DOCUMENT;
    const fetched = await sources.fetch(location, scopeOf(entry, location, '').trusted, want, identifier);
    const { current } = fetched;
    const isGuess = locations.length > 1;
    if (current instanceof ReadError) isDown ||= current.fault !== 'missing' && !/HTTP 40[03]/.test(current.message);
    else if (fetched.fallback || !isGuess || !isDecoy(current)) return interpret(best(fetched), entry, sources);
    misses.push({ location, fetched });
    if (isDown && fetched.fallback) break;
  }
  const { fetched } =
    misses.find((miss) => miss.fetched.fallback) ??
    misses.find(({ fetched: { current } }) => current instanceof ReadError && current.fault === 'failed') ??
    (misses[0] as (typeof misses)[number]);
  return interpret(best(fetched), entry, sources);
}

/** A guessed URL answered, but with a catch-all page or with the package.json of some software. */
function isDecoy(copy: Copy): boolean {
  const name = fileNameOf(copy.location);
  if (name === 'package.json') return !readHead(copy.file, copy.bytes).includes('"resources"');
  return impostorOf(readHead(copy.file).toString()) !== undefined;
}

async function interpret(copy: Copy, entry: Entry, sources: Sources): Promise<OpenPackage | OpenCatalog> {
  const { location, stale } = copy;
  if (readHead(copy.file, 4).toString('latin1') === 'PK\x03\x04' && !/\.(?:xlsx|ods|csv)$/i.test(location))
    return openZip(copy, entry, sources);
  const name = fileNameOf(location);
  const folder = isUrl(location) ? new URL('.', copy.finalUrl ?? location).href : dirname(location);
  const scope = scopeOf(entry, location, folder);
  const notes = stale ? [`${stale.reason} The catalog's last good copy, of ${stale.date}, was used.`] : [];
  const entriesOf = (rows: Row[], from: string, catalog: string, isPackage: boolean): Entry[] => {
    const isStrangers = entry.catalog !== undefined && (isPackage || isUrl(catalog));
    const confinedTo = isStrangers ? scope.trusted : entry.confinedTo;
    return withPlainDates(rows, fileNameOf(catalog), notes).map((row) => ({
      owner: entry.owner,
      ...row,
      from,
      catalog,
      confinedTo,
    }));
  };
  const sheetOf = async (file: Copy, from: string, isPackage: boolean): Promise<Entry[]> => {
    const { text, encoding, damagedLine } = await decodeDetected(sources.bytesOf(file));
    if (!encoding.startsWith('utf'))
      notes.push(
        `${fileNameOf(file.location)} is not in UTF-8, and was read as ${encoding}. Check its accented letters.`,
      );
    if (damagedLine) notes.push(damageIn(fileNameOf(file.location), damagedLine));
    const sheet = readSheet(
      text,
      fileNameOf(file.location),
      (cell) => !isUrl(from) && statOf(resolve(from, cell)) !== undefined,
    );
    notes.push(...sheet.notes);
    return entriesOf(sheet.rows, from, file.location, isPackage);
  };

  const isDocument =
    /\.(?:json|ya?ml)$/i.test(name) || /^\W{0,4}[[{]|^(?:resources|name):/m.test(readHead(copy.file).toString());
  if (isSheet(name) || !isDocument)
    return { kind: 'catalog', location, entries: await sheetOf(copy, folder, false), notes };
  const parsed = await attempt(() => parseDocument(sources.bytesOf(copy), name, sources.limits));
  if (parsed instanceof SyntaxFault) parsed.location = location;
  const { value } = unlessError(parsed);
  const listed = listedIn(value, name, withoutSecrets(entry.url));
  if (!listed) return { kind: 'package', location, parsed: unlessError(parsed), scope, stale };

  const descriptor = isObject(value) && 'resources' in value ? value : undefined;
  const entries = entriesOf(listed.rows, folder, location, descriptor !== undefined);
  for (const table of listed.tables) {
    entries.push(...entriesOf(listedIn(inlineRows(table.data), '', '')?.rows ?? [], folder, location, true));
    for (const path of stringsOf(table.path ?? table.url)) {
      const file = best(await sources.fetchIn(scope, path, DOCUMENT));
      entries.push(
        ...(await sheetOf(
          file,
          isUrl(file.location) ? new URL('.', file.finalUrl).href : dirname(file.location),
          true,
        )),
      );
    }
  }
  return { kind: 'catalog', location, entries, notes, descriptor };
}

/** Inline rows as objects, whichever way they were written. */
function inlineRows(data: unknown): unknown[] {
  const [header, ...rows] = listOf(data);
  return Array.isArray(header)
    ? rows.map((row) => Object.fromEntries(header.map((label, at) => [label, listOf(row)[at]])))
    : listOf(data);
}

async function openZip(copy: Copy, entry: Entry, sources: Sources): Promise<OpenPackage> {
  const members = await listPart({ ...copy, packing: { container: 'zip' } }, sources.limits);
  const rank = (member: string): number =>
    member.split('/').length * 10 + DESCRIPTOR_NAMES.indexOf(posix.basename(member));
  const [member] = members
    .filter((name) => DESCRIPTOR_NAMES.includes(posix.basename(name)))
    .sort((a, b) => rank(a) - rank(b));
  if (member === undefined)
    throw new ReadError(
      'missing',
      `The archive ${quote(fileNameOf(copy.location))} holds no datapackage.json. Zip the package's whole folder.`,
    );
  assertSafe(member, false);
  const scope = {
    base: posix.dirname(member),
    trusted: scopeOf(entry, copy.location, '').trusted,
    archive: copy.location,
  };
  const name = posix.basename(member);
  const parsed = await parseDocument(
    sources.bytesOf(best(await sources.fetchIn(scope, name, DOCUMENT))),
    name,
    sources.limits,
  );
  return { kind: 'package', location: copy.location, parsed, scope, stale: copy.stale };
}
