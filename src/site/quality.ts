import { type FindingCode, VERDICTS, type VerdictKind } from '../model/finding.ts';
import type { Listing } from '../model/portal.ts';

export const QUALITY_PAGE_SIZE = 100;

export interface QualitySummary {
  verdicts: { kind: VerdictKind; packages: number }[];
  /** The kind that most packages have first. */
  causes: { code: FindingCode; packages: number; count: number; fixable: number }[];
}

/** The packages in the order in which mending them helps visitors most. */
export function byNeed(listings: Listing[]): Listing[] {
  const share = ({ verdict: { faultyRows = 0, rows = 1 } }: Listing): number => faultyRows / rows;
  const rank = ({ verdict }: Listing): number => VERDICTS.indexOf(verdict.kind);
  return listings.toSorted((a, b) => rank(a) - rank(b) || share(b) - share(a) || b.rows - a.rows);
}

export function causeCount({ causes }: Pick<Listing, 'causes'>): number {
  return causes.reduce((sum, { count }) => sum + count, 0);
}

export function qualitySummary(listings: Listing[]): QualitySummary {
  const byVerdict = Map.groupBy(listings, ({ verdict }) => verdict.kind);
  const byCode = Map.groupBy(
    listings.flatMap(({ causes }) => causes),
    ({ code }) => code,
  );
  return {
    verdicts: VERDICTS.toReversed().flatMap((kind) =>
      byVerdict.has(kind) ? { kind, packages: byVerdict.get(kind)?.length ?? 0 } : [],
    ),
    causes: [...byCode]
      .map(([code, causes]) => ({
        code,
        packages: causes.length,
        count: causeCount({ causes }),
        fixable: causes.filter(({ fixable }) => fixable).length,
      }))
      .sort((a, b) => b.packages - a.packages),
  };
}
