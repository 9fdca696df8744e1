import type { CustomRecord, IndexFile } from 'pagefind';
import { Gate } from '../base/concurrency.ts';
import { UsageError } from '../base/errors.ts';
import { asScript } from '../output/as-script.ts';
import { compiledFile } from '../output/compiled.ts';
import type { Output } from '../output/output.ts';
import type { SearchRecord } from './record.ts';

const SENT_AT_ONCE = 50;
/** A search loads one chunk of each index for each word. At Pagefind's default of 20,000 entries, that is 30 kB. */
const CHUNK_ENTRIES = '5000';

/** Pagefind has one process for all its callers, and closing it would cut off another build's index. */
const service = new Gate(1);

/** Writes one Pagefind index into `folder`. The first also gets the script. */
export async function writeIndex(
  records: SearchRecord[],
  language: string,
  output: Output,
  { folder, isFirst, isPortable }: { folder: string; isFirst: boolean; isPortable: boolean },
): Promise<void> {
  // Sorted by `place`, Pagefind's ids give the records' numbers. So its fragments are never needed, and are not written.
  const custom = records.values().map(({ title, lead, content }, at): CustomRecord => {
    const place = `k${String(at).padStart(7, '0')}`;
    // Pagefind leaves out a record that has no words.
    return { url: place, language, content: content || place, meta: { title, lead }, sort: { place } };
  });
  // We write the files, since Pagefind dies without a word when the disk is full.
  for (const { path, content } of await service.run(() => unlessAbandoned(indexFiles(custom, language)))) {
    const isUnused = /^fragment|\.(?:js|css)$/.test(path) || (path.startsWith('wasm.') && !isFirst);
    const file = folder + path;
    if (isUnused && !(isFirst && path === 'pagefind.js')) continue;
    if (path === 'pagefind.js') output.copy(await compiledFile(path, () => asClassicScript(content)), file);
    else if (isPortable) output.write(`${file}.js`, asScript(content));
    else output.write(file, content);
  }
}

async function indexFiles(records: Iterable<CustomRecord>, language: string): Promise<IndexFile[]> {
  const pagefind = await import('pagefind');
  process.env.PAGEFIND_UNSTABLE_INDEX_CHUNK_SIZE ??= CHUNK_ENTRIES;
  const ok = <T extends { errors: string[] }>(result: T): T => {
    if (result.errors.length > 0) throw new UsageError(`The search index could not be made: ${result.errors[0]}`);
    return result;
  };
  try {
    const { index } = ok(await pagefind.createIndex({ forceLanguage: language, maxFragments: 1 }));
    if (!index) throw new UsageError('Pagefind did not start. Reinstall datashelf.');
    let batch: Promise<{ errors: string[] }>[] = [];
    for (const record of records) {
      if (batch.push(index.addCustomRecord(record)) < SENT_AT_ONCE) continue;
      (await Promise.all(batch)).forEach(ok);
      batch = [];
    }
    (await Promise.all(batch)).forEach(ok);
    return ok(await index.getFiles()).files;
  } finally {
    await pagefind.close();
  }
}

/** If Pagefind's process dies, its calls never settle, and Node runs out of things to wait for. */
function unlessAbandoned<T>(work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abandon = (): void =>
      reject(new UsageError('Pagefind stopped before the search index was made. It may have run out of memory.'));
    process.once('beforeExit', abandon);
    work.then(resolve, reject).finally(() => process.off('beforeExit', abandon));
  });
}

/** From disk, modules and `fetch` fail. So Pagefind becomes a classic script that asks us for its files. */
async function asClassicScript(module: Uint8Array): Promise<string> {
  const { transform } = await import('esbuild');
  const define = { fetch: 'datashelf.fetchIndex', 'import.meta.url': 'undefined' };
  return (
    await transform(Buffer.from(module).toString(), {
      format: 'iife',
      globalName: 'datashelf.pagefind',
      minify: true,
      logLevel: 'silent',
      define,
    })
  ).code;
}
