import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { isObject, type JsonObject, listOf, stringsOf, textOf } from '../base/json.ts';
import { pastLimit } from '../base/limits.ts';
import { encodePath, hasScheme } from '../base/links.ts';
import { Namer } from '../base/slugs.ts';
import { quote } from '../base/text.ts';
import { fileRefOf } from '../descriptor/files.ts';
import { FILES_FOLDER, safePath } from '../ingest/site-files.ts';
import type { Copy } from '../source/copy.ts';
import { checkIntegrity } from '../source/integrity.ts';
import { resolveIn } from '../source/paths.ts';
import { ANY_FILE, type Sources, usableCopy } from '../source/sources.ts';
import type { Release } from './client.ts';

/** A package as it is to be saved: its descriptor, and its files by their paths. */
export interface Bundle {
  descriptor: JsonObject;
  files: Map<string, Copy>;
}

/** The descriptor with each stored file's path replaced. The name of a member in an archive stays. */
async function repath(
  { descriptor }: Release,
  replace: (paths: string[], resource: JsonObject, position: number) => Promise<string[]>,
): Promise<JsonObject> {
  const resources: unknown[] = [];
  for (const [position, resource] of listOf(descriptor.resources).entries()) {
    const refs = isObject(resource) ? stringsOf(resource.path).map((path) => fileRefOf(path, resource)) : [];
    if (!isObject(resource) || refs.length === 0) {
      resources.push(resource);
      continue;
    }
    const replaced = await replace(
      refs.map(({ path }) => path),
      resource,
      position,
    );
    const paths = refs.map(
      ({ packing }, at) => `${replaced[at]}${packing?.member === undefined ? '' : `#${encodePath(packing.member)}`}`,
    );
    resources.push({ ...resource, path: Array.isArray(resource.path) ? paths : paths[0] });
  }
  return { ...descriptor, resources };
}

/** The descriptor alone, with its files as absolute URLs. */
export async function linked(release: Release): Promise<Bundle> {
  const urlOf = (path: string): string => {
    const location = resolveIn(release.scope, path);
    return hasScheme(location) ? location : pathToFileURL(location).href;
  };
  const descriptor = await repath(release, async (paths) => paths.map(urlOf));
  if (typeof descriptor.image === 'string') descriptor.image = urlOf(descriptor.image);
  return { descriptor, files: new Map() };
}

/** The package with all its files, each checked against its hash. Nothing is saved yet, so a fault leaves no trace. */
export async function withData(release: Release, sources: Sources): Promise<Bundle> {
  const files = new Map<string, Copy>();
  const names = new Map<string, string>();
  const namer = new Namer();
  namer.take('datapackage', '.json');
  const fetch = async (path: string): Promise<Copy> => {
    const copy = usableCopy(await sources.fetchIn(release.scope, path, ANY_FILE));
    if (copy.oversize) throw pastLimit(`The size of ${quote(path)}`, 'maxFileSize', sources.limits);
    if (!names.has(path)) {
      const local = safePath(path.replace(`${FILES_FOLDER}/`, '')).replace(
        `${FILES_FOLDER}/`,
        hasScheme(path) ? 'data/' : '',
      );
      const ending = /\.[^/]*$/.exec(posix.basename(local))?.[0] ?? '';
      const name = namer.take(local.slice(0, local.length - ending.length), ending);
      names.set(path, name);
      files.set(name, copy);
    }
    return copy;
  };

  const descriptor = await repath(release, async (paths, resource, position) => {
    const copies: Copy[] = [];
    for (const path of paths) copies.push(await fetch(path));
    const log = new FindingLog();
    checkIntegrity(copies, { hash: textOf(resource.hash) }, log);
    const recorded = stringsOf(release.entry.resources[position]?.sha256);
    if (
      log.findings.list.some(({ severity }) => severity === 'error') ||
      recorded.some((sha256, at) => sha256 !== copies[at]?.sha256)
    ) {
      throw new ReadError(
        'failed',
        `The data of ${quote(resource.name)} in ${quote(release.entry.name)} does not match its hash, so nothing was saved. The file has changed or is damaged: try again, or ask the portal's owner to rebuild it.`,
      );
    }
    return paths.map((path) => names.get(path) ?? path);
  });
  const { image } = descriptor;
  if (typeof image === 'string' && !hasScheme(image))
    descriptor.image = await fetch(image).then(() => names.get(image));
  return { descriptor, files };
}
