import { posix } from 'node:path';
import { ReadError } from '../../base/errors.ts';
import { fold, quote, suggestion } from '../../base/text.ts';
import { FIELD_TYPES, type FieldType } from '../../model/schema.ts';
import type { Copy } from '../../source/copy.ts';
import type { Sources } from '../../source/sources.ts';
import { gridTextOf } from '../grid.ts';
import { DELIMITERS, recordsOf } from '../sheet.ts';
import { titleOf } from './file-kinds.ts';

export const DICTIONARY_COLUMNS = [
  'file',
  'sheet',
  'column',
  'title',
  'description',
  'unit',
  'type',
  'required',
  'key',
] as const;
export type DictionaryColumn = (typeof DICTIONARY_COLUMNS)[number];

/** A row of a data dictionary. Without a `column` it describes a file, a sheet or a folder. */
export interface DictionaryRow extends Partial<Record<DictionaryColumn, string>> {
  /** "dictionary.csv, line 4". */
  where: string;
  /** The dictionary's own folder, which `file` starts from: an absolute path with forward slashes. */
  folder: string;
}

export interface Dictionary {
  rows: DictionaryRow[];
  notes: string[];
  /** For adding rows to it. */
  layout: { columns: (DictionaryColumn | undefined)[]; delimiter: string };
}

/** Without accents, in the languages of the interface. */
const TYPE_WORDS: [FieldType, RegExp][] = [
  ['string', /^(?:text[eo]?|str|char(?:acter)?|category|code|zeichenkette|chaine|cadena)$/],
  ['number', /^(?:numeric|float|double|real|decimal|(?:dezimal|komma)?zahl|nombre|numero)$/],
  ['integer', /^(?:int|whole number|ganzzahl|ganze zahl|entier|entero|inteiro)$/],
  ['boolean', /^(?:bool|logical|yes\/no|ja\/nein|oui\/non|si\/no|sim\/nao|booleen|booleano)$/],
  ['date', /^(?:datum|fecha|data)$/],
  ['time', /^(?:(?:uhr)?zeit|heure|hora)$/],
  ['datetime', /^(?:timestamp|date[ -]time|zeitpunkt|zeitstempel)$/],
  ['year', /^(?:jahr|annee|ano)$/],
];

export function typeNamed(written: string): FieldType | undefined {
  const plain = fold(written);
  return FIELD_TYPES.find((type) => type === plain) ?? TYPE_WORDS.find(([, words]) => words.test(plain))?.[0];
}

/** Nothing for a word that is neither yes nor no. */
export function isYes(written = ''): boolean | undefined {
  if (
    /^(?:yes|y|true|1|x|✓|✔|ja|j|wahr|oui|vrai|si|sim|verdadero|verdadeiro|required|key|primary(?: key)?|pk)$/.test(
      fold(written),
    )
  )
    return true;
  return /^(?:|-|no|n|false|0|nein|falsch|non|faux|nao|falso|optional)$/.test(fold(written)) ? false : undefined;
}

/** Reads a dictionary as a spreadsheet saves it. `name` is its path as messages have it. */
export async function readDictionary(copy: Copy, name: string, sources: Sources): Promise<Dictionary> {
  const { text } = await gridTextOf(copy, sources);
  const columnNamed = (label: string): DictionaryColumn | undefined =>
    DICTIONARY_COLUMNS.find((column) => column === fold(label));
  const knownIn = (cells: string[]): number => cells.filter(columnNamed).length;
  const tries = DELIMITERS.map((delimiter) => {
    const { records, faultLine } = recordsOf(text, delimiter, false);
    return { delimiter, records, faultLine, header: records.slice(0, 30).find(({ cells }) => knownIn(cells) > 1) };
  });
  const [{ delimiter = ',', records = [], faultLine, header } = {}] = tries.sort(
    (a, b) => knownIn(b.header?.cells ?? []) - knownIn(a.header?.cells ?? []),
  );
  if (!header)
    throw new ReadError(
      'failed',
      `${name} has no header that names its columns. Start it with: ${DICTIONARY_COLUMNS.join(',')}`,
    );
  if (faultLine)
    throw new ReadError('failed', `${name}, line ${faultLine}: a quote does not close where its cell ends. Close it.`);
  const columns = header.cells.map(columnNamed);
  const notes = header.cells
    .filter((label) => label !== '' && !columnNamed(label))
    .map((label) => `${name}: the column ${quote(label)} is ignored.${suggestion(label, DICTIONARY_COLUMNS)}`);
  const folder = posix.dirname(copy.location.replaceAll('\\', '/'));
  const rows: DictionaryRow[] = [];
  for (const { cells, line } of records.slice(records.indexOf(header) + 1)) {
    const row: DictionaryRow = { where: `${name}, line ${line}`, folder };
    // An apostrophe keeps a spreadsheet from running a cell as a formula.
    for (const [at, column] of columns.entries())
      if (column && cells[at]) row[column] = cells[at].replace(/^'(?=[=+\-@])/, '');
    // People name a file once, above its columns.
    const above = row.file === undefined && row.column !== undefined ? rows.at(-1) : undefined;
    rows.push(above ? { file: above.file, sheet: above.sheet, ...row } : row);
  }
  return { rows, notes, layout: { columns, delimiter } };
}

const plainPath = (path: string): string =>
  posix.normalize(path.replaceAll('\\', '/')).replace(/\/$/, '').normalize('NFC').toLowerCase();

/** The row is about this file or folder: by its path, with or without its ending, or by its name alone if no path fits. */
export function isAbout(
  { file, column, folder }: DictionaryRow,
  location: string,
  exists: (path: string) => boolean,
): boolean {
  const [target, home] = [plainPath(location), plainPath(folder)];
  if (file === undefined) return column === undefined ? target === home : target.startsWith(`${home}/`);
  const named = plainPath(`${folder}/${file}`);
  const spellings = [target, `${posix.dirname(target)}/${titleOf(target)}`];
  if (spellings.includes(named)) return true;
  const isByName = spellings.some((each) => each.startsWith(`${home}/`) && each.endsWith(`/${plainPath(file)}`));
  return isByName && !exists(posix.join(folder, file));
}
