import { chmodSync, copyFileSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../base/errors.ts';
import type { Bundle } from './download.ts';

export const DESCRIPTOR_FILE = 'datapackage.json';

export function descriptorText({ descriptor }: Bundle): string {
  return `${JSON.stringify(descriptor, null, 2)}\n`;
}

export interface SaveOptions {
  /** `merge` puts our files among those that are there; `replace` puts our folder in place of it. */
  over?: 'merge' | 'replace';
  /** More files to write, by name. */
  texts?: Record<string, string>;
}

/** Saves a package in `folder`. It is put together beside that, and moved in only once it is whole. */
export function save(bundle: Bundle, folder: string, { over, texts = {} }: SaveOptions): string[] {
  const written = { ...texts, [DESCRIPTOR_FILE]: descriptorText(bundle) };
  const paths = [...bundle.files.keys(), ...Object.keys(written)];
  const exists = (path: string): ReturnType<typeof lstatSync> =>
    lstatSync(join(folder, path), { throwIfNoEntry: false });
  const isNew = !exists('') || over === 'replace';
  if (!isNew) {
    const folders = new Set(
      paths.flatMap((path) =>
        path
          .split('/')
          .slice(0, -1)
          .map((_, at, names) => names.slice(0, at + 1).join('/')),
      ),
    );
    const blocked =
      [...folders].find((path) => exists(path)?.isDirectory() === false) ?? (exists('')?.isFile() ? '' : undefined);
    if (blocked !== undefined)
      throw new UsageError(
        `${join(folder, blocked)} is a file or a link, where the package needs a folder. Remove it, or name another place with --out.`,
      );
    const taken = paths.find(exists);
    if (taken && !over)
      throw new UsageError(`${join(folder, taken)} exists already, so nothing was saved. Add --force to overwrite it.`);
  }

  const beside = isNew ? dirname(folder) : folder;
  mkdirSync(beside, { recursive: true });
  const work = mkdtempSync(join(beside, '.datashelf-'));
  const stage = join(work, 'new');
  try {
    for (const path of paths) mkdirSync(dirname(join(stage, path)), { recursive: true });
    for (const [path, { file }] of bundle.files) {
      copyFileSync(file, join(stage, path));
      chmodSync(join(stage, path), 0o644);
    }
    for (const [path, text] of Object.entries(written)) writeFileSync(join(stage, path), text);
    if (isNew && exists('')) renameSync(folder, join(work, 'old'));
    // The descriptor goes last, so that it never names a file which is not there yet.
    for (const path of isNew ? [''] : paths) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      renameSync(join(stage, path), join(folder, path));
    }
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return paths;
}
