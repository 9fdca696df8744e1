import { lstatSync, readdirSync } from 'node:fs';
import { sep } from 'node:path';
import { codeOf } from '../base/errors.ts';
import { digest } from '../base/product.ts';

const MOST_ENTRIES = 2000;
/** Some disks keep times to two seconds, so a file as new as this could change again and keep its time. */
const SETTLED_AFTER_MS = 2500;

/**
 * Changes whenever anything in a folder does, as git tells it: by size, inode and both times. Nothing where that
 * cannot be promised, or would take long.
 */
export function folderStamp(folder: string, now = Date.now()): string | undefined {
  const marks: (string | number)[] = [];
  const folders = [folder];
  let entries = 0;
  try {
    for (const inner of folders) {
      for (const name of readdirSync(inner)) {
        const path = inner + sep + name;
        const stats = lstatSync(path);
        const isSettled = now - Math.max(stats.mtimeMs, stats.ctimeMs) > SETTLED_AFTER_MS;
        if (++entries > MOST_ENTRIES || stats.isSymbolicLink()) return undefined;
        // No path of a package may go through a hidden folder.
        if (stats.isDirectory() && name.startsWith('.')) continue;
        if (!isSettled) return undefined;
        if (stats.isDirectory()) folders.push(path);
        marks.push(path, stats.size, stats.ino, stats.mtimeMs, stats.ctimeMs);
      }
    }
  } catch (error) {
    // Reading the package meets the same fault, and reports it.
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
  return digest(marks);
}
