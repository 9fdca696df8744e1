import { compact, unlessEmpty } from '../base/json.ts';
import type { HistoryChange, TableState } from '../model/history.ts';

const MOST_NAMED = 50;

type Columns = TableState['columns'];
type ColumnChanges = Pick<
  HistoryChange,
  'columnsAdded' | 'columnsRemoved' | 'columnsRetyped' | 'columnsReordered' | 'headerChanged' | 'breaking'
>;

/** A guess that new rows have refined is no change of type: a first decimal, or a first value in an empty column. */
function isRetyped(was: Columns[number], now: Columns[number]): boolean {
  const types = [was.type, now.type];
  const isRefined = types.includes('any') || types.every((type) => /^(?:integer|number|year)$/.test(type));
  return was.type !== now.type && !((was.inferred || now.inferred) && isRefined);
}

/** In a table with neither schema nor header, the first row passes for the names. So they change as cells do. */
function mayBeCells(before: Columns, after: Columns): boolean {
  const kept = new Set(after.map(({ name }) => name));
  const lost = before.filter(({ name, inferred }) => inferred && !kept.has(name));
  if (lost.length === 0) return false;
  const areMostReplaced = before.length === after.length && lost.length * 2 > before.length;
  return areMostReplaced || before.some(({ name }) => /\w@[\w-]+\.\w/.test(name));
}

/** Empty if the columns are the same. As in the standard's recipe for versions, any change of them can break a program. */
export function columnChanges(before: Columns, after: Columns): ColumnChanges {
  if (mayBeCells(before, after)) return { headerChanged: true, breaking: true };
  const [old, current] = [
    new Map(before.map((each) => [each.name, each])),
    new Map(after.map((each) => [each.name, each])),
  ];
  const only = (columns: Columns, others: typeof old): string[] | undefined =>
    unlessEmpty(
      columns
        .map(({ name }) => name)
        .filter((name) => !others.has(name))
        .slice(0, MOST_NAMED),
    );
  const shared = (columns: Columns, others: typeof old): string =>
    JSON.stringify(columns.map(({ name }) => name).filter((name) => others.has(name)));
  const retyped = after.flatMap((now) => {
    const was = old.get(now.name);
    return was && isRetyped(was, now) ? [{ name: now.name, from: was.type, to: now.type }] : [];
  });
  const changes = compact({
    columnsAdded: only(after, old),
    columnsRemoved: only(before, current),
    columnsRetyped: unlessEmpty(retyped.slice(0, MOST_NAMED)),
    columnsReordered: shared(before, current) !== shared(after, old) || undefined,
  });
  return Object.keys(changes).length > 0 ? { ...changes, breaking: true } : {};
}
