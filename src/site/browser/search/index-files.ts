import { once } from '../../../base/concurrency.ts';
import {
  type Bounds,
  filesFor,
  type Manifest,
  SEARCH_FOLDER,
  shardFolder,
  type ValueRow,
} from '../../../search/layout.ts';
import type { Lexicon } from '../../../search/query.ts';
import type { FindText, TextHit } from '../../../search/rank.ts';
import { siteJson } from '../site-json.ts';

/** Of one list, so many files are loaded for a prefix; and all of them for a word that is nowhere, if there are no more than this. */
const MOST_FILES = 3;
const MOST_FILES_WIDELY = 10;

interface Pagefind {
  search(
    text: string | null,
    options?: object,
  ): Promise<{ results: { id: string; score: number; matchedMetaFields?: string[] }[] }>;
}

interface Shard {
  pagefind: Pagefind;
  numbers: Map<string, number>;
}

const shards = new Map<number, Promise<Shard>>();

export function indexFile<T>(name: string): Promise<T> {
  return siteJson(`${SEARCH_FOLDER}${name}.json`);
}

export function lexiconOf({ words, endings, valueShards, synonyms, joinsWords }: Manifest): Lexicon {
  const rows = async <Row>(name: string, files: number[]): Promise<Row[]> =>
    (await Promise.all(files.map((file) => indexFile<Row[]>(`${name}/${file}`)))).flat();
  const near = (bounds: Bounds, prefix: string, most = MOST_FILES): number[] => filesFor(bounds, prefix).slice(0, most);
  return {
    synonyms,
    joinsWords,
    words: (prefix, widely) =>
      rows(
        'words',
        near(words, widely && words.length <= MOST_FILES_WIDELY ? '' : prefix, widely ? MOST_FILES_WIDELY : MOST_FILES),
      ),
    endings: (prefix) => rows('endings', near(endings, prefix)),
    async values(prefix) {
      const inShard = async (at: number): Promise<ValueRow[]> => {
        const bounds = await indexFile<Bounds>(`values/${at}/index`);
        return rows(`values/${at}`, near(bounds, prefix, prefix.length < 3 ? 1 : MOST_FILES));
      };
      const all = (await Promise.all(Array.from({ length: valueShards }, (_, at) => inShard(at)))).flat();
      return Array.from(
        Map.groupBy(all, ([word]) => word),
        ([word, same]) => [word, same.flatMap(([, list]) => list)],
      );
    },
  };
}

const engines = new Map<string, Promise<Response>>();

/** Each of Pagefind's indexes asks for its own copy of the same WebAssembly. */
async function fetchIndex(address: string): Promise<Response> {
  const engine = /\/(wasm\.[^/]+)$/.exec(address)?.[1];
  if (!engine) return datashelf.fetch(address);
  return (await once(engines, engine, () => datashelf.fetch(datashelf.url(`pagefind/${engine}`)))).clone();
}

async function openShard(shard: number, first: number): Promise<Shard> {
  Object.assign(datashelf, { fetchIndex });
  const { createInstance } = await datashelf.load<{ createInstance(options: object): Pagefind }>(
    'pagefind',
    'pagefind/pagefind.js',
  );
  const pagefind = createInstance({ basePath: datashelf.url(`pagefind/${shardFolder(shard)}`), noWorker: true });
  const { results } = await pagefind.search(null, { sort: { place: 'asc' } });
  return { pagefind, numbers: new Map(results.map(({ id }, at) => [id, first + at])) };
}

/** Asks only the indexes that have the word: where it is missing, Pagefind settles for any start of it. */
export function textFinder(manifest: Manifest): FindText {
  const open = (shard: number): Promise<Shard> =>
    once(shards, shard, () => {
      // All share one WebAssembly memory, which two that start at once would each replace.
      if (shard === 0) return openShard(0, 0);
      return open(0).then(() => openShard(shard, manifest.shards[shard] ?? 0));
    });
  return async ({ word, shards: holders }) => {
    const each = holders.map(async (shard) => {
      const { pagefind, numbers } = await open(shard);
      return (await pagefind.search(word)).results.map(
        ({ id, score, matchedMetaFields = [] }): TextHit => ({
          record: numbers.get(id) ?? 0,
          score,
          field: (['title', 'lead'] as const).find((field) => matchedMetaFields.includes(field)),
        }),
      );
    });
    return (await Promise.all(each)).flat();
  };
}
