import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { codeOf } from '../base/errors.ts';
import { fold } from '../base/text.ts';

const MOST_FOLDERS = 50;

/** The one file in a package's folder that a wrong path most likely means: it has the same name, but for case or accents. */
export function nearbyFile(base: string, path: string): string | undefined {
  const wanted = fold(posix.basename(path));
  const found: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    for (const entry of entriesIn(join(base, folder))) {
      const each = posix.join(folder, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isFile() && fold(entry.name) === wanted) found.push(each);
      if (entry.isDirectory() && folders.length < MOST_FOLDERS) folders.push(each);
    }
  }
  return (
    found.find((each) => fold(each) === fold(posix.normalize(path))) ?? (found.length === 1 ? found[0] : undefined)
  );
}

function entriesIn(folder: string): import('node:fs').Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // A folder that cannot be listed offers no hint, and the file is reported missing all the same.
    if (codeOf(error) === undefined) throw error;
    return [];
  }
}
