import { clip, counted } from '../base/text.ts';
import { STRINGS } from '../language/strings.ts';
import { translator } from '../language/translate.ts';
import type { Status } from '../model/finding.ts';
import type { HistoryChange } from '../model/history.ts';
import type { Listing } from '../model/portal.ts';
import { changeText } from '../site/change-text.ts';

/** The worst first. */
export const STATUSES: Status[] = ['unavailable', 'invalid', 'incomplete', 'valid'];
const MOST_NAMED = 10;

/** Some package is invalid or unavailable. */
export function hasFailures(listings: { status: Status }[]): boolean {
  return listings.some(({ status }) => status === 'invalid' || status === 'unavailable');
}

/** "3 packages: 2 valid, 1 invalid". */
export function statusCounts(listings: { status: Status }[]): string {
  const counts = STATUSES.toReversed()
    .map((status) => [listings.filter((listing) => listing.status === status).length, status])
    .filter(([count]) => count);
  return (
    counted(listings.length, 'package') +
    (counts.length > 0 ? `: ${counts.map((pair) => pair.join(' ')).join(', ')}` : '')
  );
}

export function worstFirst(listings: Listing[]): Listing[] {
  return listings.toSorted((a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status));
}

/** The counts, and the packages to look at first. */
export function summaryLines(listings: Listing[]): string[] {
  const troubled = worstFirst(listings).filter(({ status }) => status !== 'valid');
  const named = troubled
    .slice(0, MOST_NAMED)
    .map(({ slug, status, headline = '' }) => `  ${slug} (${status}): ${clip(headline, 160)}`);
  const more = troubled.length > MOST_NAMED ? [`  and ${troubled.length - MOST_NAMED} more`] : [];
  return [
    statusCounts(listings),
    ...(named.length > 0
      ? ['To look at:', ...named, ...more, 'All findings are on the quality page and in report.json.']
      : []),
  ];
}

/** Each change as its place and its words. */
export function newsOf(changes: HistoryChange[]): [place: string, words: string][] {
  const t = translator(STRINGS, 'en');
  return changes.map((change) => [[change.package, change.resource].filter(Boolean).join('/'), changeText(change, t)]);
}

export function newsLines(changes: HistoryChange[]): string[] {
  if (changes.length === 0) return [];
  const more = changes.length > MOST_NAMED ? [`  and ${changes.length - MOST_NAMED} more`] : [];
  return ['Changes:', ...newsOf(changes.slice(0, MOST_NAMED)).map(([place, words]) => `  ${place}: ${words}`), ...more];
}
