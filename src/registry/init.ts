import { existsSync, statSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { compact, isObject, type JsonObject, listOf, stringsOf } from '../base/json.ts';
import { fileNameOf, isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { quote } from '../base/text.ts';
import { SITE_MARKER } from '../catalog/folder.ts';
import type { Checked } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import { describeFile } from './describe-file.ts';
import { descriptorsIn, type Edit, editDescriptor } from './project.ts';
import { DESCRIPTOR_FILE } from './save.ts';

const DATA_FILES = '**/*.{csv,tsv,json,jsonl,ndjson,geojson,topojson,xlsx,xls,ods,parquet}{,.gz,.bz2,.xz,.zst}';
const NOT_DATA = [
  '**/node_modules/**',
  '**/data_modules/**',
  '**/datapackage.*',
  '**/{package,package-lock,tsconfig}.json',
  '**/~$*',
];

export interface Initialised {
  /** The descriptor's path. */
  file: string;
  added: string[];
  updated: string[];
  /** Files that could not be read, and so were left out. */
  skipped: string[];
}

/** Describes files in the folder's descriptor. What people wrote there stays; sizes and hashes are brought up to date. */
export async function initIn(inputs: string[], options: Checked, log: Log): Promise<Initialised> {
  const folder = options.cwd ?? process.cwd();
  const existing = (await descriptorsIn(folder)).find(
    ({ file, value }) => basename(file) !== 'package.json' || 'resources' in value,
  );
  const known = listOf(existing?.value.resources);
  const paths = [
    ...new Set(
      (await Promise.all((inputs.length > 0 ? inputs : [undefined]).map((input) => expand(input, folder)))).flat(),
    ),
  ];
  const namer = new Namer();
  for (const resource of known) if (isObject(resource)) namer.take(String(resource.name));

  const result: Initialised = {
    file: existing?.file ?? join(folder, DESCRIPTOR_FILE),
    added: [],
    updated: [],
    skipped: [],
  };
  const name = existing?.value.name ?? slugify(basename(folder), 'package');
  const head = compact({
    $schema: existing ? undefined : 'https://datapackage.org/profiles/2.0/datapackage.json',
    name: options.name ?? name,
    title: options.title,
  });
  const edits = Object.entries(head)
    .filter(([key, value]) => existing?.value[key] !== value)
    .map(([key, value]): Edit => [[key], value]);
  if (!Array.isArray(existing?.value.resources)) edits.push([['resources'], known]);
  const sources = openSources(options, folder);
  try {
    for (const [done, path] of paths.entries()) {
      const at = known.findIndex(
        (resource) =>
          isObject(resource) &&
          stringsOf(resource.path ?? resource.url).some((each) => each.replace(/^\.\//, '') === path),
      );
      const written = known[at] as JsonObject | undefined;
      // A resource of several files is its author's to keep up.
      const found =
        listOf(written?.path).length > 1
          ? {}
          : await attempt(() =>
              describeFile(path, written ?? {}, { base: folder, trusted: 'any' }, sources, (doubt) =>
                log.warn(`${withoutSecrets(path)}: ${doubt}`),
              ),
            );
      log.progress('Reading files', done + 1, paths.length);
      if (found instanceof ReadError) {
        log.warn(`${withoutSecrets(path)} was left out. ${found.message}`);
        result.skipped.push(withoutSecrets(path));
      } else if (written) {
        const changes = changesTo(written, found).map(([key, value]): Edit => [['resources', at, ...key], value]);
        edits.push(...changes);
        if (changes.length > 0) result.updated.push(path);
      } else {
        const resource = {
          name: namer.take(slugify(fileNameOf(path).replace(/(?:\.\w+)?(?:\.(?:gz|bz2|xz|zst|zip))?$/i, ''), 'data')),
          path: withoutSecrets(path),
          ...found,
        };
        edits.push([['resources', known.length + result.added.push(resource.path) - 1], resource]);
      }
    }
  } finally {
    await sources.close();
  }
  if (known.length + result.added.length === 0)
    throw new ReadError('failed', 'No file could be read, so no descriptor was written.');
  await editDescriptor(result.file, edits);
  return result;
}

/** The paths or the URL that an argument stands for. Without one, all data files in the folder. */
async function expand(input: string | undefined, folder: string): Promise<string[]> {
  if (input !== undefined && isUrl(input)) return [input];
  const stats = statSync(resolve(folder, input ?? '.'), { throwIfNoEntry: false });
  const cwd = stats?.isDirectory() ? resolve(folder, input ?? '.') : folder;
  const found = stats?.isFile()
    ? [input as string]
    : await glob(stats ? DATA_FILES : (input as string), {
        cwd,
        ignore: NOT_DATA,
        absolute: true,
        caseSensitiveMatch: !stats,
        followSymbolicLinks: false,
      });
  const paths = found
    .map((file) => relative(folder, resolve(folder, file)).split(sep).join('/'))
    .filter((path) => stats?.isFile() || !existsSync(join(folder, path.split('/')[0] ?? '', SITE_MARKER)));
  if (paths.length === 0)
    throw new UsageError(
      input === undefined
        ? 'There are no data files in this folder. Name some: datashelf init data/*.csv'
        : `No file matches ${quote(input)}. Check the path.`,
    );
  const outside = paths.find((path) => path.startsWith('../'));
  if (outside)
    throw new UsageError(
      `${quote(outside)} is outside this folder, and a package may only hold what is inside. Copy it here, or run init there.`,
    );
  return paths.sort();
}

function changesTo(written: JsonObject, found: JsonObject): Edit[] {
  const edits = Object.entries(found).flatMap(([key, value]): Edit[] => {
    const isStale = (key === 'bytes' || key === 'hash') && String(written[key]).toLowerCase() !== String(value);
    return written[key] === undefined || isStale ? [[[key], value]] : [];
  });
  const [old, current] = [written.schema, found.schema].map((schema) =>
    isObject(schema) ? listOf(schema.fields).filter(isObject) : [],
  ) as [JsonObject[], JsonObject[]];
  // New columns get fields only if every old field still has its column: otherwise one may have been renamed.
  const keepsAll = old.length > 0 && old.every(({ name }) => current.some((field) => field.name === name));
  const isExact = isObject(written.schema) && (written.schema.fieldsMatch ?? 'exact') === 'exact';
  if (keepsAll && isExact && current.length > old.length)
    edits.push([['schema', 'fields'], current.map((field) => old.find(({ name }) => name === field.name) ?? field)]);
  return edits;
}
