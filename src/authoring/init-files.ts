import { statSync } from 'node:fs';
import { basename, posix, relative, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { UsageError } from '../base/errors.ts';
import { isUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { quote } from '../base/text.ts';
import { kindOfFile } from '../catalog/loose/file-kinds.ts';
import { type LooseListing, listLoose } from '../catalog/loose/listing.ts';

/** The files that `init` is to describe: those named, or else all in the folder. A file named outright is always taken. */
export async function filesToDescribe(
  inputs: string[],
  folder: string,
  cacheFolder: string,
  log: Log,
): Promise<LooseListing['files']> {
  const all = listLoose(folder, [cacheFolder]);
  const files = new Map<string, LooseListing['files'][number]>();
  for (const input of inputs.length > 0 ? inputs : ['.']) {
    const stats = isUrl(input) ? undefined : statSync(resolve(folder, input), { throwIfNoEntry: false });
    const path = isUrl(input) ? input : relative(folder, resolve(folder, input)).split(sep).join('/');
    if (path.startsWith('../'))
      throw new UsageError(
        `${quote(path)} is outside this folder, and a package may only hold what is inside. Copy it here, or run init there.`,
      );
    if (isUrl(input) || stats?.isFile()) {
      const kind = kindOfFile(basename(path));
      files.set(path, { path, kind: kind === 'readme' || kind === 'dictionary' ? kind : 'data' });
      continue;
    }
    const matched = stats ? undefined : new Set(await glob(input, { cwd: folder, followSymbolicLinks: false }));
    const isMeant = (each: string): boolean =>
      matched ? matched.has(each) : path === '' || each.startsWith(posix.join(path, '/'));
    const found = all.files.filter((file) => isMeant(file.path));
    if (found.length === 0 && matched)
      throw new UsageError(`No data file or document matches ${quote(input)}. Check the path.`);
    for (const file of found) files.set(file.path, file);
    for (const left of all.leftOut)
      if (isMeant(left.path) && left.reason === 'empty') files.set(left.path, { path: left.path, kind: 'data' });
    const packages = all.packages.map((each) => ({ path: `${each}/`, reason: 'a package of its own' }));
    for (const left of [...all.leftOut, ...packages])
      if (isMeant(left.path) && left.reason !== 'empty' && !left.path.startsWith('.git'))
        log.warn(`${left.path} was left out: ${left.reason}.`);
  }
  if (![...files.values()].some(({ kind }) => kind !== 'readme' && kind !== 'dictionary'))
    throw new UsageError('There are no data files in this folder. Name some: datashelf init data/*.csv');
  return [...files.values()];
}
