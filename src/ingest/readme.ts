import { readdirSync, realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ReadError } from '../base/errors.ts';
import { encodePath, isUrl, safeUrl, urlInFolder } from '../base/links.ts';
import { withoutSecrets, withoutSecretsIn } from '../base/secrets.ts';
import { isDescription } from '../catalog/identifier.ts';
import { targetsIn } from '../markdown/render.ts';
import { withoutComments, withoutFrontMatter } from '../markdown/text.ts';
import type { Copy, ExpectedFile } from '../source/copy.ts';
import { readHead, statOf } from '../source/disk.ts';
import { decodeDetected } from '../source/encoding.ts';
import { headOf } from '../source/flaws.ts';
import { pathProblem, type Scope } from '../source/paths.ts';
import type { Fetched } from '../source/remote.ts';
import type { Sources } from '../source/sources.ts';
import { errorMessageIn, wrongContentOf } from '../source/wrong-content.ts';
import type { SiteFiles } from './site-files.ts';

const MOST_TARGETS = 100;
const LARGEST_ATTACHMENT = 20_000_000;
const isErrorPage = (copy: Copy): string | undefined =>
  wrongContentOf(headOf(copy)) ?? (isUrl(copy.location) ? errorMessageIn(headOf(copy)) : undefined);
const SIDE_FILE: ExpectedFile = { kind: 'side', sizeLimit: 'maxDescriptorSize', flaw: isErrorPage };

/** For a file that need not exist: one that is gone is gone, and only a server's bad day calls for the old copy. */
function optional({ current, fallback }: Fetched): Copy | undefined {
  if (current instanceof ReadError) return current.fault === 'missing' ? undefined : fallback;
  return fallback ?? current;
}

/** The package's README, if it has one. */
export async function readReadme(scope: Scope, sources: Sources): Promise<string | undefined> {
  const isOnDisk = !isUrl(scope.base) && scope.archive === undefined;
  const names = isOnDisk
    ? (statOf(scope.base)?.isDirectory() ? readdirSync(scope.base) : [])
        .filter((name) => /^readme(?:\.md|\.markdown|\.txt)?$/i.test(name))
        .sort((a, b) => Number(/md$/i.test(b)) - Number(/md$/i.test(a)) || (a < b ? -1 : 1))
    : ['README.md', 'readme.md'];
  for (const name of names) {
    const fetched = await sources.fetchIn(scope, name, SIDE_FILE);
    const copy = optional(fetched);
    if (copy && !isErrorPage(copy)) return withoutFrontMatter((await decodeDetected(sources.bytesOf(copy))).text);
    if (fetched.current instanceof ReadError && fetched.current.fault === 'failed') break;
  }
  return undefined;
}

/** An image of the package, as the page may show it: from the site itself, so that visitors call on no third party. */
export async function placeImage(
  path: string,
  scope: Scope,
  sources: Sources,
  files: SiteFiles,
): Promise<string | undefined> {
  const copy = optional(await sources.fetchIn(scope, path, SIDE_FILE));
  return copy && !copy.oversize && copy.bytes <= LARGEST_ATTACHMENT
    ? files.addImage(copy, withoutSecrets(path))
    : undefined;
}

/** Where each relative link and image of some Markdown texts leads in the site. One that leads nowhere is left out. */
export async function placeTargets(
  texts: string[],
  { scope, documents, isMade }: { scope: Scope; documents: string[]; isMade: boolean },
  sources: Sources,
  files: SiteFiles,
): Promise<Record<string, string>> {
  const shown = [...Map.groupBy(texts.flatMap(targetsIn), ({ target }) => target)].slice(0, MOST_TARGETS);
  const targets: [string, string][] = [];
  for (const [target, uses] of shown) {
    // In a repository, a leading slash means its root, which is most often the package's folder.
    const path = posix.normalize(target.replace(/^\//, ''));
    if (pathProblem(path, false) || /(?:^|\/)\./.test(path)) continue;
    // Among ordinary files, all that may be published is a resource already.
    if (isMade && (isUrl(scope.base) || !files.pathOf(join(scope.base, path)))) continue;
    const isImage = uses.some((use) => use.isImage) || /\.(?:png|jpe?g|gif|webp|avif|svg)$/i.test(path);
    const href = isImage
      ? await placeImage(path, scope, sources, files)
      : await placeLinked(path, scope, documents, sources, files);
    if (href) targets.push([target, href]);
  }
  return Object.fromEntries(targets);
}

async function placeLinked(
  path: string,
  scope: Scope,
  documents: string[],
  sources: Sources,
  files: SiteFiles,
): Promise<string | undefined> {
  if (path === 'datapackage.json') return path;
  if (isUrl(scope.base)) {
    const url = urlInFolder(scope.base, encodePath(path));
    return (
      files.pathOf(url) ??
      safeUrl(
        !scope.isRestricted &&
          url.replace(/^https:\/\/raw\.githubusercontent\.com\/([^/]+\/[^/]+)\//, 'https://github.com/$1/blob/'),
      )
    );
  }
  const copy = optional(await sources.fetchIn(scope, path, SIDE_FILE));
  if (!copy) return undefined;
  // The served descriptor has all that these have, but for what is private.
  const real = (file: string): string => (statOf(file) ? realpathSync.native(file) : file);
  if (documents.some((each) => real(each) === real(copy.location))) return 'datapackage.json';
  const isCopied =
    !copy.oversize &&
    copy.bytes <= LARGEST_ATTACHMENT &&
    !isDescription(path, () => readHead(copy.file, copy.bytes).toString());
  return isCopied ? files.add(withCleanProse(copy, path, sources), path) : files.pathOf(copy.location);
}

/** A linked text is prose like the README, and no data. Read as Latin-1, its other bytes stay whatever its encoding. */
function withCleanProse(copy: Copy, path: string, sources: Sources): Copy {
  if (!/\.(?:md|markdown|txt|rst)$/i.test(path)) return copy;
  const text = readHead(copy.file, copy.bytes).toString('latin1');
  const clean = withoutSecretsIn(/\.txt$/i.test(path) ? text : withoutComments(text));
  return clean === text ? copy : sources.store(Buffer.from(clean, 'latin1'), copy.location, copy.isRestricted);
}
