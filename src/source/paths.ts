import { realpathSync } from 'node:fs';
import { isAbsolute, join, posix, relative, sep } from 'node:path';
import { codeOf, ReadError } from '../base/errors.ts';
import { decodePath, hasScheme, isUrl, urlInFolder } from '../base/links.ts';
import { quote } from '../base/text.ts';

/** Where a package's relative paths start, and what it may reach. */
export interface Scope {
  /** A folder on disk, or a URL that ends in a slash. */
  base: string;
  /** The folder that the descriptor's URL redirected to. A file that is not under `base` may have moved there with it. */
  movedTo?: string;
  /** It took a token to read the descriptor. */
  isRestricted?: boolean;
  /** Origins that it may reach at a private address. A package on the owner's disk may reach any. */
  trusted: string[] | 'any';
  /** Set when the package is inside an archive; `base` is then a folder of that archive. */
  archive?: string;
  /** Where a host keeps each file at an address of its own: those, by the files' names. */
  files?: Map<string, string>;
  /** By URL: what a portal says of a file, which changes whenever the file does. */
  stamps?: Map<string, string>;
  /** The owner wants its description alone. */
  withoutData?: boolean;
}

const FETCHABLE = /^(?:https?|ftps?):\/\//i;

/** Why a URL-or-path breaks the standard's safety rules, if it does. */
export function pathProblem(path: string, inUrl: boolean): string | undefined {
  if (FETCHABLE.test(path)) return URL.canParse(path) ? undefined : 'is not a well-formed URL';
  if (/^[a-z]:/i.test(path)) return 'starts with a drive letter';
  if (hasScheme(path.trim())) return 'uses a scheme other than http, https, ftp or ftps';
  // A URL parser drops blanks and controls at the ends, which could uncover a slash.
  const plain = inUrl ? decodePath(path).trim() : path;
  if (/\p{Cc}/u.test(plain)) return 'holds a control character';
  if (plain.includes('\\')) return 'holds a backslash';
  if (/^[/~]/.test(plain)) return 'is absolute';
  const segments = (inUrl ? plain.replace(/[?#].*/, '') : plain).split('/');
  if (segments.includes('..')) return 'climbs out with ".."';
  if (segments.slice(0, -1).some((segment) => /^\../.test(segment))) return 'goes through a hidden folder';
  return undefined;
}

/** Refuses an unsafe URL-or-path before anything is opened. */
export function assertSafe(path: string, inUrl: boolean): void {
  const problem = pathProblem(path, inUrl);
  if (problem === undefined) return;
  throw new ReadError(
    'unsafe',
    `The path ${quote(path)} ${problem}, so it was not opened. Use a URL, or a path from the descriptor's folder with forward slashes, such as "data/table.csv".`,
  );
}

/** The URL or the file on disk that a package's URL-or-path stands for. */
export function resolveIn(scope: Scope, path: string): string {
  assertSafe(path, isUrl(scope.base));
  if (FETCHABLE.test(path)) return new URL(path).href;
  // Such a host has no folders, so a path's last part may stand for it.
  const mapped = [path, decodePath(path), posix.basename(path)].map((name) => scope.files?.get(name)).find(Boolean);
  if (mapped) return mapped;
  if (scope.files)
    throw new ReadError('missing', `The record has no file ${quote(path)}. Upload it, or correct the path.`);
  if (isUrl(scope.base)) return urlInFolder(scope.base, path.replaceAll('#', '%23'));
  const file = join(scope.base, path);
  const real = realPath(file);
  if (real === undefined) return file;
  if (isInside(realPath(scope.base) ?? scope.base, real)) return file;
  throw new ReadError(
    'unsafe',
    `The path ${quote(path)} is a link that leads out of the package's folder or into a hidden one, so it was not opened. Put the file itself there.`,
  );
}

function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return !isAbsolute(path) && pathProblem(`./${path.split(sep).join('/')}`, false) === undefined;
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch (error) {
    // Opening it fails in the same way, and reports it.
    if (codeOf(error) !== undefined) return undefined;
    throw error;
  }
}
