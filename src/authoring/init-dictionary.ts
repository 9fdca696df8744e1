import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { csvLine } from '../base/markup.ts';
import { mainFileIn } from '../catalog/find.ts';
import { DICTIONARY_COLUMNS, type DictionaryColumn, isAbout } from '../catalog/loose/dictionary.ts';
import { describeLoose, dictionariesIn, dictionaryAt } from '../catalog/loose/package.ts';
import { fieldsOfTable, rowFor } from '../catalog/loose/schema.ts';
import type { CheckedOptions } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import { statOf } from '../source/disk.ts';
import type { Initialised } from './init.ts';
import { filesToDescribe } from './init-files.ts';
import { openText, replaceFile } from './text-file.ts';

type Cells = Partial<Record<DictionaryColumn, string>>;

/** Writes a dictionary.csv with a row for each file and column, as inferred. Rows that it has already stay as they are. */
export async function initDictionary(inputs: string[], options: CheckedOptions, log: Log): Promise<Initialised> {
  const folder = options.cwd ?? process.cwd();
  const [file = join(folder, 'dictionary.csv')] = dictionariesIn(folder);
  if (!file.endsWith('.csv'))
    throw new UsageError(
      'This folder has a dictionary.xlsx, which datashelf does not edit. Add rows to it by hand, or save it as CSV.',
    );
  if (/\.(?:json|ya?ml)$/.test(mainFileIn(folder) ?? ''))
    log.warn('This folder has a descriptor, so a build does not read the dictionary. Remove the descriptor to use it.');
  const sources = openSources(options, folder);
  try {
    const files = (await filesToDescribe(inputs, folder, sources.cache.folder, log)).filter(
      ({ path }) => !isUrl(path) && statOf(join(folder, path))?.size !== 0,
    );
    const known = existsSync(file) ? await dictionaryAt(file, folder, sources) : undefined;
    const { found } = await describeLoose(
      { title: '', location: folder, scope: { base: folder, trusted: 'any' }, files },
      sources,
    );
    const rows: Cells[] = [];
    const tops = new Set(found.flatMap((each) => (each.file.includes('/') ? each.file.replace(/\/.*/s, '') : [])));
    const about = (path: string): NonNullable<typeof known>['rows'] =>
      known?.rows.filter((row) => row.file && isAbout(row, join(folder, path), existsSync)) ?? [];
    for (const top of tops) if (about(top).length === 0) rows.push({ file: top, title: top.normalize('NFC') });
    for (const table of found) {
      const hasSiblings = found.some((other) => other !== table && other.file === table.file);
      const place = {
        file: table.file,
        sheet: hasSiblings ? (table.name ?? table.title.replace(/.* – /, '')) : undefined,
      };
      const own = about(table.file).filter(
        ({ sheet }) => sheet === undefined || !hasSiblings || sheet === place.sheet?.trim(),
      );
      if (own.length === 0)
        rows.push({
          ...place,
          // Files of one name get their folders in their titles, unless one is given.
          title: found.some((other) => other !== table && other.title === table.title) ? undefined : table.title,
          description: table.preamble === table.title ? undefined : table.preamble?.replaceAll('\n\n', '. '),
        });
      const spelled = table.stored && (await fieldsOfTable(table.stored, [], sources));
      for (const { field, doubt } of spelled?.fields ?? []) {
        if (field.name.trim() === '' || rowFor(field.name, own)) continue;
        if (doubt) log.warn(`${table.file}: ${doubt}`);
        rows.push({
          ...place,
          column: field.name,
          unit: field.unit?.text,
          type: doubt || field.type === 'any' ? undefined : field.type,
        });
      }
    }
    // A spreadsheet that saves CSV with semicolons also expects them.
    const isContinental =
      found.filter(({ dialect }) => dialect.delimiter === ';').length * 2 >
      found.filter(({ format }) => format === 'csv').length;
    const { columns, delimiter } = known?.layout ?? {
      columns: [...DICTIONARY_COLUMNS],
      delimiter: isContinental ? ';' : ',',
    };
    const { text, eol, save } = await openText(file);
    const lines = rows
      .map((row) =>
        csvLine(
          columns.map((column) => (column && row[column]) ?? ''),
          delimiter,
        ),
      )
      .join('');
    // Without the byte order mark, Excel would not read it as UTF-8.
    if (!known) replaceFile(file, Buffer.from(`\uFEFF${csvLine([...DICTIONARY_COLUMNS], delimiter)}${lines}`));
    else if (rows.length > 0) await save(text.replace(/(?<![\r\n])$/, eol) + lines.replaceAll('\r\n', eol));
    return { file, added: [...new Set(rows.flatMap((row) => row.file ?? []))], updated: [], skipped: [] };
  } finally {
    await sources.close();
  }
}
