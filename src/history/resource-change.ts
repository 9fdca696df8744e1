import { ReadError } from '../base/errors.ts';
import { compact } from '../base/json.ts';
import { digest } from '../base/product.ts';
import { distinctNames, layoutOf } from '../convert/layout.ts';
import type { HistoryChange, ResourceState, TableState } from '../model/history.ts';
import type { Resource } from '../model/package.ts';
import { RESTRICTED } from '../source/cache.ts';
import type { Part } from '../source/copy.ts';
import { columnChanges } from './columns.ts';
import type { Compared, Comparison } from './compare-rows.ts';

export type UndatedChange = Omit<HistoryChange, 'date' | 'revision' | 'package'>;

export interface Comparer {
  compare(table: Comparison): Promise<Compared | ReadError>;
  /** The cache has these digests, and will keep them. */
  keep(digests: string): boolean;
}

/** How a resource stands now, and how that differs from `before`. What could not be read today stays as it was. */
export async function resourceChange(
  resource: Resource,
  parts: Part[] | undefined,
  before: ResourceState | undefined,
  comparer: Comparer,
): Promise<{ state: ResourceState; change?: UndatedChange }> {
  const { name, table, schema, readFrom } = resource;
  const unread = { state: before ?? { name } };
  const isWhole =
    parts?.every(({ oversize }) => !oversize) &&
    (table ? table.rows !== undefined : !before?.table || resource.status === 'valid');
  const isDoubtful = readFrom !== undefined && before?.digest !== undefined;
  if (!parts || !isWhole || isDoubtful) return unread;
  const layout = layoutOf(resource, [], '');
  const own = digest(
    parts.map(({ sha256, packing }) => [sha256, packing]),
    layout?.plan,
    layout?.fields,
    layout?.primaryKey,
  ).slice(0, 20);
  if (before?.digest === own && (!before.table || comparer.keep(before.table.digests))) return { state: before };
  if (!layout || table?.rows === undefined)
    return {
      state: { name, digest: own },
      change: before?.digest === undefined ? undefined : { kind: 'data', resource: name },
    };

  const names = distinctNames(layout.fields);
  const fields = layout.fields.map((field, at) => ({ ...field, name: names[at] ?? field.name }));
  const digests = (parts.some(({ isRestricted }) => isRestricted) ? RESTRICTED : '') + own;
  const { plan, primaryKey } = layout;
  const compared = await comparer.compare({
    parts,
    plan,
    rows: table.rows,
    fields,
    primaryKey: primaryKey.filter((key) => names.includes(key)),
    digests,
    before: before?.table,
  });
  if (compared instanceof ReadError) return unread;
  const columns = fields.map(({ name: label, type, isInferred }, at) =>
    compact({ name: label, type, inferred: !schema || isInferred || table.columns[at]?.inferred ? true : undefined }),
  );
  const now: TableState = { rows: table.rows, columns, content: compared.content, digests };
  const state = { name, digest: own, table: now };
  if (before?.digest === undefined) return { state };
  const changedColumns = before.table ? columnChanges(before.table.columns, columns) : {};
  const { counts } = compared;
  const areRowsSame = counts?.rowsAdded === 0 && counts.rowsRemoved === 0 && counts.rowsChanged === 0;
  if (areRowsSame && !changedColumns.breaking) return { state };
  return {
    state,
    change: compact<UndatedChange>({
      kind: 'data',
      resource: name,
      ...counts,
      rowsBefore: before.table?.rows,
      rowsAfter: now.rows,
      ...changedColumns,
    }),
  };
}
