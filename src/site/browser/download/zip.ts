import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';
import { messageOf } from '../../../base/errors.ts';
import { encodePath } from '../../../base/links.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { chunksOf } from '../../../source/bytes.ts';
import { CONTENTS_FILE, type PackageContents } from '../../browser-files.ts';
import { h } from '../dom.ts';
import { siteJson } from '../site-json.ts';
import { save } from './save.ts';

/** Without the 64-bit extension, which the library does not write, a zip ends here. */
const LARGEST_ZIP = 4_000_000_000;
const PACKED = /\.(?:zip|gz|tgz|bz2|xz|zst|xlsx|ods|docx|parquet|pdf|png|jpe?g)$/i;

/** Zips a package's files in the browser, so that the site need not hold them twice. Gives those that could not be read. */
async function zipOf(
  slug: string,
  { files, readme }: PackageContents,
  onProgress: (done: number) => void,
): Promise<{ parts: Blob[]; unread: string[] }> {
  const parts: Blob[] = [];
  const unread: string[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    parts.push(new Blob([new Uint8Array(bytes)]));
  });
  let size = 0;
  const add = async (path: string, { body }: Response): Promise<void> => {
    const entry = PACKED.test(path) ? new ZipPassThrough(path) : new ZipDeflate(path, { level: 3 });
    zip.add(entry);
    for await (const chunk of body ? chunksOf(body) : []) {
      size += chunk.length;
      if (size > LARGEST_ZIP) throw new Error(datashelf.t('download.tooLarge'));
      entry.push(chunk);
    }
    entry.push(new Uint8Array(), true);
  };
  for (const [at, path] of files.entries()) {
    onProgress(at);
    const url = datashelf.url(encodePath(packagePath(slug) + path));
    const isOnDisk = url.startsWith('file:');
    const response = await (isOnDisk ? datashelf.fetch(url) : fetch(url)).catch(messageOf);
    if (typeof response !== 'string' && response.ok) await add(path, response);
    else if (isOnDisk) unread.push(path);
    else throw new Error(`${path}: ${typeof response === 'string' ? response : `HTTP ${response.status}`}`);
  }
  if (readme) await add('README.md', new Response(readme));
  zip.end();
  return { parts, unread };
}

const status = h('p', { class: 'notice calm', role: 'status' });

export async function downloadAll(trigger: HTMLButtonElement, head: Element): Promise<void> {
  const { t } = datashelf;
  const slug = trigger.dataset.downloadAll ?? '';
  trigger.disabled = true;
  head.after(status);
  try {
    const contents = await siteJson<PackageContents>(encodePath(packagePath(slug) + CONTENTS_FILE));
    const progress = (n: number): void =>
      status.replaceChildren(t('download.packing', { n, total: contents.files.length }));
    const { parts, unread } = await zipOf(slug, contents, progress);
    save(`${slug}.zip`, 'application/zip', parts);
    const links = unread.flatMap((path) => [
      ' ',
      h('a', { href: encodePath(path), download: '' }, path.split('/').at(-1)),
    ]);
    status.replaceChildren(
      contents.elsewhere > 0 ? `${t('download.elsewhere', { n: contents.elsewhere })} ` : '',
      unread.length > 0 ? t('download.unread') : '',
      ...links,
    );
    if (status.textContent === '') status.remove();
  } catch (error) {
    status.remove();
    throw error;
  } finally {
    trigger.disabled = false;
  }
}
