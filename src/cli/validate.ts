import { clip, counted } from '../base/text.ts';
import { reportToActions } from '../build/actions.ts';
import { hasFailures, statusCounts } from '../build/summary.ts';
import { reportFor, runValidation } from '../build/validate.ts';
import type { FindingGroup } from '../model/finding.ts';
import type { Package } from '../model/package.ts';
import { print, printJson, type Run } from './command.ts';

const GROUPS_SHOWN = 40;

export const run: Run = async (args, options, log) => {
  const validation = await runValidation(args.length > 0 ? args : ['catalog.csv'], options, log);
  const { listings, packageOf } = validation;
  if (options.json) printJson(reportFor(validation));
  else {
    for (const listing of listings) print(...linesFor(packageOf(listing), listings.length === 1));
    print('', statusCounts(listings));
  }
  reportToActions(listings, options.json ? process.stderr : process.stdout);
  return hasFailures(listings) ? 1 : 0;
};

/** The findings of a package. Among many packages, old spellings are only counted. */
export function linesFor({ status, source, findings, resources }: Package, inFull: boolean): string[] {
  const rows = resources.reduce((sum, { table }) => sum + (table?.rows ?? 0), 0);
  const size = resources.length > 0 ? ` (${counted(resources.length, 'resource')}, ${counted(rows, 'row')})` : '';
  const isMinor = ({ code }: FindingGroup): boolean => !inFull && code === 'old-spelling';
  const groups = findings.groups
    .filter((group) => !isMinor(group))
    .sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  const shown = inFull ? groups : groups.slice(0, GROUPS_SHOWN);
  const lines = shown.flatMap(({ severity, code, resource, count, examples }) => {
    const listed = examples.slice(0, examples[0]?.row === undefined && inFull ? undefined : 3);
    const each = listed.map(
      ({ message, row }) =>
        `  ${severity} [${code}] ${[resource, row && `row ${row}`].filter(Boolean).join(', ')}${resource ? ': ' : ''}${clip(message, 600)}`,
    );
    return count > listed.length ? [...each, `    and ${count - listed.length} more like this`] : each;
  });
  const left = [...findings.groups.filter(isMinor), ...groups.slice(shown.length)].reduce(
    (sum, { count }) => sum + count,
    0,
  );
  return [
    `${status}: ${source}${size}`,
    ...lines,
    ...(left > 0 ? [`  ${counted(left, 'more finding')}: validate this package alone to see all`] : []),
  ];
}
