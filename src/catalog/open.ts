import { attempt, ReadError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import type { Sources } from '../source/sources.ts';
import type { Entry } from './entry.ts';
import { openArchive } from './kinds/archive.ts';
import { openCkan } from './kinds/ckan.ts';
import { openDcat } from './kinds/dcat.ts';
import { openDocument } from './kinds/document.ts';
import { openDoi } from './kinds/doi.ts';
import { openFolder } from './kinds/folder.ts';
import { openInline } from './kinds/inline.ts';
import { openInvenio } from './kinds/invenio.ts';
import { openLooseFile, openLooseFolder } from './kinds/loose.ts';
import { openSheet } from './kinds/sheet.ts';
import type { Opened } from './opened.ts';
import { Source, type SourceKind } from './source.ts';

/** Every kind of source, in the order in which they are asked. What none of them takes is a JSON or YAML document. */
const KINDS: SourceKind[] = [
  openFolder,
  openLooseFolder,
  openDoi,
  openCkan,
  openInvenio,
  openDcat,
  openLooseFile,
  openArchive,
  openSheet,
];

async function openSource(source: Source): Promise<Opened> {
  for (const open of KINDS) {
    const opened = await open(source, openSource);
    if (opened) return opened;
  }
  return openDocument(source);
}

/** Finds what an entry points at, and tells a package from a catalog. */
export async function openEntry(entry: Entry, sources: Sources): Promise<Opened> {
  if (entry.open) return entry.open();
  if (entry.inline) return openInline(entry.inline, entry);
  const tryAt = (identifier: string, from: string): Promise<Opened | ReadError> =>
    attempt(() => openSource(new Source(identifier, { ...entry, from }, sources)));
  const isFresh = (outcome: Opened | ReadError): outcome is Opened => !(outcome instanceof ReadError) && !outcome.stale;

  const first = await tryAt(entry.url, entry.from);
  if (isFresh(first)) return first;
  const moved = entry.movedFrom && !isUrl(entry.url) ? await tryAt(entry.url, entry.movedFrom) : first;
  if (isFresh(moved)) return moved;
  const optional = entry.url_optional ? await tryAt(entry.url_optional, entry.from) : undefined;
  if (optional && isFresh(optional)) return optional;
  for (const stale of [first, moved, optional]) if (stale && !(stale instanceof ReadError)) return stale;
  if (first instanceof ReadError && optional instanceof ReadError)
    first.message += ` Its url_optional failed too: ${optional.message}`;
  throw first;
}
