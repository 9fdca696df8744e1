import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CustomRecord } from 'pagefind';
import { Gate } from '../base/concurrency.ts';
import { UsageError } from '../base/errors.ts';
import { asScript } from '../base/handover.ts';

/** Past this many packages, several share a file, to stay within what hosts allow. */
const MOST_FRAGMENTS = 1000;
const SENT_AT_ONCE = 50;

/** Pagefind has one process for all its callers, and closing it would cut off another build's index. */
const service = new Gate(1);

/** Writes the Pagefind index of `records` into `folder`. Pagefind is a process of its own, so this overlaps rendering. */
export function writeIndex(
  records: () => Iterable<CustomRecord>,
  language: string,
  folder: string,
  isPortable: boolean,
): Promise<void> {
  return service.run(async () => {
    const pagefind = await import('pagefind');
    const ok = <T extends { errors: string[] }>(result: T): T => {
      if (result.errors.length > 0) throw new UsageError(`The search index could not be written: ${result.errors[0]}`);
      return result;
    };
    try {
      const { index } = ok(await pagefind.createIndex({ forceLanguage: language, maxFragments: MOST_FRAGMENTS }));
      if (!index) throw new UsageError('Pagefind did not start. Reinstall datashelf.');
      let batch: Promise<{ errors: string[] }>[] = [];
      for (const record of records()) {
        if (batch.push(index.addCustomRecord(record)) < SENT_AT_ONCE) continue;
        (await Promise.all(batch)).forEach(ok);
        batch = [];
      }
      (await Promise.all(batch)).forEach(ok);
      ok(await index.writeFiles({ outputPath: folder }));
    } finally {
      await pagefind.close();
    }
    await adapt(folder, isPortable);
  });
}

/** Drops Pagefind's own interface, and makes the rest loadable from disk, where modules, workers and `fetch` fail. */
async function adapt(folder: string, isPortable: boolean): Promise<void> {
  const { transform } = await import('esbuild');
  const { code } = await transform(readFileSync(join(folder, 'pagefind.js'), 'utf8'), {
    format: 'iife',
    globalName: 'datashelf.pagefind',
    minify: true,
    logLevel: 'silent',
    define: { fetch: 'datashelf.fetch', 'import.meta.url': 'undefined' },
  });
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name);
    const isCode = /\.(?:js|css)$/.test(entry.name);
    if (!entry.isFile() || !(isCode || isPortable)) continue;
    if (!isCode) writeFileSync(`${file}.js`, asScript(readFileSync(file)));
    rmSync(file);
  }
  writeFileSync(join(folder, 'pagefind.js'), code);
}
