import { hash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { once } from '../base/concurrency.ts';
import { asScript } from '../base/handover.ts';
import { plainText } from '../base/markdown-text.ts';
import { clip, compareText, counted, fold } from '../base/text.ts';
import type { Listing, Portal } from '../model/portal.ts';
import type { ColumnValues } from '../model/table.ts';
import { FACETS, type Facet } from './card.ts';
import { writeIndex } from './indexer.ts';
import {
  type Bounds,
  backwards,
  type Manifest,
  type PageCard,
  SEARCH_FOLDER,
  SLUGS_PER_FILE,
  shardFolder,
  type WordRow,
} from './layout.ts';
import { indexLanguage, pageRecordOf, type SearchRecord } from './record.ts';
import { queryTerms } from './terms.ts';
import { fairShare, MOST_VALUES, ValueIndex } from './values.ts';

/** This much text takes Pagefind about 450 MB. */
const SHARD_CHARACTERS = 5_000_000;
/** A change to one package is indexed again with the others of its shard, but a search loads a little of each shard. */
const SMALLEST_SHARD = 125;
const MOST_SHARDS = 8;
const FILE_CHARACTERS = 24_000;

/** What search needs of a package. */
export interface Searchable {
  listing: Listing;
  record: SearchRecord;
  facets: Record<Facet, string[]>;
}

export interface SearchOutput {
  /** The site's folder. */
  out: string;
  /** Puts a folder of the last site in place, if it was made from what `key` stands for. */
  keep(folder: string, key: string): boolean;
  /** The values of each of a package's resources. */
  valuesOf(listing: Listing): (ColumnValues[] | undefined)[];
}

const digestOf = (value: unknown): string => hash('sha1', JSON.stringify(value));

/** Writes Pagefind's indexes, and beside them the words, values and facets that it has no means for. Gives notes. */
export async function writeSearch(
  packages: Searchable[],
  { config, pages }: Portal,
  output: SearchOutput,
): Promise<string[]> {
  const language = indexLanguage(config.info.language);
  const records = [...packages.map(({ record }) => record), ...pages.map(pageRecordOf)];
  if (records.length === 0) return [];
  const shards = split(records);
  const write = (path: string, value: unknown): void => {
    const file = join(output.out, SEARCH_FOLDER, `${path}.json`);
    mkdirSync(join(file, '..'), { recursive: true });
    const text = JSON.stringify(value);
    writeFileSync(config.portable ? `${file}.js` : file, config.portable ? asScript(text) : text);
  };
  const writeSorted = (name: string, rows: [string, ...unknown[]][]): Bounds => {
    const files = cut(rows.sort((a, b) => compareText(a[0], b[0])));
    for (const [at, file] of files.entries()) write(`${name}/${at}`, file);
    return files.map(([first]) => first?.[0] ?? '');
  };

  // Pagefind works in a process of its own meanwhile.
  const indexing = (async () => {
    for (const [at, own] of shards.entries()) {
      const folder = `pagefind/${shardFolder(at)}`;
      if (!output.keep(folder, digestOf(own)))
        await writeIndex(own, language, join(output.out, folder), { isFirst: at === 0, isPortable: config.portable });
    }
  })();
  const listings = packages.map(({ listing }) => listing);
  const share = fairShare(listings.map(({ values }) => values?.count ?? 0));
  const rest = (async () => {
    const words = wordsOf(shards);
    write('index', {
      packages: packages.length,
      pages: pages.length,
      shards: shards.map((_, at) => shards.slice(0, at).reduce((sum, { length }) => sum + length, 0)),
      words: writeSorted('words', words),
      endings: writeSorted(
        'endings',
        words.map(([word, ...more]): WordRow => [backwards(word), ...more]),
      ),
      synonyms: config.synonyms,
      joinsWords: /^(?:de|nl|sv|da|n[bno]|is|fi|et|hu|af)$/.test(language),
    } satisfies Manifest);
    write(
      'pages',
      pages.map(({ path, title, markdown }): PageCard => ({ path, title, text: clip(plainText(markdown), 50_000) })),
    );
    writeTables(packages, write);
    if (output.keep(`${SEARCH_FOLDER}values/`, digestOf(listings.map(({ values }) => values)))) return;
    const index = new ValueIndex();
    for (const [record, listing] of listings.entries())
      if (listing.values) index.add(record, output.valuesOf(listing), share);
    write('values/index', writeSorted('values', index.rows));
  })();
  for (const outcome of await Promise.allSettled([indexing, rest]))
    if (outcome.status === 'rejected') throw outcome.reason;
  return Number.isFinite(share)
    ? [
        `Search indexes ${counted(MOST_VALUES, 'value')} at most, so no package has more than ${counted(share, 'value')} in it.`,
      ]
    : [];
}

/** The size doubles as the catalog grows, so that most changes leave the other shards as they are. */
function split(records: SearchRecord[]): SearchRecord[][] {
  let size = SMALLEST_SHARD;
  while (size * MOST_SHARDS < records.length) size *= 2;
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

function cut<Row>(rows: Row[]): Row[][] {
  const files: Row[][] = [];
  let characters = FILE_CHARACTERS;
  for (const row of rows) {
    const { length } = JSON.stringify(row);
    if (characters + length > FILE_CHARACTERS) {
      files.push([]);
      characters = 0;
    }
    characters += length;
    files.at(-1)?.push(row);
  }
  return files;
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

function writeTables(packages: Searchable[], write: (path: string, value: unknown) => void): void {
  const listings = packages.map(({ listing }) => listing);
  const facets = FACETS.map((facet) => {
    const positions = new Map<string, number>();
    const of = packages.map((each) =>
      [...new Set(each.facets[facet])].map((value) => once(positions, value, () => positions.size)),
    );
    return [facet, { values: [...positions.keys()], of }];
  });
  write('facets', { ...Object.fromEntries(facets), years: listings.map(({ years }) => years ?? 0) });
  for (let at = 0; at < listings.length; at += SLUGS_PER_FILE)
    write(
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
    write(
      `order/${name}`,
      keyed.toSorted(compare).map(({ record }) => record),
    );
}
