import { attempt, ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, listOf, stringsOf } from '../../base/json.ts';
import { fileNameOf } from '../../base/links.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { counted, quote } from '../../base/text.ts';
import { dropToStringKeys } from '../../descriptor/tidy.ts';
import type { Copy } from '../../source/copy.ts';
import { usableCopy } from '../../source/sources.ts';
import { DOCUMENT } from '../document-check.ts';
import type { Entry } from '../entry.ts';
import { listsPackages } from '../identifier.ts';
import type { OpenPackage } from '../open-package.ts';
import type { OpenCatalog, Opened } from '../opened.ts';
import { type Listed, listedIn } from '../shapes.ts';
import type { Source } from '../source.ts';
import { sheetIn } from './sheet.ts';

/** A JSON or YAML file: a descriptor, or a catalog in one of its shapes. */
export async function openDocument(source: Source): Promise<Opened> {
  const [copy, parsed] = [await source.file(), await source.document()];
  const { entry } = source;
  const { value } = parsed;
  dropToStringKeys(value);
  const asPackage: OpenPackage = {
    kind: 'package',
    location: copy.location,
    parsed,
    scope: source.scopeOf(copy),
    stale: copy.stale,
  };
  const listed =
    entry.kind === 'data'
      ? undefined
      : listedIn(value, fileNameOf(copy.location), withoutSecrets(entry.url), entry.kind === 'catalog');
  if (!listed) return asPackage;
  const descriptor = isObject(value) && 'resources' in value ? value : undefined;
  const catalog = await attempt(() => catalogOf(listed, descriptor, copy, source));
  const shown = quote(entry.url);
  const isPlausible =
    !(catalog instanceof ReadError) && (!listed.isGuess || listsPackages(catalog.entries.map(({ url }) => url)));
  if (listed.isGuess && !isPlausible)
    return {
      ...asPackage,
      notes: [
        `${shown} has the columns of a catalog, but was read as data. If it lists packages, put "catalog" in its row's "kind" column.`,
      ],
    };
  if (catalog instanceof ReadError) throw catalog;
  if (descriptor && entry.kind === undefined && (entry.catalog !== undefined || listed.isGuess))
    catalog.notes.unshift(
      `${shown} was read as a catalog of ${counted(catalog.entries.length, 'package')}, and has no page of its own. If it is data, put "data" in its row's "kind" column.`,
    );
  return catalog;
}

async function catalogOf(
  listed: Listed,
  descriptor: JsonObject | undefined,
  copy: Copy,
  source: Source,
): Promise<OpenCatalog> {
  const notes: string[] = [];
  const parts: Entry[][] = [source.entriesOf(listed.rows, copy, { isPackage: descriptor !== undefined, notes })];
  let { stale } = copy;
  for (const table of listed.tables) {
    parts.push(
      source.entriesOf(listedIn(inlineRows(table.data), '', '')?.rows ?? [], copy, { isPackage: true, notes }),
    );
    for (const path of stringsOf(table.path ?? table.url)) {
      const file = usableCopy(await source.sources.fetchIn(source.scopeOf(copy), path, DOCUMENT));
      const sheet = await sheetIn(file, source.sources);
      for (const note of sheet.notes) notes.push(note);
      parts.push(source.entriesOf(sheet.rows, file, { isPackage: true, notes }));
      stale ??= file.stale;
    }
  }
  return { kind: 'catalog', location: copy.location, entries: parts.flat(), notes, descriptor, stale };
}

/** Inline rows as objects, whichever way they were written. */
function inlineRows(data: unknown): unknown[] {
  const [header, ...rows] = listOf(data);
  if (!Array.isArray(header)) return listOf(data);
  return rows.map((row) =>
    Object.fromEntries(header.map((label, at) => [typeof label === 'string' ? label : '', listOf(row)[at]])),
  );
}
