import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { isObject, listOf } from '../base/json.ts';
import { decodePath, isUrl } from '../base/links.ts';
import { now } from '../base/product.ts';
import { Namer } from '../base/slugs.ts';
import { counted, quote } from '../base/text.ts';
import { type BulkItem, bulkBatches, mappingOf } from './elasticsearch-bulk.ts';
import { backOff, ElasticsearchServer, reasonIn } from './elasticsearch-server.ts';
import type { Destination, ExportTable, WriteTables } from './format.ts';

/** Elasticsearch takes 100 MB in one request at most. */
const BULK_FILE_CHARACTERS = 20_000_000;
const INDEX_NAME = /^(?![-_+.])[^\\/*?"<>|,#:\s\p{Lu}]{1,100}$/u;

async function writeFiles(table: ExportTable, { out, output }: Destination): Promise<void> {
  await output.writeText(join(out, `${table.stem}.mapping.json`), [`${mappingOf(table)}\n`]);
  if (table.repeatsKeys)
    table.notes.push('Some rows share a primary key, so a server will refuse all but the first of each.');
  let files = 0;
  let text = '';
  const flush = async (): Promise<void> => {
    await output.writeText(join(out, `${table.stem}.bulk-${String(++files).padStart(4, '0')}.ndjson`), [text]);
    text = '';
  };
  for await (const batch of bulkBatches(table)) {
    text += batch.map(({ lines }) => lines).join('');
    if (text.length >= BULK_FILE_CHARACTERS) await flush();
  }
  if (text !== '') await flush();
}

/** Sends a batch, and again the items that the server was too busy for. Gives a line for each that failed. */
async function send(server: ElasticsearchServer, index: string, batch: BulkItem[], tries = 0): Promise<string[]> {
  const answer = await server.call('POST', `${index}/_bulk`, batch.map(({ lines }) => lines).join(''));
  const results = listOf(answer.items);
  if (results.length !== batch.length)
    throw new ReadError('failed', `The server accounted for ${results.length} of ${counted(batch.length, 'row')}.`);
  const failures: string[] = [];
  const again: BulkItem[] = [];
  for (const [at, item] of batch.entries()) {
    const result = results[at];
    const [outcome] = isObject(result) ? Object.values(result) : [];
    const { status, error } = isObject(outcome) ? outcome : { status: 500, error: undefined };
    if (status === 429 && tries < server.retries) again.push(item);
    else if (error !== undefined || Number(status) >= 300)
      failures.push(`Row ${item.row} was refused: ${reasonIn(error)}`);
  }
  if (again.length === 0) return failures;
  await backOff(tries);
  return [...failures, ...(await send(server, index, again, tries + 1))];
}

async function fill(server: ElasticsearchServer, index: string, table: ExportTable): Promise<void> {
  let refused = 0;
  for await (const batch of bulkBatches(table)) {
    const failures = await send(server, index, batch);
    refused += failures.length;
    table.notes.push(...failures);
  }
  if (refused > 0) throw new ReadError('failed', `The server refused ${counted(refused, 'row')}.`);
  await server.call('POST', `${index}/_refresh`);
}

/** `name` is the last part of the URL's path: the alias of a single table, and the start of each alias of several. */
function aliasesOf(tables: ExportTable[], name: string): Map<ExportTable, string> {
  if (name !== '' && !INDEX_NAME.test(name))
    throw new UsageError(`${quote(name)} cannot name an index. Use small letters, digits and hyphens.`);
  const namer = new Namer();
  const aliasOf = ({ package: owner, slug, stem }: ExportTable): string => {
    if (name === '') return `${owner}-${slug}`;
    return tables.length === 1 ? name : `${name}-${stem.replace('/', '-')}`;
  };
  return new Map(tables.map((table) => [table, namer.take(aliasOf(table))]));
}

/** Each table gets a new index. All aliases move in one request, and only when every row of every table is in. */
async function load(server: ElasticsearchServer, aliases: Map<ExportTable, string>): Promise<void> {
  const stamp = `${now().toISOString().replace(/\D/g, '').slice(0, 14)}-${randomBytes(2).toString('hex')}`;
  const created: string[] = [];
  const actions: object[] = [];
  const notes = new Map<ExportTable, string>();
  for (const [table, alias] of aliases) {
    const index = `${alias}-${stamp}`;
    const path = encodeURIComponent(index);
    const fault = await attempt(async () => {
      const earlier = Object.keys(await server.call('GET', `_alias/${encodeURIComponent(alias)}`, undefined, true));
      await server.call('PUT', path, mappingOf(table));
      created.push(path);
      await fill(server, path, table);
      actions.push(...earlier.map((each) => ({ remove: { index: each, alias } })), { add: { index, alias } });
      const kept = earlier.length > 0 ? ` The earlier index, ${earlier.join(', ')}, is kept.` : '';
      notes.set(table, `The alias ${alias} leads to the new index ${index}.${kept}`);
    });
    if (!fault) continue;
    const cleaned = await attempt(() => Promise.all(created.map((each) => server.call('DELETE', each))));
    const left = cleaned instanceof ReadError ? ` Remove the unfinished indexes, *-${stamp}.` : '';
    for (const each of aliases.keys())
      each.failure = each === table ? `${fault.message} No alias was moved.${left}` : 'Another table failed.';
    return;
  }
  // If the answer is lost the aliases may have moved, so the new indexes stay.
  const moved = await attempt(() => server.call('POST', '_aliases', JSON.stringify({ actions })));
  for (const [table, note] of notes) {
    if (moved instanceof ReadError)
      table.failure = `Its rows are in an index *-${stamp}, but no alias was moved. ${moved.message}`;
    else table.notes.push(note);
  }
}

export const writeTables: WriteTables = async (tables, destination) => {
  if (!isUrl(destination.out)) {
    for (const table of tables) await writeFiles(table, destination);
    return;
  }
  const url = new URL(destination.out);
  const aliases = aliasesOf(tables, decodePath(url.pathname.split('/').at(-1) ?? ''));
  const server = new ElasticsearchServer(new URL('.', url), destination.rules);
  try {
    await load(server, aliases);
  } finally {
    await server.close();
  }
};
