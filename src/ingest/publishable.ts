import { existsSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isObject } from '../base/json.ts';
import { decodePath } from '../base/links.ts';
import { withoutSecretsIn } from '../base/secrets.ts';

/** Makes a text fit for the site. */
export type Cleaner = (text: string) => string;

/** Top-level folders of machines other than this one, where a descriptor may have been written. */
const KNOWN_ROOTS = /^(?:home|Users|root|mnt|media|Volumes|private|tmp|var|srv|opt)$/;

const IN_A_HOME = /(?<![\w.…:/(-])(?:\/(?:home|Users)\/[^/\s]+(?=\/)|[A-Z]:\\Users\\[^\\\s]+(?=\\))/g;

/** Takes out secrets only, for a report that stays on the owner's machine. */
export const cleanSecrets: Cleaner = withoutSecretsIn;

/** Takes out secrets, and the paths of the owner's machine. `folders` are where the build reads and writes. */
export function siteCleaner(folders: string[]): Cleaner {
  const roots = [...new Set([...folders, homedir(), tmpdir()])]
    .filter((folder) => /^.+[/\\]./.test(folder))
    .sort((a, b) => b.length - a.length);
  const escaped = roots
    .flatMap((root) => [root, encodeURI(root.toWellFormed())])
    .map((root) => root.replace(/[^\w/]/g, '\\$&'));
  const underRoot = new RegExp(`(?:file://|(?<![\\w.…/-]))(?:${escaped.join('|') || '(?!)'})(?![\\w.-])`, 'g');
  return (text) => {
    const clean = withoutSecretsIn(text);
    if (!/[/\\]/.test(clean)) return clean;
    if (isMachinePath(clean)) return shortPath(clean);
    const quoted = (whole: string, mark: string, path: string): string =>
      isMachinePath(path) ? mark + shortPath(path) + mark : whole;
    return clean
      .replace(/(["'])((?:file:|[A-Za-z]:|[/\\])[^"'\n]{1,1000})\1/g, quoted)
      .replace(underRoot, '…')
      .replace(IN_A_HOME, '…');
  };
}

function isMachinePath(text: string): boolean {
  if (text.length > 1000 || text.includes('\n')) return false;
  if (/^(?:file:\/|[A-Za-z]:[/\\]+[^/\\\s]|\\\\+[\w.-]{2,}\\+\w\w)/i.test(text)) return true;
  const top = /^\/([\w.-]+)\/./.exec(text)?.[1];
  return top !== undefined && (KNOWN_ROOTS.test(top) || existsSync(`/${top}`));
}

/** The end of a path, which tells the owner what is meant. A message may have cut that off. */
function shortPath(path: string): string {
  if (path.endsWith('…')) return '…';
  const names = decodePath(path)
    .split(/[/\\]+/)
    .filter(Boolean);
  return ['…', ...names.slice(/^(?:data)?package\./.test(names.at(-1) ?? '') ? -2 : -1)].join('/');
}

/** These hold the data itself or say how to read it, or are never published. */
const AS_THEY_ARE = new Set(['copies', 'plan', 'pattern']);

/** The one way into the model: every text in a value is cleaned, wherever it stands. */
export function publishable<T>(value: T, clean: Cleaner): T;
export function publishable(value: unknown, clean: Cleaner, isResource?: boolean): unknown;
export function publishable(value: unknown, clean: Cleaner, isResource = false): unknown {
  if (typeof value === 'string') return clean(value);
  if (Array.isArray(value)) return value.map((item) => publishable(item, clean, isResource));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => {
      const isKept = AS_THEY_ARE.has(key) || (isResource && key === 'data');
      return [key.includes('://') ? clean(key) : key, isKept ? item : publishable(item, clean, key === 'resources')];
    }),
  );
}
