import { appendFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { printable } from '../base/log.ts';
import { clip, counted } from '../base/text.ts';
import type { Listing } from '../model/portal.ts';
import { statusCounts, worstFirst } from './summary.ts';

/** GitHub takes at most 1 MiB for a step's summary. */
const MOST_ROWS = 1000;

/** Under GitHub Actions: an annotation on the catalog's line for each package with findings, and a job summary. */
export function reportToActions(listings: Listing[], stream: NodeJS.WritableStream, env = process.env): void {
  if (env.GITHUB_ACTIONS !== 'true') return;
  const sorted = worstFirst(listings);
  for (const listing of sorted)
    if (listing.status !== 'valid') stream.write(`${annotationFor(listing, env.GITHUB_WORKSPACE ?? process.cwd())}\n`);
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
  const lines = [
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

function annotationFor({ slug, status, errors, headline = '', origin }: Listing, workspace: string): string {
  const data = (text: string): string => printable(text).replaceAll('%', '%25');
  const property = (text: string): string => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
  const where = origin
    ? `file=${property(relative(workspace, origin.file).split(sep).join('/'))},line=${origin.line ?? 1},`
    : '';
  const more = errors > 1 ? ` (${counted(errors, 'error')} in all)` : '';
  return `::${status === 'incomplete' ? 'warning' : 'error'} ${where}title=${property(`${slug} is ${status}`)}::${data(headline + more)}`;
}
