import { leavesUnchecked } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { type FindingGroup, VERDICTS, type Verdict, type VerdictKind } from '../model/finding.ts';
import type { Resource } from '../model/package.ts';
import type { Cause } from '../model/portal.ts';

/** What an error means for the data. Any other is a slip in the description. */
function meaningOf({ code, resource }: FindingGroup): VerdictKind {
  if (code === 'source-error' || (code === 'unsafe-path' && resource !== undefined)) return 'missing';
  if (code.endsWith('-label')) return 'mismatch';
  return /^(?:descriptor-error|unsafe-path|hash-count|byte-count)$/.test(code) ? 'slips' : 'faults';
}

function gravest(kinds: VerdictKind[]): VerdictKind {
  return VERDICTS.find((kind) => kinds.includes(kind)) ?? 'missing';
}

function kindsOf(groups: FindingGroup[]): VerdictKind[] {
  return groups.flatMap((group) =>
    group.severity === 'error' ? [meaningOf(group)] : leavesUnchecked(group) ? ['unchecked'] : [],
  );
}

/** `groups` are the resource's own findings. */
export function resourceVerdict(
  { table, schema, files }: Pick<Resource, 'table' | 'schema' | 'files'>,
  groups: FindingGroup[],
): Verdict {
  const kinds = kindsOf(groups);
  const isChecked =
    schema?.fields.some(({ isInferred, constraints }) => !isInferred || constraints) || !!schema?.primaryKey.length;
  if (table) kinds.push(isChecked ? 'checked' : 'inferred');
  else kinds.push(files.length > 0 || kinds.includes('unchecked') ? 'files' : 'missing');
  // Under the wrong labels, the faults of cells say nothing of the data.
  const kind = kinds.includes('mismatch') && !kinds.includes('missing') ? 'mismatch' : gravest(kinds);
  return compact({ kind, rows: table?.rows, faultyRows: kind === 'faults' ? table?.faultyRows : undefined });
}

export function packageVerdict(resources: Pick<Resource, 'verdict'>[], groups: FindingGroup[]): Verdict {
  const verdicts = resources.map(({ verdict }) => verdict);
  const kinds = [
    ...verdicts.map(({ kind }) => kind),
    ...kindsOf(groups.filter(({ resource }) => resource === undefined)),
  ];
  // A document beside checked tables takes nothing from them.
  const telling = kinds.includes('checked') ? kinds.filter((kind) => kind !== 'files') : kinds;
  const sum = (key: 'rows' | 'faultyRows'): number | undefined =>
    verdicts.reduce((total, verdict) => total + (verdict[key] ?? 0), 0) || undefined;
  return compact({
    kind: resources.length === 0 && !kinds.includes('unchecked') ? 'missing' : gravest(telling),
    rows: sum('rows'),
    faultyRows: sum('faultyRows'),
  });
}

/** What there is to mend, by kind. A thousand bad cells in one column are one cause, and so is one wrong header. */
export function causesOf(groups: FindingGroup[]): Cause[] {
  const misheaded = new Set(groups.filter(({ code }) => code.endsWith('-label')).map(({ resource }) => resource));
  const errors = groups.filter((group) => group.severity === 'error' || leavesUnchecked(group));
  const own = errors.filter(
    (group) => !misheaded.has(group.resource) || group.severity !== 'error' || meaningOf(group) !== 'faults',
  );
  return [...Map.groupBy(own, ({ code }) => code)].map(([code, same]) => {
    const isOnePerTable = /-label$|-cell$/.test(code);
    const count =
      code === 'descriptor-error'
        ? same.reduce((sum, group) => sum + group.count, 0)
        : new Set(same.map((group) => (isOnePerTable ? group.resource : group))).size;
    return compact({
      code,
      count,
      fixable: same.every(({ examples }) => examples.every(({ fixable }) => fixable)) || undefined,
    });
  });
}

/** The finding to look at first: the one behind the verdict. */
export function headlineOf({ kind }: Verdict, groups: FindingGroup[]): FindingGroup | undefined {
  const errors = groups.filter(({ severity }) => severity === 'error');
  const behind = errors.filter((group) => meaningOf(group) === kind);
  const worst = kind === 'faults' ? behind.toSorted((a, b) => b.count - a.count) : behind;
  return worst[0] ?? errors[0] ?? groups.find(leavesUnchecked);
}
