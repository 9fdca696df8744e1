import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Log } from '../base/log.ts';
import { slugify } from '../base/slugs.ts';
import { descriptorIn } from '../catalog/folder.ts';
import { isDescription } from '../catalog/identifier.ts';
import { targetsIn } from '../markdown/render.ts';
import { splitHeading, withoutFrontMatter } from '../markdown/text.ts';
import type { ContentPage } from '../model/portal.ts';
import { packagePath } from '../output/site-paths.ts';
import { RESERVED } from '../site/routes.ts';
import { statOf } from '../source/disk.ts';
import { decodeDetected } from '../source/encoding.ts';

/** Where the files that the owner's pages link to go. */
const ATTACHMENTS = '_content';

export interface Content {
  pages: ContentPage[];
  /** Files to copy, by their path in the site. */
  files: Map<string, string>;
  /** Where a link from the folder's top leads. A file that it names is added to `files`. */
  resolve(written: string): string | undefined;
}

/** What else the owner's pages may link to. */
export interface LinkTargets {
  /** The paths of the portal's other pages. */
  paths: ReadonlySet<string>;
  /** The site will have this file for programs. */
  hasFile(path: string): boolean;
  /** The descriptors and schemas on this disk, each with the slug of its package. */
  documents: ReadonlyMap<string, string>;
}

/** The Markdown files of a folder, without the READMEs of packages in it. */
function markdownIn(root: string, folder = ''): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !/^[._]|^node_modules$/.test(name))
    .flatMap((entry) => {
      const path = posix.join(folder, entry.name);
      if (entry.isDirectory()) return descriptorIn(join(root, path)) ? [] : markdownIn(root, path);
      return /\.md$/i.test(path) ? [path] : [];
    })
    .sort();
}

function pagePath(file: string): string {
  return file
    .replace(/(?:(?:^|\/)(?:index|home))?\.md$/i, '')
    .split('/')
    .filter(Boolean)
    .map((name) => `${slugify(name, 'page')}/`)
    .join('');
}

/** The owner's pages. `index.md` is the home page's text. */
export async function readContent(root: string | undefined, site: LinkTargets, log: Log): Promise<Content> {
  const sources = new Map<string, string>();
  const files = new Map<string, string>();
  const resolve = (written: string, from = '.'): string | undefined => {
    const within = posix.join(written.startsWith('/') ? '.' : from, written).replace(/^\.\/?$/, '');
    const asPage = /\.md$/i.test(within)
      ? pagePath(within)
      : within.replace(/^(?:\.\.\/)+|(?<=^|\/)index\.html$/g, '').replace(/(?<=.)\/?$/, '/');
    if (sources.has(asPage) || site.paths.has(asPage)) return asPage;
    const onDisk = root === undefined || within.startsWith('..') ? '' : join(root, within);
    const slug = site.documents.get(onDisk);
    if (slug !== undefined) return `${packagePath(slug)}datapackage.json`;
    if (statOf(onDisk)?.isFile() && !isDescription(within, () => readFileSync(onDisk, 'utf8'))) {
      files.set(`${ATTACHMENTS}/${within}`, onDisk);
      return `${ATTACHMENTS}/${within}`;
    }
    return site.hasFile(within) ? within : undefined;
  };
  const content: Content = { pages: [], files, resolve };
  if (root === undefined) return content;
  for (const file of markdownIn(root)) {
    const path = pagePath(file);
    if (RESERVED.includes(path.split('/')[0] ?? '') || sources.has(path))
      log.warn(
        `${file} in the content folder is left out, as another page has the address ${path || 'of the home page'}. Rename it.`,
      );
    else sources.set(path, file);
  }
  for (const [path, file] of sources) {
    const { text } = await decodeDetected(readFileSync(join(root, file)));
    const { heading, body } = splitHeading(withoutFrontMatter(text));
    const declared = /^---\r?\n(?:.*\r?\n)*?title: *["']?(.+?)["']?\r?\n/.exec(text)?.[1];
    const targets = targetsIn(body).flatMap(({ target: written }): [string, string][] => {
      const path = resolve(written, posix.dirname(file));
      if (path !== undefined) return [[written, path]];
      log.warn(
        `${file} in the content folder links to ${written}, which is neither a page nor a file. The link is left out.`,
      );
      return [];
    });
    content.pages.push({
      path,
      title: declared ?? heading ?? posix.basename(file).replace(/\.md$/i, ''),
      markdown: body,
      targets: Object.fromEntries(targets),
    });
  }
  return content;
}
