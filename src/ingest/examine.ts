import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { extensionOf } from '../base/links.ts';
import { quote, quoteAll } from '../base/text.ts';
import { formatNamed } from '../descriptor/files.ts';
import type { ResourceDetail } from '../model/package.ts';
import type { Field } from '../model/schema.ts';
import type { Part } from '../source/copy.ts';
import { checkIntegrity } from '../source/integrity.ts';
import { listPart, openPart } from '../source/part.ts';
import { isTableFormat } from '../table/formats/index.ts';
import type { TableSource } from '../table/plan.ts';
import type { Lookup } from '../table/row-check.ts';
import { collectKeys, type Scan, type ScanOptions, scanTable } from '../table/scan.ts';
import { glimpseOf } from './glimpse.ts';
import type { Examined, Job, Located } from './job.ts';

const MEMBERS_SHOWN = 200;
/** A JSON or YAML file that is not declared a table is tried as one only up to this size. */
const LARGEST_GUESS = 30_000_000;

/** Checks one resource's bytes against what its descriptor says, and gathers what its page shows. */
export async function examine(job: Job, limits: Limits): Promise<{ examined: Examined; detail: ResourceDetail }> {
  const log = new FindingLog();
  const deadline = Date.now() + limits.maxTableTime * 1000;
  let retry: true | undefined;
  const checkTime = (): void => {
    if (Date.now() < deadline) return;
    retry = true;
    throw pastLimit('The time to check the table', 'maxTableTime', limits);
  };
  checkIntegrity(job.parts, job, log);
  const detail: ResourceDetail = { views: [], figures: [] };
  const [first] = job.parts as [Part];
  const members = await attempt(() => membersOf(job, limits));
  const format = members instanceof ReadError ? job.format : formatFor(job, members);
  let scan: Scan | undefined;

  if (members instanceof ReadError) log.unread(members);
  else if (members && format === undefined)
    detail.glimpse = { kind: 'archive', members: members.slice(0, MEMBERS_SHOWN), total: members.length };
  else {
    const options = { limits, checkTime, views: job.views, languages: job.languages };
    scan = await scanIfTable({ ...job, format }, options, log);
    const isUnreadable = job.isTable && isTableFormat(format);
    if (!scan?.table && !isUnreadable) detail.glimpse = await glimpseOf(first, format, job.encoding, limits, log);
    if (!scan?.table && !isUnreadable && job.parts.some(({ oversize }) => oversize))
      log.unread(pastLimit('The size of the file', 'maxFileSize', limits));
  }
  const { table, crs, views = [], figures = [] } = scan ?? {};
  const summary = table && {
    plan: table.plan,
    rows: table.rows,
    columns: table.columns.map(({ stats, ...column }) => column),
  };
  return {
    examined: compact({
      findings: log.findings,
      format: table?.plan.format ?? format,
      table: summary,
      hasFigure: figures.length > 0 || undefined,
      crs,
      isImage: (detail.glimpse?.kind === 'image' && !first.packing) || undefined,
      retry,
    }),
    detail: { ...detail, table, views, figures },
  };
}

/** The files in an archive, when neither a member nor a format says what is wanted from it. */
async function membersOf({ parts: [part], format }: Located, limits: Limits): Promise<string[] | undefined> {
  const packing = part?.packing;
  if (!part || !packing || packing.container === 'gz' || packing.member !== undefined || isTableFormat(format))
    return undefined;
  return listPart({ ...part, packing }, limits);
}

function formatFor({ format, isTable }: Located, members: string[] | undefined): string | undefined {
  const found = members ? (members.length === 1 ? formatNamed(extensionOf(members[0] ?? '')) : undefined) : format;
  // A table in a file that says nothing of its format is delimited text.
  return isTable && (found === undefined || /^(?:txt|dat|data|psv|dsv|tabular)$/.test(found)) ? 'csv' : found;
}

function sourceOf({ parts, format, encoding, dialect, schema }: Located, limits: Limits): TableSource | undefined {
  return isTableFormat(format)
    ? { parts: parts.map((part) => () => openPart(part, limits)), format, encoding, dialect, schema }
    : undefined;
}

async function scanIfTable(job: Job, options: ScanOptions, log: FindingLog): Promise<Scan | undefined> {
  const source = sourceOf(job, options.limits);
  if (!source) {
    if (job.isTable)
      log.warn(
        'not-checked',
        `The rows were not checked, as datashelf does not read the format ${quote(job.format)}. Publish the table as CSV, xlsx or Parquet too.`,
      );
    return undefined;
  }
  const isDocument = source.format === 'json' || source.format === 'yaml';
  const isDeclared = job.isTable || source.format === 'csv' || source.format === 'tsv';
  if (!isDeclared && isDocument && job.parts.some(({ bytes }) => bytes > LARGEST_GUESS)) return undefined;
  if (isDeclared && !job.dialectUnknown)
    return scanTable(source, { ...options, lookups: await lookupsFor(job, options, log) }, log);

  // Nobody promised that these rows are sound, so what is wrong with them is no error.
  const aside = new FindingLog();
  const scan = await scanTable(source, options, aside);
  const stop = aside.findings.list.find(({ code }) => code === 'source-error' || code === 'limit-reached');
  if (stop && !isDocument && (scan.table || !/LFS|HTML/.test(stop.message))) log.warn(stop.code, stop.message);
  if (!scan.table) return undefined;
  const { columns, rows, plan, preview } = scan.table;
  for (const row of preview) delete row.bad;
  // Bare arrays have no header that we know of, and a list of deep objects is better read as a document.
  const isNested =
    columns.filter(({ inferred }) => inferred?.type === 'object' || inferred?.type === 'array').length * 2 >=
    columns.length;
  const isPoor =
    plan.format === source.format &&
    isDocument &&
    !isDeclared &&
    (!rows || isNested || preview[0]?.row !== 1 || aside.findings.list.length > 0);
  return isPoor ? undefined : scan;
}

async function lookupsFor({ references, schema }: Job, options: ScanOptions, log: FindingLog): Promise<Lookup[]> {
  const lookups: Lookup[] = [];
  for (const { key, name, target } of references) {
    const like = key.fields.map((field) => schema?.fields.find((each) => each.name === field) as Field);
    const values = await attempt(async () => {
      const source = sourceOf(
        { ...target, format: formatFor(target, await membersOf(target, options.limits)) },
        options.limits,
      );
      if (!source) throw new ReadError('skipped', 'Its format is not one that datashelf reads.');
      return collectKeys(source, key.reference.fields, like, { ...options, languages: target.languages });
    });
    if (values instanceof ReadError)
      log.warn(
        'not-checked',
        `The foreign key ${quoteAll(key.fields)} was not checked, as ${name} could not be read to its end. ${values.message}`,
      );
    else lookups.push({ key, target: name, values });
  }
  return lookups;
}
