import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import { readHead, statOf } from '../../source/disk.ts';
import { descriptorIn, SITE_MARKER } from '../folder.ts';
import { DESCRIPTOR_NAMES } from '../identifier.ts';
import { type FileKind, holdsSecret, kindOfFile, shapefileOf, whyFolderIsLeftOut } from './file-kinds.ts';

const BYTES_SEARCHED = 64_000;
const BY_NAME = new Intl.Collator('en', { numeric: true });

export interface LeftOut {
  path: string;
  reason: string;
}

/** The ordinary files under a folder. Paths are from it, with forward slashes. */
export interface LooseListing {
  files: { path: string; kind: FileKind }[];
  leftOut: LeftOut[];
  /** The folders under it that have a descriptor, and so speak for themselves. */
  packages: string[];
}

/** `ignored` holds absolute paths that are ours, such as the cache. Links are not followed. */
export function listLoose(root: string, ignored: string[]): LooseListing {
  const listing: LooseListing = { files: [], leftOut: [], packages: [] };
  const visit = (folder: string): void => {
    const entries = entriesOf(join(root, folder));
    if (!entries) listing.leftOut.push({ path: folder, reason: 'cannot be opened' });
    const names = new Set(entries?.map(({ name }) => name.toLowerCase()));
    const folders: string[] = [];
    for (const entry of entries ?? []) {
      const path = folder + entry.name;
      const isAccountedFor =
        names.has(shapefileOf(entry.name.toLowerCase()) ?? '') || DESCRIPTOR_NAMES.slice(0, -1).includes(path);
      if (ignored.includes(join(root, path)) || isAccountedFor) continue;
      const kind = entry.isDirectory()
        ? kindOfFolder(join(root, path), entry.name)
        : kindOfEntry(join(root, path), entry);
      if (typeof kind === 'object') listing.leftOut.push({ path: entry.isDirectory() ? `${path}/` : path, ...kind });
      else if (kind === 'package') listing.packages.push(path);
      else if (kind === 'folder') folders.push(`${path}/`);
      else if (kind !== 'site') listing.files.push({ path, kind });
    }
    folders.forEach(visit);
  };
  visit('');
  return listing;
}

function entriesOf(folder: string): Dirent[] | undefined {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort(
      (a, b) => BY_NAME.compare(a.name, b.name) || (a.name < b.name ? -1 : 1),
    );
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

function kindOfFolder(path: string, name: string): 'folder' | 'package' | 'site' | { reason: string } {
  if (/^\.(?:.+\.)?datashelf-/.test(name)) return 'site';
  const reason = whyFolderIsLeftOut(name);
  if (reason) return { reason };
  if (!entriesOf(path)) return { reason: 'cannot be opened' };
  if (statOf(join(path, SITE_MARKER))) return 'site';
  if (statOf(join(path, 'pyvenv.cfg'))) return { reason: 'code' };
  return descriptorIn(path) ? 'package' : 'folder';
}

function kindOfEntry(path: string, entry: Dirent): FileKind | { reason: string } {
  if (!entry.isFile()) return { reason: entry.isSymbolicLink() ? 'a link' : 'not a file' };
  const kind = kindOfFile(entry.name);
  if (typeof kind === 'object') return kind;
  if (/[\\\p{Cc}\uFFFD]/u.test(entry.name)) return { reason: 'named with a character that a path cannot have' };
  let head: string;
  try {
    head = readHead(path, BYTES_SEARCHED).toString('latin1');
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return { reason: 'cannot be opened' };
  }
  if (head === '') return { reason: 'empty' };
  if (holdsSecret(head)) return { reason: 'holds a key or password' };
  return /\.db$/i.test(path) && !head.startsWith('SQLite format 3')
    ? { reason: 'not known as data or a document' }
    : kind;
}

/** A line for each reason, for the summary. */
export function leftOutLines(leftOut: LeftOut[], most = 10): string[] {
  const lines = [...Map.groupBy(leftOut, ({ reason }) => reason)].map(([reason, same]) => {
    const more = same.length > most ? `, and ${same.length - most} more` : '';
    return `  ${reason}: ${same
      .slice(0, most)
      .map(({ path }) => path)
      .join(', ')}${more}`;
  });
  return lines.length > 0 ? ['Left out:', ...lines] : [];
}
