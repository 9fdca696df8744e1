import { dirname, join, posix, relative } from 'node:path';
import { attempt, ReadError } from '../../base/errors.ts';
import { FindingLog } from '../../base/findings.ts';
import { compact, type JsonObject, unlessEmpty } from '../../base/json.ts';
import { isUrl } from '../../base/links.ts';
import { Namer, slugify } from '../../base/slugs.ts';
import { fold, quote, suggestion } from '../../base/text.ts';
import { withoutFrontMatter } from '../../markdown/text.ts';
import { statOf } from '../../source/disk.ts';
import { decodeDetected } from '../../source/encoding.ts';
import type { Scope } from '../../source/paths.ts';
import { ANY_FILE, type Sources, usableCopy } from '../../source/sources.ts';
import { type DictionaryRow, isAbout, readDictionary } from './dictionary.ts';
import type { LeftOut, LooseListing } from './listing.ts';
import { type LooseResource, resourcesOfFile } from './resources.ts';
import { fieldsOfTable, schemaOf } from './schema.ts';

/** Ordinary files that are to be one package. */
export interface LooseFiles {
  title: string;
  /** The folder, or the one file. */
  location: string;
  scope: Scope;
  /** Paths from the scope's folder, or one URL. */
  files: LooseListing['files'];
  /** The folder of the whole portal, whose dictionary counts too. */
  root?: string;
}

export interface LoosePackage {
  descriptor: JsonObject & { resources: JsonObject[] };
  /** What each resource was made from. */
  found: LooseResource[];
  log: FindingLog;
  leftOut: LeftOut[];
  notes: string[];
}

const exists = (path: string): boolean => statOf(path) !== undefined;

/** Writes the descriptor that the files' owner would have had to. */
export async function describeLoose(loose: LooseFiles, sources: Sources): Promise<LoosePackage> {
  const { title, location, scope, files } = loose;
  const log = new FindingLog();
  const { rows, notes } = await dictionariesOf(loose, sources, log);
  const found: LooseResource[] = [];
  const leftOut: LeftOut[] = [];
  for (const { path } of files.filter(({ kind }) => kind !== 'readme' && kind !== 'dictionary')) {
    const resources = await resourcesOfFile(path, scope, sources);
    if (Array.isArray(resources)) found.push(...resources);
    else leftOut.push(resources);
  }
  const namer = new Namer();
  const byTitle = Map.groupBy(found, (each) => each.title);
  const resources: JsonObject[] = [];
  for (const each of found) {
    const own = distinctTitle(each, byTitle.get(each.title) ?? []);
    const siblings = found.filter(({ file }) => file === each.file);
    const about = rows.filter((row) => isAbout(row, join(scope.base, each.file), exists));
    resources.push(
      await resourceOf(
        { ...each, title: own },
        namer.take(slugify(own, 'data')),
        rowsOfTable(about, each, siblings, log),
        sources,
        log,
      ),
    );
  }
  const own = rows.findLast(
    (row) => row.column === undefined && row.sheet === undefined && isAbout(row, location, exists),
  );
  const subfolders = isUrl(location) ? [] : found.flatMap(({ file }) => file.normalize('NFC').split('/').slice(0, -1));
  const descriptor = compact({
    name: slugify(title, 'package'),
    title: own?.title ?? title,
    description: own?.description,
    keywords: unlessEmpty([...new Set(subfolders)]),
    readme: await readmeOf(loose, sources),
    resources,
  });
  return { descriptor, found, log, leftOut, notes };
}

/** Files of one name are told apart by their folders, or else by their endings. */
function distinctTitle({ title, file }: LooseResource, same: LooseResource[]): string {
  if (same.length < 2) return title;
  const folder = posix.dirname(file);
  const inFolder = same.filter((other) => posix.dirname(other.file) === folder).length;
  const place =
    folder === '.' || inFolder === same.length ? '' : `${folder.normalize('NFC').replaceAll('/', ' / ')} / `;
  return place + title + (inFolder > 1 ? ` (${posix.extname(file).slice(1)})` : '');
}

/** Of a file's rows, those that are about one of its tables. */
function rowsOfTable(
  rows: DictionaryRow[],
  table: LooseResource,
  siblings: LooseResource[],
  log: FindingLog,
): DictionaryRow[] {
  const isNamed = ({ name, title }: LooseResource, sheet: string): boolean =>
    fold((name ?? title.replace(/.* – /, '')).trim()) === fold(sheet);
  for (const { where, sheet } of table === siblings[0] ? rows : []) {
    if (sheet === undefined || siblings.some((each) => isNamed(each, sheet))) continue;
    const names = siblings.flatMap(({ name }) => name ?? []);
    log.warn(
      'descriptor-warning',
      `${where}: ${quote(table.file)} has no sheet ${quote(sheet)}.${suggestion(sheet, names) || ' Correct or clear that cell.'}`,
    );
  }
  return rows.flatMap((row) => {
    if (row.sheet !== undefined) return isNamed(table, row.sheet) ? [row] : [];
    if (siblings.length === 1) return [row];
    // With no sheet named, a column is meant wherever it is found, and a title is that of all the sheets.
    if (row.column !== undefined) return [{ ...row, file: undefined }];
    return [{ ...row, title: row.title && `${row.title} – ${table.name ?? table.title}` }];
  });
}

async function resourceOf(
  found: LooseResource,
  name: string,
  rows: DictionaryRow[],
  sources: Sources,
  log: FindingLog,
): Promise<JsonObject> {
  const { path, format, encoding, dialect, preamble, doubt, stored } = found;
  const whole = rows
    .filter(({ column }) => column === undefined)
    .toSorted((a, b) => Number(!!a.sheet) - Number(!!b.sheet));
  const columns = rows.filter(({ column }) => column !== undefined);
  const fields = stored && columns.length > 0 ? await fieldsOfTable(stored, columns, sources) : undefined;
  if (doubt) log.warn('data-warning', doubt, { resource: name });
  return compact({
    name,
    title: whole.findLast(({ title }) => title)?.title ?? found.title,
    description:
      whole.findLast(({ description }) => description)?.description ??
      (preamble === found.title ? undefined : preamble),
    path,
    format,
    encoding,
    dialect: Object.keys(dialect).length > 0 ? dialect : undefined,
    schema: fields && schemaOf(fields, columns, name, log),
  });
}

/** The rows of the dictionaries among and beside the files, the outermost first. */
async function dictionariesOf(
  { location, scope, files, root }: LooseFiles,
  sources: Sources,
  log: FindingLog,
): Promise<{ rows: DictionaryRow[]; notes: string[] }> {
  if (isUrl(location)) return { rows: [], notes: [] };
  const beside = [root, scope.base].flatMap((folder) => (folder ? dictionariesIn(folder) : []));
  const among = files.filter(({ kind }) => kind === 'dictionary').map(({ path }) => join(scope.base, path));
  const rows: DictionaryRow[] = [];
  const notes: string[] = [];
  for (const file of new Set([...beside, ...among])) {
    const read = await attempt(() => dictionaryAt(file, root ?? scope.base, sources));
    // Its rules are then not checked, so the package must not pass for valid.
    if (read instanceof ReadError) log.error('descriptor-error', read.message);
    else rows.push(...read.rows);
    const isOwn = among.includes(file) || (root === undefined && location !== scope.base);
    if (isOwn && !(read instanceof ReadError))
      notes.push(...read.notes, ...(among.includes(file) ? strayRows(read.rows, scope.base, files) : []));
  }
  return { rows, notes };
}

export function dictionariesIn(folder: string): string[] {
  const names = ['dictionary.csv', 'dictionary.xlsx'].map((name) =>
    [name, name.replace('d', 'D')].find((each) => statOf(join(folder, each))),
  );
  return names.flatMap((name) => (name ? join(folder, name) : []));
}

export async function dictionaryAt(file: string, root: string, sources: Sources): ReturnType<typeof readDictionary> {
  const name = relative(root, file).replaceAll('\\', '/');
  return readDictionary(
    usableCopy(await sources.fetchIn({ base: dirname(file), trusted: 'any' }, posix.basename(name), ANY_FILE)),
    name,
    sources,
  );
}

/** A note for each name in a dictionary that is none of the files or folders. */
export function strayRows(rows: DictionaryRow[], base: string, files: LooseListing['files']): string[] {
  const paths = [
    ...new Set(files.flatMap(({ path }) => path.split('/').map((_, at, names) => names.slice(0, at + 1).join('/')))),
  ];
  return [...Map.groupBy(rows, ({ file }) => file).values()].flatMap(([row]) => {
    if (row?.file === undefined || ['.', ...paths].some((path) => isAbout(row, join(base, path), exists))) return [];
    if (exists(join(row.folder, row.file))) return [];
    const hint =
      suggestion(row.file, paths) ||
      suggestion(
        row.file,
        paths.map((path) => posix.basename(path)),
      );
    return [`${row.where}: there is no file ${quote(row.file)}, so nothing that is said of it was used.${hint}`];
  });
}

/** The READMEs as one text. That of a subfolder stands under the folder's name. */
export async function readmeOf(
  { files, scope }: Pick<LooseFiles, 'files' | 'scope'>,
  sources: Sources,
): Promise<string | undefined> {
  const texts: string[] = [];
  for (const { path } of files.filter(({ kind }) => kind === 'readme')) {
    const copy = usableCopy(await sources.fetchIn(scope, `./${path}`, ANY_FILE));
    const text = withoutFrontMatter((await decodeDetected(sources.bytesOf(copy))).text).trim();
    texts.push(path.includes('/') ? `## ${posix.dirname(path).replaceAll('/', ' / ')}\n\n${text}` : text);
  }
  return texts.join('\n\n') || undefined;
}
