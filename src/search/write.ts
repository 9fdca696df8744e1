import { allOf, once } from '../base/concurrency.ts';
import { digest } from '../base/product.ts';
import { clip, compareText, fold } from '../base/text.ts';
import { plainText } from '../markdown/text.ts';
import type { Listing, Portal } from '../model/portal.ts';
import type { Output } from '../output/output.ts';
import { FACETS, type Facet } from './card.ts';
import { IndexFiles, type KeyedRow } from './index-files.ts';
import { writeIndex } from './indexer.ts';
import {
  backwards,
  type Manifest,
  type PageCard,
  SLUGS_PER_FILE,
  shardFolder,
  shardSize,
  type WordRow,
} from './layout.ts';
import { indexLanguage, pageRecordOf, type SearchRecord } from './record.ts';
import { queryTerms } from './terms.ts';
import { valueShardsOf } from './values.ts';

/** This much text takes Pagefind about 450 MB. */
const SHARD_CHARACTERS = 5_000_000;
/** A change to one package is indexed again with the others of its shard, but a search loads a little of each shard. */
const SMALLEST_SHARD = 125;
const MOST_SHARDS = 8;

/** What search needs of a package. */
export interface Searchable {
  listing: Listing;
  record: SearchRecord;
  facets: Record<Facet, string[]>;
}

/** Has a part of the site written, unless it was made before from what `key` stands for. */
export type WritePart = (name: string, key: string, write: (output: Output) => unknown) => Promise<void>;

/** Writes Pagefind's indexes, and beside them the words and facets that it has no means for. */
export async function writeSearch(packages: Searchable[], { config, pages }: Portal, part: WritePart): Promise<void> {
  const { portable: isPortable, synonyms } = config;
  const language = indexLanguage(config.info.language);
  const records = [...packages.map(({ record }) => record), ...pages.map(pageRecordOf)];
  if (records.length === 0) return;
  const shards = split(records);
  const indexText = async (): Promise<void> => {
    for (const [at, own] of shards.entries()) {
      const folder = `pagefind/${shardFolder(at)}`;
      await part(folder, digest(own), (output) =>
        writeIndex(own, language, output, { folder, isFirst: at === 0, isPortable }),
      );
    }
  };
  const listings = packages.map(({ listing }) => listing);
  const writeRest = (output: Output): void => {
    const files = new IndexFiles(output, isPortable);
    const words = wordsOf(shards);
    const keyed = (row: WordRow): KeyedRow => [row[0], JSON.stringify(row)];
    files.write('index', {
      packages: packages.length,
      pages: pages.length,
      shards: shards.map((_, at) => shards.slice(0, at).reduce((sum, { length }) => sum + length, 0)),
      words: files.writeSorted('words', words.map(keyed)),
      endings: files.writeSorted(
        'endings',
        words.map(([word, ...more]) => keyed([backwards(word), ...more])),
      ),
      valueShards: valueShardsOf(listings).length,
      synonyms,
      joinsWords: /^(?:de|nl|sv|da|n[bno]|is|fi|et|hu|af)$/.test(language),
    } satisfies Manifest);
    files.write(
      'pages',
      pages.map(({ path, title, markdown }): PageCard => ({ path, title, text: clip(plainText(markdown), 50_000) })),
    );
    writeTables(packages, files);
  };
  // Pagefind works in a process of its own meanwhile.
  await allOf([
    indexText(),
    part(
      'search',
      digest(
        listings.map(({ key }) => key),
        pages,
      ),
      writeRest,
    ),
  ]);
}

function split(records: SearchRecord[]): SearchRecord[][] {
  const size = shardSize(records.length, SMALLEST_SHARD, MOST_SHARDS);
  const shards: SearchRecord[][] = [];
  let characters = 0;
  for (const [at, record] of records.entries()) {
    characters += record.content.length;
    if (at % size === 0 || characters > SHARD_CHARACTERS) {
      shards.push([]);
      characters = record.content.length;
    }
    shards.at(-1)?.push(record);
  }
  return shards;
}

function wordsOf(shards: SearchRecord[][]): WordRow[] {
  const rows = new Map<string, WordRow>();
  for (const [shard, records] of shards.entries()) {
    for (const { content, spellings } of records) {
      for (const word of new Set(content.split(' '))) {
        const row = once(rows, word, (): WordRow => [word, 0, []]);
        row[1]++;
        if (row[2].at(-1) !== shard) row[2].push(shard);
      }
      for (const spelling of spellings) {
        const row = rows.get(queryTerms(spelling)[0] ?? '');
        if (row) row[3] ??= spelling;
      }
    }
  }
  rows.delete('');
  return [...rows.values()];
}

function writeTables(packages: Searchable[], files: IndexFiles): void {
  const listings = packages.map(({ listing }) => listing);
  const facets = FACETS.map((facet) => {
    const positions = new Map<string, number>();
    const of = packages.map((each) =>
      [...new Set(each.facets[facet])].map((value) => once(positions, value, () => positions.size)),
    );
    return [facet, { values: [...positions.keys()], of }];
  });
  files.write('facets', { ...Object.fromEntries(facets), years: listings.map(({ years }) => years ?? 0) });
  for (let at = 0; at < listings.length; at += SLUGS_PER_FILE)
    files.write(
      `slugs/${at / SLUGS_PER_FILE}`,
      listings.slice(at, at + SLUGS_PER_FILE).map(({ slug }) => slug),
    );
  const keyed = listings.map(({ slug, title, modified = '', rows }, record) => ({
    record,
    slug,
    title: fold(title),
    modified,
    rows,
  }));
  type Keyed = (typeof keyed)[number];
  const orders: Record<string, (a: Keyed, b: Keyed) => number> = {
    title: (a, b) => compareText(a.title, b.title) || compareText(a.slug, b.slug),
    modified: (a, b) => compareText(b.modified, a.modified) || compareText(b.slug, a.slug),
    rows: (a, b) => b.rows - a.rows || compareText(b.slug, a.slug),
  };
  for (const [name, compare] of Object.entries(orders))
    files.write(
      `order/${name}`,
      keyed.toSorted(compare).map(({ record }) => record),
    );
}
