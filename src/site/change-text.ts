import type { Translate } from '../language/translate.ts';
import type { HistoryChange } from '../model/history.ts';

const MOST_NAMED = 5;

function rowWords(
  { rowsAdded, rowsRemoved, rowsChanged, rowsBefore, rowsAfter, breaking }: HistoryChange,
  t: Translate,
): string[] {
  if (rowsAdded !== undefined) {
    const counts = [
      ['history.rowsAdded', rowsAdded],
      ['history.rowsRemoved', rowsRemoved],
      ['history.rowsChanged', rowsChanged],
    ] as const;
    return counts.flatMap(([key, n]) => (n ? t(key, { n }) : []));
  }
  if (rowsBefore === undefined || rowsAfter === undefined) return [t('history.file')];
  const net = rowsAfter - rowsBefore;
  if (net !== 0) return [t(net > 0 ? 'history.moreRows' : 'history.fewerRows', { n: Math.abs(net) })];
  return breaking ? [] : [t('history.otherRows')];
}

/** A change in a few words: "20 rows added, new column Ozone". */
export function changeText(change: HistoryChange, t: Translate): string {
  const {
    kind,
    columnsAdded,
    columnsRemoved,
    columnsRetyped = [],
    statusBefore = 'valid',
    statusAfter = 'valid',
  } = change;
  if (kind === 'status')
    return t('history.status', { from: t(`status.${statusBefore}`), to: t(`status.${statusAfter}`) });
  if (kind !== 'data') return t(`history.${kind}`);
  const named = (key: 'history.columnsAdded' | 'history.columnsRemoved', names: string[] = []): string[] =>
    names.length === 0
      ? []
      : [
          t(key, {
            n: names.length,
            names: names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ', …' : ''),
          }),
        ];
  return [
    ...rowWords(change, t),
    ...named('history.columnsAdded', columnsAdded),
    ...named('history.columnsRemoved', columnsRemoved),
    ...columnsRetyped.slice(0, MOST_NAMED).map((column) => t('history.retyped', column)),
    ...(change.headerChanged ? [t('history.header')] : []),
    ...(change.columnsReordered ? [t('history.reordered')] : []),
  ].join(', ');
}
