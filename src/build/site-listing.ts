import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { codeOf } from '../base/errors.ts';
import { readChunks } from '../source/disk.ts';

/** A file's path in the site, its size, its time and its checksum. Size and time show cheaply if it was touched. */
export type SiteFile = [path: string, bytes: number, modifiedAt: number, checksum: string];

type Skip = (folder: string) => boolean;

/** The files under a folder of a site, without links. `folder` ends in a slash, or is empty. */
export function pathsUnder(root: string, folder = '', skip: Skip = () => false): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (entry.isDirectory()) return skip(`${path}/`) ? [] : pathsUnder(root, `${path}/`, skip);
    return entry.isFile() ? [path] : [];
  });
}

export function siteFile(root: string, path: string): SiteFile {
  const { size, mtimeMs } = lstatSync(join(root, path));
  return [path, size, mtimeMs, checksumOf(join(root, path))];
}

export function checksumOf(file: string): string {
  let sum = 0;
  for (const chunk of readChunks(file)) sum = crc32(chunk, sum);
  return sum.toString(16).padStart(8, '0');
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
