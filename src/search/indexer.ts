import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { CustomRecord, IndexFile } from 'pagefind';
import { Gate } from '../base/concurrency.ts';
import { UsageError } from '../base/errors.ts';
import { asScript } from '../base/handover.ts';

/** Past this many packages, several share a file, to stay within what hosts allow. */
const MOST_FRAGMENTS = 1000;
const SENT_AT_ONCE = 50;

/** Pagefind has one process for all its callers, and closing it would cut off another build's index. */
const service = new Gate(1);

/** Writes the Pagefind index of `records` into `folder`, without Pagefind's own interface. */
export async function writeIndex(
  records: Iterable<CustomRecord>,
  language: string,
  folder: string,
  isPortable: boolean,
): Promise<void> {
  // We write the files, since Pagefind dies without a word when the disk is full.
  for (const { path, content } of await service.run(() => unlessAbandoned(indexFiles(records, language)))) {
    const file = join(folder, path);
    mkdirSync(dirname(file), { recursive: true });
    if (path === 'pagefind.js') writeFileSync(file, await asClassicScript(content));
    else if (!/\.(?:js|css)$/.test(path))
      writeFileSync(isPortable ? `${file}.js` : file, isPortable ? asScript(content) : content);
  }
}

async function indexFiles(records: Iterable<CustomRecord>, language: string): Promise<IndexFile[]> {
  const pagefind = await import('pagefind');
  const ok = <T extends { errors: string[] }>(result: T): T => {
    if (result.errors.length > 0) throw new UsageError(`The search index could not be made: ${result.errors[0]}`);
    return result;
  };
  try {
    const { index } = ok(await pagefind.createIndex({ forceLanguage: language, maxFragments: MOST_FRAGMENTS }));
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
  const define = { fetch: 'datashelf.fetch', 'import.meta.url': 'undefined' };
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
