import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, ReadError } from '../base/errors.ts';
import { isObject, tryJson } from '../base/json.ts';
import { readHead, statOf } from '../source/disk.ts';
import { DESCRIPTOR_NAMES } from './identifier.ts';

/** The file by which a built site is known to be ours. */
export const SITE_MARKER = '.datashelf';

/** The descriptor in a folder. A package.json counts only if it has resources. */
export function descriptorIn(folder: string): string | undefined {
  return DESCRIPTOR_NAMES.map((name) => join(folder, name)).find((file) => {
    if (!statOf(file)?.isFile()) return false;
    const manifest = file.endsWith(join('/', 'package.json'))
      ? tryJson(
          readHead(file, 50_000_000)
            .toString()
            .replace(/^\uFEFF/, ''),
        )
      : { resources: [] };
    return isObject(manifest) && 'resources' in manifest;
  });
}

/** The folders under `root` that hold a package, as sorted relative paths. Links are not followed. */
export function packagesUnder(root: string, path = ''): string[] {
  let entries: import('node:fs').Dirent[];
  try {
    entries = readdirSync(join(root, path), { withFileTypes: true });
  } catch (error) {
    // Listed as a package, so that its page says what is wrong.
    if (path !== '') return [path];
    throw new ReadError('failed', `The folder cannot be opened (${codeOf(error)}). Check its permissions.`);
  }
  if (path !== '' && entries.some(({ name }) => name === SITE_MARKER)) return [];
  const inside = entries
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.') && entry.name !== 'node_modules')
    .map(({ name }) => (path ? `${path}/${name}` : name))
    .sort();
  return [
    ...(path !== '' && descriptorIn(join(root, path)) ? [path] : []),
    ...inside.flatMap((folder) => packagesUnder(root, folder)),
  ];
}
