import { clip, counted } from '../base/text.ts';
import type { Finding } from '../model/finding.ts';
import type { PackageReport } from '../model/report.ts';

const EXAMPLES = 3;
const KINDS_AMONG_MANY = 20;

/** A package's status and findings, errors first. Among many packages, old spellings are only counted. */
export function findingLines(
  { status, source, findings, totals, resources }: PackageReport,
  isAlone: boolean,
): string[] {
  const rows = resources.reduce((sum, resource) => sum + (resource.rows ?? 0), 0);
  const size = resources.length > 0 ? ` (${counted(resources.length, 'resource')}, ${counted(rows, 'row')})` : '';
  const kinds = totals
    .filter(({ code }) => isAlone || code !== 'old-spelling')
    .sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  const shown = isAlone ? kinds : kinds.slice(0, KINDS_AMONG_MANY);
  const lines = shown.flatMap(({ severity, code, resource, count }) => {
    const all = findings.filter(
      (finding) => finding.severity === severity && finding.code === code && finding.resource === resource,
    );
    // Findings about rows repeat one another, so each field gets a few. Those about the descriptor all differ.
    const examples = [...Map.groupBy(all, ({ field }) => field).values()].flatMap((same) =>
      isAlone && same[0]?.row === undefined ? same : same.slice(0, EXAMPLES),
    );
    const listed = isAlone ? examples : examples.slice(0, EXAMPLES);
    return [
      ...listed.map(lineOf),
      ...(count > listed.length ? [`    and ${count - listed.length} more like this`] : []),
    ];
  });
  const left = totals.filter((total) => !shown.includes(total)).reduce((sum, { count }) => sum + count, 0);
  return [
    `${status}: ${source}${size}`,
    ...lines,
    ...(left > 0 ? [`  ${counted(left, 'more finding')}: validate this package alone to see all`] : []),
  ];
}

function lineOf({ severity, code, resource, row, message }: Finding): string {
  const place = [resource, row && `row ${row}`].filter(Boolean).join(', ');
  return `  ${severity} [${code}] ${place && `${place}: `}${clip(message, 600)}`;
}
