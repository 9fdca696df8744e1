import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { TextReader, Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js/lib/zip-core-native.js';

export const ROOT = join(import.meta.dirname, '../..');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'datashelf-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const asBytes = (content) =>
  typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content);

/** Writes files: text and bytes as they are, anything else as JSON. */
export function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), asBytes(content));
  }
  return folder;
}

export const folderWith = (files = {}) => write(mkdtempSync(join(scratch, 'f-')), files);
export const read = (...path) => readFileSync(join(...path), 'utf8');
export const fixture = (path) => readFileSync(join(ROOT, 'test/fixtures', path));
export const readJson = (...path) => JSON.parse(read(...path));

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .sort();
}

/** The files that differ between two folders, or that only one has. */
export function differences(a, b) {
  const [ours, theirs] = [filesIn(a), filesIn(b)];
  return [...new Set([...ours, ...theirs])].filter(
    (file) =>
      !ours.includes(file) ||
      !theirs.includes(file) ||
      !readFileSync(join(a, file)).equals(readFileSync(join(b, file))),
  );
}

export async function zip(files) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  for (const [name, content] of Object.entries(files))
    await writer.add(
      name,
      content instanceof Uint8Array ? new Uint8ArrayReader(content) : new TextReader(asBytes(content)),
    );
  return writer.close();
}

/** `fields('id:integer', 'name')`; an object stands as it is. */
export const fields = (...list) =>
  list.map((each) =>
    typeof each === 'string' ? { name: each.split(':')[0], type: each.split(':')[1] ?? 'string' } : each,
  );

/** A small valid package in the folder `name`. */
export function simplePackage(name, more = {}, csv = 'id,label\n1,one\n2,two\n') {
  return {
    [`${name}/datapackage.json`]: {
      name,
      resources: [{ name: 'data', path: 'data.csv', schema: { fields: fields('id:integer', 'label') } }],
      ...more,
    },
    [`${name}/data.csv`]: csv,
  };
}

/** A folder as the last release left it: sources, dist, the cache, and a project with an installed package. */
export function releasedFolder() {
  const folder = folderWith();
  execFileSync('tar', ['-xzf', join(ROOT, 'test/fixtures/release.tar.gz'), '-C', folder]);
  return folder;
}
