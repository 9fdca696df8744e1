import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { CustomRecord, IndexFile } from 'pagefind';
import { Gate } from '../base/concurrency.ts';
import { UsageError } from '../base/errors.ts';
import { asScript } from '../base/handover.ts';
import { type Shards, shardFolder } from './shards.ts';

/** Past this many packages, several share a file, to stay within what hosts allow. */
const MOST_FRAGMENTS = 1000;
const SENT_AT_ONCE = 50;
/** This much text takes Pagefind about 450 MB. */
const SHARD_CHARACTERS = 5_000_000;

/** Pagefind has one process for all its callers, and closing it would cut off another build's index. */
const service = new Gate(1);

/** Writes the Pagefind index of `records`, each as JSON, into `folder`, without Pagefind's own interface. */
export async function writeIndex(
  records: string[],
  language: string,
  folder: string,
  isPortable: boolean,
): Promise<void> {
  const shards = split(records);
  for (const [shard, own] of shards.entries()) {
    const parsed = own.values().map((record): CustomRecord => JSON.parse(record));
    // We write the files, since Pagefind dies without a word when the disk is full.
    for (const { path, content } of await service.run(() => unlessAbandoned(indexFiles(parsed, language)))) {
      const file = join(folder, shardFolder(shard), path);
      mkdirSync(dirname(file), { recursive: true });
      if (path === 'pagefind.js' && shard === 0)
        writeFileSync(file, (await asClassicScript(content)) + aboutShards(shards));
      else if (!/\.(?:js|css)$/.test(path))
        writeFileSync(isPortable ? `${file}.js` : file, isPortable ? asScript(content) : content);
    }
  }
}

/** Shards of even size, so that their scores can be compared. */
function split(records: string[]): string[][] {
  const total = records.reduce((sum, { length }) => sum + length, 0);
  const size = total / Math.ceil(total / SHARD_CHARACTERS);
  let before = 0;
  const shardOf = ({ length }: string): number => {
    before += length;
    return Math.floor((before - length) / size);
  };
  return [...Map.groupBy(records, shardOf).values()];
}

/** Pagefind sorts within a shard, and does not give the keys with its results. This lets the page merge them. */
function aboutShards(shards: string[][]): string {
  if (shards.length === 1) return '';
  const keys = shards.flatMap((own, shard) =>
    own.map((record) => ({ shard, sort: (JSON.parse(record) as CustomRecord).sort ?? {} })),
  );
  // By bytes, as Pagefind does.
  const orderBy = (name: string): number[] =>
    keys
      .map(({ shard, sort }) => ({ shard, key: Buffer.from(sort[name] ?? '') }))
      .sort((a, b) => Buffer.compare(a.key, b.key))
      .map(({ shard }) => shard);
  const order = Object.fromEntries(Object.keys(keys[0]?.sort ?? {}).map((name) => [name, orderBy(name)]));
  return `datashelf.pagefind.shards=${JSON.stringify({ count: shards.length, order } satisfies Shards)};\n`;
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
