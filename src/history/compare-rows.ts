import { hash } from 'node:crypto';
import type { Limits } from '../base/limits.ts';
import type { RowCounts, TableState } from '../model/history.ts';
import type { Field } from '../model/schema.ts';
import type { Cache } from '../source/cache.ts';
import { differences, digestRows, type Reading, type StoredRows, sumOf } from './row-digests.ts';

/** Up to this size each cell's digest is kept too, so that rows can be compared after a column has gone. */
const MOST_CELLS_KEPT = 2_000_000;
/** The cache has an entry for each of these, under a table's key. */
export const DIGEST_PARTS = ['fields', 'rows', 'keys', 'cells'] as const;

export interface Comparison extends StoredRows {
  /** Under distinct names. */
  fields: Field[];
  primaryKey: string[];
  /** The key to store its digests under. */
  digests: string;
  before?: TableState;
}

/** Without `counts`, the rows may or may not have changed. */
export interface Compared {
  content: string;
  counts?: RowCounts;
}

type StoredFields = Pick<Comparison, 'fields' | 'primaryKey'>;

const UNCHANGED = { rowsAdded: 0, rowsRemoved: 0, rowsChanged: 0 };
const bytesOf = (digests: Float64Array | Int32Array): Buffer =>
  Buffer.from(digests.buffer, digests.byteOffset, digests.byteLength);
const contentOf = (sorted: Float64Array): string => hash('sha256', bytesOf(sorted)).slice(0, 20);

/** The table's columns that were there before. One that has another type now is read as it was then. */
function asBefore(fields: Field[], earlier: Field[]): Reading[] {
  return earlier.flatMap((old) => {
    const at = fields.findIndex(({ name }) => name === old.name);
    const field = fields[at];
    return field ? [{ at, field: field.type === old.type ? field : old }] : [];
  });
}

/** Stores the digests of a table's rows, and counts how they differ from the earlier ones. It holds 8 bytes a row for each list. */
export async function compareRows(table: Comparison, cache: Cache, limits: Limits): Promise<Compared> {
  const { fields, primaryKey, rows: count, before } = table;
  const stored = (part: (typeof DIGEST_PARTS)[number]): ArrayBuffer | undefined =>
    before && cache.readBytes('history', `${before.digests}-${part}`);
  const earlier = before && cache.read<StoredFields>('history', `${before.digests}-fields`);
  const old = asBefore(fields, earlier?.fields ?? before?.columns ?? []);
  const isSameReading = old.length === fields.length && old.every(({ at, field }) => field === fields[at]);
  const readings = [...fields.map((field, at) => ({ at, field })), ...(isSameReading ? [] : old)];
  const positions = (names: string[], from = 0): number[] =>
    names.map((name) => readings.findIndex(({ field }, at) => at >= from && field.name === name));
  const oldFrom = isSameReading ? 0 : fields.length;
  const oldKey = earlier?.primaryKey.every((name) => old.some(({ field }) => field.name === name))
    ? earlier.primaryKey
    : [];

  const lists = new Map<string, { cells: number[]; digests: Float64Array }>();
  const listOf = (cells: number[]): Float64Array => {
    const id = cells.toSorted((a, b) => a - b).join();
    const list = lists.get(id) ?? { cells, digests: new Float64Array(cells.length > 0 ? count : 0) };
    lists.set(id, list);
    return list.digests;
  };
  const [rows, keys] = [listOf([...fields.keys()]), listOf(positions(primaryKey))];
  const rowsAsBefore = listOf(
    positions(
      old.map(({ field }) => field.name),
      oldFrom,
    ),
  );
  const keysAsBefore = listOf(positions(oldKey, oldFrom));
  const cells = new Int32Array(count * fields.length <= MOST_CELLS_KEPT ? count * fields.length * 2 : 0);
  const filled = [...lists.values()].filter(({ digests }) => digests.length > 0);
  await digestRows(table, readings, limits, (halves, row) => {
    for (const list of filled) list.digests[row] = sumOf(halves, list.cells);
    if (cells.length > 0 && row < count) cells.set(halves.subarray(0, fields.length * 2), row * fields.length * 2);
  });
  for (const { digests } of filled) digests.sort();

  const content = contentOf(rows);
  const lostColumns = old.length < (before?.columns.length ?? 0);
  const countRows = (): RowCounts | undefined => {
    if (!before) return undefined;
    if (content === before.content || (!lostColumns && contentOf(rowsAsBefore) === before.content)) return UNCHANGED;
    const oldKeys = oldKey.length > 0 ? stored('keys') : undefined;
    const byKey = oldKeys && differences(new Float64Array(oldKeys), keysAsBefore);
    const oldRows = lostColumns ? earlier && withoutLost(stored('cells'), earlier.fields, old) : stored('rows');
    const byRow = oldRows && differences(new Float64Array(oldRows), rowsAsBefore);
    if (!byKey) return byRow && { rowsRemoved: byRow[0], rowsAdded: byRow[1], rowsChanged: 0 };
    return { rowsRemoved: byKey[0], rowsAdded: byKey[1], rowsChanged: byRow && byRow[1] - byKey[1] };
  };
  const counts = countRows();
  for (const [part, digests] of Object.entries({ rows, keys, cells }))
    if (digests.length > 0 || count === 0) cache.writeBytes('history', `${table.digests}-${part}`, bytesOf(digests));
  cache.write('history', `${table.digests}-fields`, { fields, primaryKey } satisfies StoredFields);
  return { content, counts };
}

/** The earlier rows' digests, over the columns that are still there. */
function withoutLost(cells: ArrayBuffer | undefined, earlier: Field[], kept: Reading[]): ArrayBuffer | undefined {
  if (!cells || kept.length === 0) return undefined;
  const halves = new Int32Array(cells);
  const positions = kept.map(({ field }) => earlier.findIndex(({ name }) => name === field.name));
  const length = halves.length / 2 / earlier.length;
  return Float64Array.from({ length }, (_, row) => sumOf(halves, positions, row * earlier.length)).sort().buffer;
}
