import { messageWithFix } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import type { Package, Resource } from '../model/package.ts';
import type { PackageReport } from '../model/report.ts';

/** The names of a table's fields: its schema's, or else its header's. */
export function fieldNamesOf({ schema, table }: Resource): string[] {
  return schema?.fields.map(({ name }) => name) ?? table?.columns.map(({ label }) => label) ?? [];
}

/** A package's entry in the report. `withPages` adds the paths of its pages in the site. */
export function reportOf({ source, slug, status, findings, resources }: Package, withPages: boolean): PackageReport {
  const page = (...folders: string[]): string | undefined =>
    withPages ? ['packages', ...folders, 'index.html'].join('/') : undefined;
  const totals = [
    ...Map.groupBy(findings.groups, ({ severity, code, resource }) => `${severity} ${code} ${resource}`).values(),
  ].flatMap(([first, ...rest]) =>
    first
      ? [
          compact({
            severity: first.severity,
            code: first.code,
            resource: first.resource,
            count: rest.reduce((sum, { count }) => sum + count, first.count),
          }),
        ]
      : [],
  );
  return compact({
    source,
    slug,
    page: page(slug),
    status,
    findings: findings.list.map(({ setting, ...finding }) => ({ ...finding, message: messageWithFix(finding) })),
    totals,
    resources: resources.map((resource) =>
      compact({
        name: resource.name,
        page: page(slug, resource.slug),
        rows: resource.table?.rows,
        fields: fieldNamesOf(resource),
      }),
    ),
  });
}
