import { appendFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { printable } from '../base/log.ts';
import { digest } from '../base/product.ts';
import { clip, counted } from '../base/text.ts';
import type { HistoryChange } from '../model/history.ts';
import type { Listing } from '../model/portal.ts';
import { Cache, type CachePlace } from '../source/cache.ts';
import { newsOf, statusCounts, worstFirst } from './summary.ts';

/** GitHub takes at most 1 MiB for a step's summary. */
const MOST_ROWS = 1000;
/** GitHub shows this many annotations of each level for a step. */
const MOST_ANNOTATIONS = 10;
const LAST_TROUBLES = 'last-troubles';

/** Under GitHub Actions: an annotation on the catalog's line for packages with findings, and a job summary. */
export function reportToActions(
  listings: Listing[],
  stream: NodeJS.WritableStream,
  cachePlace: CachePlace,
  changes: HistoryChange[] = [],
  env = process.env,
): void {
  if (env.GITHUB_ACTIONS !== 'true') return;
  const sorted = worstFirst(listings);
  const troubled = newsFirst(
    listings.filter(({ status }) => status !== 'valid'),
    new Cache(cachePlace),
  );
  const levels = Map.groupBy(troubled, ({ status }) => status === 'incomplete');
  const shown = [...levels.values()].flatMap((same) => same.slice(0, MOST_ANNOTATIONS));
  for (const listing of shown) stream.write(`${annotationFor(listing, env.GITHUB_WORKSPACE ?? process.cwd())}\n`);
  if (shown.length < troubled.length)
    stream.write(
      `::notice::${counted(troubled.length - shown.length, 'more package')} with findings: see the job summary.\n`,
    );
  if (!env.GITHUB_STEP_SUMMARY) return;
  // As character references, a stranger's punctuation cannot become Markdown or HTML.
  const cell = (text: string): string =>
    clip(printable(text), 200).replace(/[<>&|`*_[\]\\!~@#$]|:(?=\/\/)/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const rows = sorted
    .slice(0, MOST_ROWS)
    .map(
      ({ slug, status, errors, warnings, headline }) =>
        `| ${slug} | ${status} | ${errors} | ${warnings} | ${cell(headline ?? '')} |`,
    );
  const more = sorted.length > MOST_ROWS ? ['', `And ${sorted.length - MOST_ROWS} more.`] : [];
  const news = newsOf(changes.slice(0, MOST_ROWS)).map(([place, words]) => `| ${cell(place)} | ${cell(words)} |`);
  const lines = [
    ...(news.length > 0
      ? [`### ${counted(changes.length, 'change')}`, '', '| In | Change |', '|---|---|', ...news, '']
      : []),
    `### ${statusCounts(listings)}`,
    '',
    '| Package | Status | Errors | Warnings | First finding |',
    '|---|---|--:|--:|---|',
    ...rows,
    ...more,
    '',
  ];
  appendFileSync(env.GITHUB_STEP_SUMMARY, `${lines.join('\n')}\n`);
}

/** What the last run did not find comes first. Then later rows do, since a new row is most often put at the end. */
function newsFirst(troubled: Listing[], cache: Cache): Listing[] {
  const keyOf = ({ source, status, errors }: Listing): string => digest(source, status, errors);
  const known = new Set(cache.read<string[]>('sites', LAST_TROUBLES));
  cache.write('sites', LAST_TROUBLES, troubled.map(keyOf));
  const latest = troubled.toReversed();
  return [...latest.filter((each) => !known.has(keyOf(each))), ...latest.filter((each) => known.has(keyOf(each)))];
}

function annotationFor({ slug, status, errors, headline = '', origin }: Listing, workspace: string): string {
  const data = (text: string): string => printable(text).replaceAll('%', '%25');
  const property = (text: string): string => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
  const where = origin
    ? `file=${property(relative(workspace, origin.file).split(sep).join('/'))},line=${origin.line ?? 1},`
    : '';
  const more = errors > 1 ? ` (${counted(errors, 'error')} in all)` : '';
  return `::${status === 'incomplete' ? 'warning' : 'error'} ${where}title=${property(`${slug} is ${status}`)}::${data(headline + more)}`;
}
