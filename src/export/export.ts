import { resolve } from 'node:path';
import { codeOf, messageOf, ReadError, UsageError } from '../base/errors.ts';
import { compact, own } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import { type Log, SILENT } from '../base/log.ts';
import { quote, suggestion } from '../base/text.ts';
import { layoutOf } from '../convert/layout.ts';
import type { Package } from '../model/package.ts';
import { type CheckedOptions, cachePlaceOf, checkOptions, networkRulesOf } from '../options/check.ts';
import { READ_OPTIONS, type ReadOptions } from '../options/table.ts';
import { runValidation, type Validation } from '../portal/validate.ts';
import { Cache } from '../source/cache.ts';
import type { Part } from '../source/copy.ts';
import type { NetworkRules } from '../source/network-rules.ts';
import type { ExportTable, WriteTables } from './format.ts';
import { PendingOutput } from './output.ts';
import { openTable } from './tables.ts';

const FORMATS = {
  sqlite: () => import('./sqlite.ts'),
  csv: () => import('./csv.ts'),
  jsonl: () => import('./jsonl.ts'),
  parquet: () => import('./parquet.ts'),
  elasticsearch: () => import('./elasticsearch.ts'),
} satisfies Record<string, () => Promise<{ writeTables: WriteTables }>>;

export type ExportFormat = keyof typeof FORMATS;

export interface ExportOptions extends ReadOptions {
  to: ExportFormat;
  /** A file for SQLite, and otherwise a folder. For Elasticsearch it may be a URL. */
  out: string;
  force?: boolean;
  verbatim?: boolean;
  loose?: boolean;
}

export interface ExportedTable {
  package: string;
  /** Absent where the whole package could not be read. */
  resource?: string;
  rows?: number;
  /** Cells that were left empty or out, as they did not fit their column. */
  misfits?: number;
  notes: string[];
  /** Why it was not exported. */
  failure?: string;
}

export interface Exported {
  files: string[];
  tables: ExportedTable[];
}

interface Found {
  result: ExportedTable;
  table?: ExportTable;
}

function reasonFor({ findings }: Package, resource?: string): string {
  const groups = findings.groups.filter((group) => group.resource === resource);
  const cause = groups.find(({ code }) => /^(?:source-error|not-checked|limit-reached|unsafe-path)$/.test(code));
  return (cause ?? groups[0])?.examples[0]?.message ?? 'It could not be read.';
}

async function tablesOf(
  model: Package,
  parts: (Part[] | undefined)[],
  isAlone: boolean,
  rules: NetworkRules,
): Promise<Found[]> {
  const owner = { package: model.slug };
  if (model.status === 'unavailable') return [{ result: { ...owner, notes: [], failure: reasonFor(model) } }];
  const found: Found[] = [];
  for (const [at, resource] of model.resources.entries()) {
    const { slug, name, table, schema, readFrom } = resource;
    const layout = layoutOf(resource, model.resources, model.slug);
    const own = parts[at];
    const isRead = table?.rows !== undefined;
    const isDocument = isRead ? !layout : !table && !schema && resource.status === 'valid';
    if (isDocument) continue;
    const opened =
      layout && own && isRead
        ? await openTable(layout, own, rules.limits)
        : new ReadError('failed', reasonFor(model, name));
    if (opened instanceof ReadError) {
      found.push({ result: { ...owner, resource: name, notes: [], failure: opened.message } });
      continue;
    }
    const { rows, misfits, notes } = opened;
    if (readFrom?.kind === 'stale')
      notes.push(`Its source could not be read. This is the last good copy, from ${readFrom.date}.`);
    const repeatsKeys = model.findings.groups.some((group) => group.resource === name && group.code === 'primary-key');
    const stem = isAlone ? slug : `${model.slug}/${slug}`;
    found.push({
      result: { ...owner, resource: name, rows, misfits, notes },
      table: { ...opened, ...owner, slug, stem, repeatsKeys },
    });
  }
  return found;
}

async function findTables({ listings, packageOf, parts }: Validation, rules: NetworkRules, log: Log): Promise<Found[]> {
  const found: Found[] = [];
  for (const [at, listing] of listings.entries()) {
    found.push(...(await tablesOf(packageOf(listing), parts.get(listing.slug) ?? [], listings.length === 1, rules)));
    log.progress('Reading tables', at + 1, listings.length);
  }
  return found;
}

/** Writes the tables of a package or a catalog in another format. A table that fails is in the result; only a bad call throws. */
export async function exportData(source: string, options: ExportOptions, log: Log = SILENT): Promise<Exported> {
  return runExport(source, checkOptions(options, ['to', 'out', 'force', 'verbatim', 'loose', ...READ_OPTIONS]), log);
}

export async function runExport(source: string, checked: CheckedOptions, log: Log): Promise<Exported> {
  const { to = '', out, force = false, verbatim = false } = checked;
  const load = own(FORMATS, to);
  const formats = Object.keys(FORMATS);
  if (!load)
    throw new UsageError(
      `--to must be one of ${formats.join(', ')}${to && `, not ${quote(to)}`}.${suggestion(to, formats)}`,
    );
  if (!out) throw new UsageError('Say where to write, with --out.');
  if (isUrl(out) && to !== 'elasticsearch') throw new UsageError(`For ${to}, --out must be a path, not a URL.`);

  const rules = networkRulesOf(checked);
  const validation = await runValidation([source], checked, log, { keepsParts: true });
  const found = await findTables(validation, rules, log);
  if (found.length === 0) throw new UsageError(`${quote(source)} has no table to export.`);
  const tables = found.flatMap(({ table }) => table ?? []);
  const output = new PendingOutput(new Cache(cachePlaceOf(checked)));
  try {
    if (tables.length > 0)
      await (await load()).writeTables(tables, { out: isUrl(out) ? out : resolve(out), output, rules, verbatim });
    return {
      files: output.commit(validation.localFiles, force),
      tables: found.map(({ result, table }) => compact({ ...result, failure: result.failure ?? table?.failure })),
    };
  } catch (error) {
    if (!/^E[A-Z]+$|^ERR_SQLITE_ERROR$/.test(codeOf(error) ?? '')) throw error;
    throw new UsageError(
      `${out} could not be written (${messageOf(error)}). Free some space, check the permissions, or name another place with --out.`,
    );
  } finally {
    output.dispose();
  }
}
