import { resolve } from 'node:path';
import { fileNameOf, isUrl } from '../../base/links.ts';
import { counted, quote } from '../../base/text.ts';
import type { Copy } from '../../source/copy.ts';
import { statOf } from '../../source/disk.ts';
import { damageIn } from '../../source/encoding.ts';
import type { Sources } from '../../source/sources.ts';
import { isDocument } from '../document-check.ts';
import { gridTextOf } from '../grid.ts';
import { readSheet, type Sheet } from '../sheet.ts';
import { foldersOf, type SourceKind } from '../source.ts';

/** A catalog in CSV or a workbook, or a plain list. */
export const openSheet: SourceKind = async (source) => {
  const copy = await source.file();
  if (isDocument(copy)) return undefined;
  const { rows, notes } = await sheetIn(copy, source.sources);
  if (
    source.entry.catalog !== undefined &&
    source.entry.kind === undefined &&
    !/^catalog\./i.test(fileNameOf(copy.location))
  )
    notes.push(
      `${quote(source.identifier)} was read as a catalog of ${counted(rows.length, 'package')}. If it is data, put "data" in its row's "kind" column.`,
    );
  const entries = source.entriesOf(rows, copy, { isPackage: false, notes });
  return { kind: 'catalog', location: copy.location, entries, notes, stale: copy.stale };
};

export async function sheetIn(copy: Copy, sources: Sources): Promise<Sheet> {
  const name = fileNameOf(copy.location);
  const { base } = foldersOf(copy);
  const { text, encoding, damagedLine } = await gridTextOf(copy, sources);
  const sheet = readSheet(text, name, (cell) => !isUrl(base) && statOf(resolve(base, cell)) !== undefined);
  if (damagedLine) sheet.notes.unshift(damageIn(name, damagedLine));
  if (!encoding.startsWith('utf'))
    sheet.notes.unshift(`${name} is not in UTF-8, and was read as ${encoding}. Check its accented letters.`);
  return sheet;
}
