import type { History, HistoryChange } from '../model/history.ts';
import { MOST_CHANGES } from './recorder.ts';

export function knowsMore(a: History, b: History): number {
  return b.revision - a.revision || b.changes.length - a.changes.length;
}

/** All but its package's slug, which a later build may have changed. */
const eventOf = ({ package: _, ...rest }: HistoryChange): string => JSON.stringify(rest);

/** `later` went on from `earlier`, and so has lost none of it. */
export function continues(later: History, earlier: History): boolean {
  const [newest] = earlier.changes;
  if (later.since !== earlier.since) return false;
  if (!newest || later.changes.some((change) => eventOf(change) === eventOf(newest))) return true;
  // Or it has had to drop it.
  return later.changes.filter(({ revision }) => revision > newest.revision).length >= MOST_CHANGES.ofPackage;
}

/** The published history, with what another recorded before that began. Its revision is the higher, so that it stays the choice. */
export function withEarlier(live: History, other: History): History {
  const earlier = other.changes.filter(({ date }) => date < live.since).map((change) => ({ ...change, revision: 0 }));
  return {
    ...live,
    since: earlier.length > 0 ? other.since : live.since,
    revision: Math.max(live.revision, other.revision) + 1,
    changes: [...live.changes, ...earlier],
  };
}
