import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt, ReadError } from '../base/errors.ts';
import { compact, isObject, type JsonObject, listOf, objectOf, stringsOf } from '../base/json.ts';
import { hasScheme } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { describeLoose, dictionariesIn } from '../catalog/loose/package.ts';
import { withoutDotSlash } from '../descriptor/resource.ts';
import type { CheckedOptions } from '../options/check.ts';
import { openSources } from '../options/sources.ts';
import { descriptorsIn, type Edit, editDescriptor } from '../registry/project.ts';
import { DESCRIPTOR_FILE } from '../registry/save.ts';
import { encodingNamed } from '../source/decode.ts';
import { readHead } from '../source/disk.ts';
import { describeFile } from './describe-file.ts';
import { filesToDescribe } from './init-files.ts';

/** A private property, so that a later `init` without --growing leaves sizes and hashes out too. */
const GROWING = '_growing';

export interface Initialised {
  /** The descriptor's path, or the dictionary's. */
  file: string;
  added: string[];
  updated: string[];
  /** Files that could not be read, and so were left out. */
  skipped: string[];
}

const pathsOf = (resource: JsonObject): string[] => stringsOf(resource.path ?? resource.url).map(withoutDotSlash);
const partOf = ({ dialect }: JsonObject): unknown =>
  isObject(dialect) ? (dialect.sheetName ?? dialect.table) : undefined;
const fieldsOf = ({ schema }: JsonObject): JsonObject[] =>
  isObject(schema) ? listOf(schema.fields).filter(isObject) : [];

/** Describes files in the folder's descriptor. What people wrote there stays; sizes and hashes are brought up to date. */
export async function initIn(inputs: string[], options: CheckedOptions, log: Log): Promise<Initialised> {
  const folder = options.cwd ?? process.cwd();
  const existing = (await descriptorsIn(folder)).find(
    ({ file, value }) => basename(file) !== 'package.json' || 'resources' in value,
  );
  const listed = listOf(existing?.value.resources);
  const known = listed.map(objectOf);
  const isGrowing = options.growing ?? existing?.value[GROWING] === true;
  const result: Initialised = {
    file: existing?.file ?? join(folder, DESCRIPTOR_FILE),
    added: [],
    updated: [],
    skipped: [],
  };
  const edits: Edit[] = [];
  const scope = { base: folder, trusted: 'any' as const };
  const sources = openSources(options, folder);
  try {
    const described = known.flatMap(({ schema, dialect }) => stringsOf([schema, dialect])).map(withoutDotSlash);
    const files = (await filesToDescribe(inputs, folder, sources.cache.folder, log)).filter(
      ({ path }) => !described.includes(path),
    );
    const root = dictionariesIn(dirname(folder)).length > 0 ? dirname(folder) : undefined;
    const loose = await describeLoose(
      { title: basename(folder).normalize('NFC'), location: folder, scope, files, root },
      sources,
    );
    for (const { path, reason } of loose.leftOut) log.warn(`${path} was left out: ${reason}.`);
    for (const note of [...loose.notes, ...loose.log.findings.list.map(({ message }) => message)]) log.warn(note);
    const { name, title, description } = loose.descriptor;
    const head = existing
      ? { name: options.name ?? existing.value.name ?? name, title: options.title }
      : {
          $schema: 'https://datapackage.org/profiles/2.0/datapackage.json',
          name: options.name ?? name,
          title: options.title ?? title,
          description,
        };
    for (const [key, value] of Object.entries(compact({ ...head, [GROWING]: isGrowing || undefined })))
      if (existing?.value[key] !== value) edits.push([[key], value]);
    if (!Array.isArray(existing?.value.resources)) edits.push([['resources'], listed]);

    const namer = new Namer();
    for (const resource of known) namer.take(String(resource.name));
    const unclaimed = new Set(known);
    for (const [done, made] of loose.descriptor.resources.entries()) {
      const path = String(made.path);
      const shown = withoutSecrets(path);
      const describe = (written: JsonObject): Promise<JsonObject | ReadError> =>
        attempt(() => describeFile(path, written, scope, sources, (doubt) => log.warn(`${shown}: ${doubt}`)));
      const siblings = loose.descriptor.resources.filter((each) => each.path === path);
      let written = [...unclaimed].find((each) => describesSame(each, made, siblings));
      // A resource of several files is its author's to keep up.
      if (written && listOf(written.path).length > 1) continue;
      const found = await describe(written ?? made);
      log.progress('Reading files', done + 1, loose.descriptor.resources.length);
      if (found instanceof ReadError) {
        log.warn(`${shown} was left out. ${found.message}`);
        result.skipped.push(shown);
        continue;
      }
      const moved = written
        ? undefined
        : formerOf(
            found,
            [...unclaimed].filter((each) => isGone(each, folder)),
          );
      written ??= moved;
      const current: JsonObject = isGrowing ? compact({ ...found, bytes: undefined, hash: undefined }) : found;
      if (!written) {
        const resource = {
          ...made,
          ...current,
          name: namer.take(slugify(String(made.name), 'data')),
          path: shown,
          schema: made.schema ?? current.schema,
        };
        edits.push([['resources', known.length + result.added.push(shown) - 1], compact(resource)]);
        continue;
      }
      unclaimed.delete(written);
      const changes = changesTo(written, current);
      if (moved) changes.push([['path'], shown]);
      if (isGrowing)
        changes.push(...['bytes', 'hash'].filter((key) => key in written).map((key): Edit => [[key], undefined]));
      const at = known.indexOf(written);
      edits.push(...changes.map(([keys, value]): Edit => [['resources', at, ...keys], value]));
      if (changes.length > 0) result.updated.push(shown);
    }
  } finally {
    await sources.close();
  }
  if (known.length + result.added.length === 0)
    throw new ReadError('failed', 'No file could be read, so no descriptor was written.');
  await editDescriptor(result.file, edits);
  if (!isGrowing) keepLineEnds(folder, [...result.added, ...result.updated]);
  return result;
}

/** `siblings` are all the tables of the file that `made` is one of. */
function describesSame(written: JsonObject, made: JsonObject, siblings: JsonObject[]): boolean {
  const path = withoutSecrets(withoutDotSlash(String(made.path)));
  const paths = pathsOf(written).map(withoutSecrets);
  if (!paths.includes(path) && !paths.includes(path.replace(/#.*/, ''))) return false;
  const number = isObject(written.dialect) ? Number(written.dialect.sheetNumber ?? 1) : 1;
  return partOf(written) === undefined
    ? siblings.length === 1 || siblings[number - 1] === made
    : partOf(written) === partOf(made);
}

function isGone(resource: JsonObject, folder: string): boolean {
  const [path, second] = pathsOf(resource);
  return (
    path !== undefined && second === undefined && !hasScheme(path) && !existsSync(join(folder, path.replace(/#.*/, '')))
  );
}

/** The resource whose file this one was before it was renamed: the one with its bytes, or else with its columns. */
function formerOf(found: JsonObject, gone: JsonObject[]): JsonObject | undefined {
  const labels = (resource: JsonObject): string => JSON.stringify(fieldsOf(resource).map(({ name }) => name));
  const candidates = gone.filter((each) => partOf(each) === undefined || partOf(each) === partOf(found));
  const alike = candidates.filter((each) => fieldsOf(each).length > 0 && labels(each) === labels(found));
  return candidates.find(({ hash }) => hash === found.hash) ?? (alike.length === 1 ? alike[0] : undefined);
}

function changesTo(written: JsonObject, found: JsonObject): Edit[] {
  const isStale = (key: string): boolean => {
    if (key === 'encoding')
      return ![found.encoding, undefined].includes(
        encodingNamed(String(written.encoding))?.replace(/^utf-(?:16|32)$/, String(found.encoding)),
      );
    return (key === 'bytes' || key === 'hash') && String(written[key]).toLowerCase() !== String(found[key]);
  };
  const edits = Object.entries(found).flatMap(([key, value]): Edit[] =>
    written[key] === undefined || isStale(key) ? [[[key], value]] : [],
  );
  const { delimiter } = isObject(found.dialect) ? found.dialect : { delimiter: undefined };
  if (
    isObject(written.dialect) &&
    delimiter !== undefined &&
    delimiter !== (written.dialect.delimiter ?? (found.format === 'tsv' ? '\t' : ','))
  )
    edits.push([['dialect', 'delimiter'], delimiter]);
  const [old, current] = [fieldsOf(written), fieldsOf(found)];
  // New columns get fields only if every old field still has its column: otherwise one may have been renamed.
  const keepsAll = old.length > 0 && old.every(({ name }) => current.some((field) => field.name === name));
  const isExact = isObject(written.schema) && (written.schema.fieldsMatch ?? 'exact') === 'exact';
  if (keepsAll && isExact && current.length > old.length)
    edits.push([['schema', 'fields'], current.map((field) => old.find(({ name }) => name === field.name) ?? field)]);
  return edits;
}

/** Git on Windows changes line ends, and with them the sizes and hashes that were just written. */
function keepLineEnds(folder: string, paths: string[]): void {
  const isInGit = (path: string): boolean =>
    existsSync(join(path, '.git')) || (dirname(path) !== path && isInGit(dirname(path)));
  const texts = paths.filter(
    (path) => /\.(?:[ct]sv|txt|(?:geo|topo|nd)?jsonl?|md|xml)$/i.test(path) && existsSync(join(folder, path)),
  );
  const isAtRisk =
    texts.length > 0 &&
    (isInGit(folder) || texts.some((path) => readHead(join(folder, path), 10_000).includes('\r\n')));
  const file = join(folder, '.gitattributes');
  if (isAtRisk && !existsSync(file))
    writeFileSync(
      file,
      '# Keeps line ends as they are, so that the sizes and hashes in the descriptor hold.\n* -text\n',
    );
}
