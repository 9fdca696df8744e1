import { basename, join, posix } from 'node:path';
import { attempt, ReadError } from '../../base/errors.ts';
import { compact, isObject, listOf, stringsOf, textOf } from '../../base/json.ts';
import { counted, quote } from '../../base/text.ts';
import type { Entry } from '../entry.ts';
import { mainFileIn, portalDescriptorIn } from '../find.ts';
import { packagesUnder } from '../folder.ts';
import { isBareName } from '../identifier.ts';
import { type LooseListing, listLoose } from '../loose/listing.ts';
import { dictionariesIn, dictionaryAt, readmeOf, strayRows } from '../loose/package.ts';
import type { OpenCatalog } from '../opened.ts';
import type { Source, SourceKind } from '../source.ts';

/** A folder on this disk that holds several packages: those with descriptors, or else its subfolders and files. */
export const openFolder: SourceKind = async (source) => {
  const { location, entry, stats, sources } = source;
  if (!stats?.isDirectory() || entry.kind === 'data') return undefined;
  const main = mainFileIn(location);
  if (main && !entry.withLoose) return undefined;
  const packages = main ? [] : packagesUnder(location);
  const isRow = entry.catalog !== undefined && entry.kind !== 'catalog';
  if (isRow && packages.length === 0) return undefined;
  const described = packages.map((path) => entryFor(path, source));
  if (isRow) return { kind: 'catalog', location, entries: described, notes: [] };

  const listing = listLoose(location, [sources.cache.folder, ...(await spokenFor(main, source))]);
  const published = listing.files.filter(({ kind }) => kind !== 'readme' && kind !== 'dictionary');
  // A row that calls a folder a catalog means all its subfolders.
  if (packages.length > 0 && !entry.withLoose && entry.kind !== 'catalog') {
    const note = `${counted(published.length, 'file')} outside the packages, such as ${quote(published[0]?.path)}, ${published.length > 1 ? 'are' : 'is'} not published. --loose adds the rest.`;
    return { kind: 'catalog', location, entries: described, notes: published.length > 0 ? [note] : [] };
  }
  const tops = [...new Set(published.map(({ path }) => path.replace(/\/.*/s, '')))];
  const loose = tops.map((path): Entry => ({ ...entryFor(path, source), kind: 'data', looseRoot: location }));
  const own = main ? [basename(main), ...listing.packages].map((path) => entryFor(path, source)) : described;
  if (own.length + loose.length === 0)
    throw new ReadError(
      'missing',
      `The folder ${quote(source.identifier)} holds no datapackage.json, and no data file or document, at any depth.`,
    );
  return { kind: 'catalog', location, entries: [...own, ...loose], ...(await aboutFolder(listing, tops, source)) };
};

/** The row for something in a folder. What describes one package is not handed down; a licence or an owner is. */
function entryFor(path: string, { identifier, entry }: Source): Entry {
  const { name, base, url_optional, title, description, kind, withLoose, ...shared } = entry;
  const url = posix.join(identifier.replaceAll('\\', '/'), path);
  // Such a name alone would be taken for a core dataset, a URL or a home folder.
  if (identifier === '.' && isBareName(path)) return { ...shared, url: `${url}/` };
  return { ...shared, url: url === path && /^~|:|^(?:www\.)?git/.test(path) ? `./${url}` : url };
}

/** The paths in a folder that its own descriptor or catalog accounts for. */
async function spokenFor(main: string | undefined, source: Source): Promise<string[]> {
  const portal = portalDescriptorIn(source.location);
  const document = main && /\.(?:json|ya?ml)$/.test(main) ? await attempt(() => source.document()) : undefined;
  const value = document instanceof ReadError ? undefined : document?.value;
  const resources = listOf(isObject(value) ? value.resources : undefined).filter(isObject);
  const paths = [
    ...resources.flatMap(({ path, url, schema, dialect }) => [path, url, schema, dialect].flatMap(stringsOf)),
    ...(portal || (main && !document) ? ['content', textOf(portal?.image) ?? 'content'] : []),
  ];
  return [...(main ? [main] : []), ...paths.map((path) => join(source.location, path.replace(/#.*/, '')))];
}

async function aboutFolder(
  { files, leftOut }: LooseListing,
  tops: string[],
  { location, sources }: Source,
): Promise<Pick<OpenCatalog, 'descriptor' | 'notes' | 'leftOut'>> {
  const notes: string[] = [];
  for (const file of dictionariesIn(location)) {
    const read = await attempt(() => dictionaryAt(file, location, sources));
    notes.push(
      ...(read instanceof ReadError ? [read.message] : [...read.notes, ...strayRows(read.rows, location, files)]),
    );
  }
  const scope = { base: location, trusted: 'any' as const };
  const readme = await readmeOf({ files: files.filter(({ path }) => !path.includes('/')), scope }, sources);
  const alone = files.filter(({ path }) => path.includes('/') && !tops.includes(path.replace(/\/.*/s, '')));
  return {
    descriptor: compact({ title: basename(location).normalize('NFC'), readme }),
    notes,
    leftOut: [...leftOut, ...alone.map(({ path }) => ({ path, reason: 'in a folder with no data' }))],
  };
}
