import { extensionOf, fileNameOf, hasScheme } from '../base/links.ts';
import { Namer } from '../base/slugs.ts';
import type { SiteCopy } from '../model/package.ts';
import type { Copy } from '../source/copy.ts';
import { decode } from '../source/decode.ts';
import { readHead, statOf } from '../source/disk.ts';
import { markedEncoding } from '../source/encoding.ts';
import { imageTypeOf, svgDataUrl } from './file-preview.ts';

/** The folder, beside a package's page, that holds its files. No slug starts with an underscore. */
export const FILES_FOLDER = '_files';

/** A browser would run these, or a server would. */
const ACTIVE =
  /\.(?:[sx]?html?|xht|mht(?:ml)?|svgz?|xml|xslt?|rdf|rss|atom|[mc]?js|wasm|swf|ph(?:p\d?|tml|ar)|aspx?|jsp|cgi)(?:\.|$)/i;

/** Decides the name of each file that a package brings into the site. */
export class SiteFiles {
  readonly copies: SiteCopy[] = [];
  readonly #namer = new Namer();
  readonly #byLocation = new Map<string, SiteCopy>();

  /** Its path from the package's folder, if the file has been added. */
  pathOf(location: string): string | undefined {
    return this.#byLocation.get(location)?.to;
  }

  /** Adds a file under a name like the `written` one. `explorable` says that the explorer reads it. */
  add(copy: Copy, written: string, explorable = false, ending = ''): string {
    let placed = this.#byLocation.get(copy.location);
    if (!placed) {
      const path = safePath(written) + ending;
      const head = readHead(copy.file, 512);
      // Served as text, markup cannot run on the portal's origin. The download link restores the name.
      const isActive =
        ACTIVE.test(path) ||
        (!/\.(?:csv|tsv|txt|md|json)$/i.test(path) && /^\s*</.test(decode(head, markedEncoding(head) ?? 'utf-8')));
      const [, stem = path, extensions = ''] = /^(.*\/[^/.]+)(\.[^/]*)$/.exec(path) ?? [];
      const to = isActive
        ? this.#namer.take(stem + extensions.replaceAll('.', '-'), '.txt')
        : this.#namer.take(stem, extensions || '.bin');
      const stamp = copy.oversize ? `size ${statOf(copy.file)?.size} ${statOf(copy.file)?.mtimeMs}` : copy.sha256;
      placed = { to, file: copy.file, stamp, explorable };
      this.#byLocation.set(copy.location, placed);
      this.copies.push(placed);
    }
    placed.explorable ||= explorable;
    return placed.to;
  }

  /** What an `<img>` may load to show this file; nothing if it is no image. */
  addImage(copy: Copy, written: string): string | undefined {
    const type = imageTypeOf(readHead(copy.file));
    if (type === 'svg') return svgDataUrl(readHead(copy.file, copy.bytes));
    return type && this.add(copy, written, false, extensionOf(written) === '' ? `.${type}` : '');
  }
}

/** A path that needs no escaping in a URL or a shell. Folders have no dot and files have one, so they cannot clash. */
export function safePath(written: string): string {
  const segments = hasScheme(written)
    ? [fileNameOf(written)]
    : written.split('/').filter((segment) => segment !== '' && segment !== '.');
  const clean = (segment: string): string =>
    segment
      .normalize('NFC')
      .replace(/[^\p{L}\p{N}\p{M}._-]+/gu, '-')
      .replace(/\.{2,}/g, '.')
      .slice(-70)
      .toWellFormed()
      .replace(/^[.\uFFFD-]+|\.+$/g, '')
      .replace(/^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i, '_') || 'file';
  const folders = segments.slice(-8, -1).map((folder) => clean(folder).replaceAll('.', '-'));
  return [FILES_FOLDER, ...folders, clean(segments.at(-1) ?? '')].join('/');
}
