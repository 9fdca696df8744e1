import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import type { SiteFile } from '../../output/output.ts';

type Skip = (folder: string) => boolean;

/** The files under a folder of a site, without links. `folder` ends in a slash, or is empty. */
export function pathsUnder(root: string, folder = '', skip: Skip = () => false): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (entry.isDirectory()) return skip(`${path}/`) ? [] : pathsUnder(root, `${path}/`, skip);
    return entry.isFile() ? [path] : [];
  });
}

export function isUntouched(root: string, [path, bytes, modifiedAt]: SiteFile): boolean {
  const stats = linkStats(join(root, path));
  return stats?.size === bytes && stats.mtimeMs === modifiedAt;
}

/** What is at a path, a link not followed. Nothing if a file stands where a folder on the way would be. */
export function linkStats(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
