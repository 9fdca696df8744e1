import { withoutSecrets } from './secrets.ts';

/** The URL if a page may link to it: http(s), ftp(s) or mailto. */
export function safeUrl(value: unknown): string | undefined {
  if (typeof value !== 'string' || !/^(?:(?:https?|ftps?):\/\/|mailto:)\S/i.test(value.trim())) return undefined;
  const url = URL.parse(value.trim());
  return url ? withoutSecrets(url.href) : undefined;
}

/** An http(s) URL, as against a path. */
export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** Starts with a scheme, such as `https:` or `data:`. */
export function hasScheme(reference: string): boolean {
  return /^[a-z][a-z0-9+.-]+:/i.test(reference);
}

/** A POSIX path as it goes in a URL. */
export function encodePath(path: string): string {
  return path.toWellFormed().split('/').map(encodeURIComponent).join('/');
}

/** Undoes percent-encoding; a stray `%` stays as it is. */
export function decodePath(path: string): string {
  return path.replace(/(?:%[0-9a-f]{2})+/gi, (run) =>
    new TextDecoder().decode(Uint8Array.from(run.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );
}

/** A URL up to its file's name. Zenodo's API, and InvenioRDM's, serve a file at `…/files/NAME/content`. */
function pathOfFile(url: string): string {
  return url.replace(/[?#].*/s, '').replace(/(\/files\/.+\.\w+)\/content$/, '$1');
}

/** The URL of the folder that a file is in. */
export function folderOfUrl(url: string): string {
  return new URL('.', pathOfFile(url)).href;
}

/** The URL of a file, from its folder's and its encoded path. */
export function urlInFolder(folder: string, path: string): string {
  const url = new URL(`./${path}`, folder);
  if (/\/api\/records\/[^/]+\/(?:draft\/)?files\//.test(folder) && !url.pathname.endsWith('/content'))
    url.pathname += '/content';
  return url.href;
}

/** The last segment of a path or URL. */
export function fileNameOf(location: string): string {
  const path = isUrl(location) ? decodePath(pathOfFile(location)) : location;
  return path.split(/[/\\]/).findLast((segment) => segment !== '') ?? '';
}

/** The lower-case extension, without its dot. */
export function extensionOf(location: string): string {
  return /\.([a-z0-9]{1,10})$/i.exec(fileNameOf(location))?.[1]?.toLowerCase() ?? '';
}
