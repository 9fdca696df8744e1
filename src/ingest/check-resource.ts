import { recent } from '../base/concurrency.ts';
import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { extensionOf } from '../base/links.ts';
import { digest } from '../base/product.ts';
import { quote, quoteAll } from '../base/text.ts';
import { formatNamed } from '../descriptor/files.ts';
import { fieldOf } from '../fields/fields.ts';
import type { ResourceDetail } from '../model/package.ts';
import type { Field } from '../model/schema.ts';
import type { ColumnValues } from '../model/table.ts';
import type { Part } from '../source/copy.ts';
import { checkIntegrity } from '../source/integrity.ts';
import { isCompression } from '../source/packing.ts';
import { listPart } from '../source/part.ts';
import { isDelimited, isTableFormat } from '../table/formats/index.ts';
import { NotATable } from '../table/formats/structured.ts';
import type { KeySet } from '../table/keys.ts';
import { needsSchema } from '../table/needs-schema.ts';
import type { TableSource } from '../table/plan.ts';
import type { Lookup } from '../table/row-check.ts';
import { collectKeys, type Scan, type ScanOptions, scanTable } from '../table/scan.ts';
import { tableSourceOf } from '../table/source.ts';
import { filePreviewOf } from './file-preview.ts';
import type { CheckJob, CheckResult, StoredResource } from './job.ts';

const MEMBERS_SHOWN = 200;
/** A JSON file that is not declared a table may hold so much besides a list of rows, and still be tried as one. */
const LARGEST_GUESS = 30_000_000;
/** These hold tables whatever the descriptor says, and we have no reader for them. */
const UNREAD_TABLES = /^(?:arrow|feather|avro|orc|dta|sav|zsav|por|sas7bdat|xpt|xlsb|numbers|fods|dbf|mdb|accdb)$/;

/** The keys of the tables that were last referred to. Many tables often refer to one. */
const collected = new Map<string, Promise<KeySet>>();

/** Checks one resource's bytes against what its descriptor says, and gathers what its page shows. */
export async function checkResource(
  job: CheckJob,
  limits: Limits,
): Promise<{ checkResult: CheckResult; detail: ResourceDetail; values: ColumnValues[] }> {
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
    detail.filePreview = { kind: 'archive', members: members.slice(0, MEMBERS_SHOWN), total: members.length };
  else {
    const options = {
      limits,
      checkTime,
      views: job.views,
      claimedColumns: job.claimedColumns,
      languages: job.languages,
    };
    scan = await scanIfTable({ ...job, format }, options, log);
    const isUnreadable = scan?.fault !== undefined;
    if (!scan?.table && !isUnreadable)
      detail.filePreview = await filePreviewOf(first, format, job.encoding, limits, log);
    if (!scan?.table && !isUnreadable && job.parts.some(({ oversize }) => oversize))
      log.unread(pastLimit('The size of the file', 'maxFileSize', limits));
  }
  const { table, crs, views = [], figures = [], values = [] } = scan ?? {};
  const summary = table && {
    plan: table.plan,
    rows: table.rows,
    faultyRows: job.isTable ? table.faultyRows : undefined,
    crs,
    years: table.years,
    isPadded: table.isPadded,
    columns: table.columns.map(({ stats, ...column }) => ({
      ...column,
      needsSchema: needsSchema(fieldOf(column, job.schema), stats, table.plan.format) || undefined,
    })),
  };
  const count = values.reduce((sum, [, texts]) => sum + texts.length, 0);
  return {
    checkResult: compact({
      findings: log.findings,
      format: table?.plan.format ?? format,
      table: summary,
      hasFigure: figures.length > 0 || undefined,
      hasMap: figures.some(({ kind }) => kind === 'map') || undefined,
      isImage: (detail.filePreview?.kind === 'image' && !first.packing) || undefined,
      values: count > 0 ? { count, digest: digest(values) } : undefined,
      retry,
    }),
    detail: { ...detail, table, views, figures },
    values,
  };
}

/** The files in an archive, when neither a member nor a format says what is wanted from it. */
async function membersOf({ parts: [part], format }: StoredResource, limits: Limits): Promise<string[] | undefined> {
  const packing = part?.packing;
  if (!part || !packing || isCompression(packing.container) || packing.member !== undefined || isTableFormat(format))
    return undefined;
  return listPart({ ...part, packing }, limits);
}

function formatOfMembers(members: string[]): string | undefined {
  if (members.length === 1) return formatNamed(extensionOf(members[0] ?? ''));
  return members.filter((name) => extensionOf(name) === 'shp').length === 1 ? 'shp' : undefined;
}

function formatFor({ format, isTable }: StoredResource, members: string[] | undefined): string | undefined {
  const found = members ? formatOfMembers(members) : format;
  // A table in a file that says nothing of its format is delimited text.
  return isTable && (found === undefined || /^(?:txt|dat|data|psv|dsv|tabular)$/.test(found)) ? 'csv' : found;
}

async function scanIfTable(job: CheckJob, options: ScanOptions, log: FindingLog): Promise<Scan | undefined> {
  const source = tableSourceOf(job, options.limits);
  if (!source) {
    if (job.isTable || UNREAD_TABLES.test(job.format ?? ''))
      log.warn(
        'not-checked',
        `The rows were not checked, as datashelf does not read the format ${quote(job.format)}. Publish the table as CSV, xlsx or Parquet too.`,
      );
    return undefined;
  }
  const isDeclared = job.isTable || isDelimited(source.format);
  if (isDeclared && !job.dialectUnknown)
    return scanTable(source, { ...options, lookups: await lookupsFor(job, options, log) }, log);
  return /^(?:jsonl?|yaml)$/.test(source.format) && !isDeclared
    ? scanDocument(source, options, log)
    : scanLeniently(source, options, log);
}

/** Nobody promised that these rows are sound, so what is wrong with them is no error. But they must be readable. */
async function scanLeniently(source: TableSource, options: ScanOptions, log: FindingLog): Promise<Scan> {
  const aside = new FindingLog();
  const scan = await scanTable(source, options, aside);
  for (const row of scan.table?.preview ?? []) delete row.bad;
  for (const { severity, code, message, ...place } of aside.findings.list) {
    if (severity === 'warning') log.warn(code, message, place);
    else if (code === 'source-error' || code === 'encoding-error')
      log.error(code, message, { fixable: place.fixable, setting: place.setting });
    else log.warn('data-warning', message, place);
  }
  return scan;
}

/** JSON or YAML that is not declared a table is shown as one only if it plainly is one. */
async function scanDocument(source: TableSource, options: ScanOptions, log: FindingLog): Promise<Scan | undefined> {
  const aside = new FindingLog();
  const limits = { ...options.limits, maxDocumentSize: Math.min(options.limits.maxDocumentSize, LARGEST_GUESS) };
  const scan = await scanLeniently(source, { ...options, limits }, aside);
  const { table, fault } = scan;
  const isOther = fault instanceof NotATable || /--max-document-size/.test(fault?.message ?? '');
  // An error page in place of the file is reported with its preview.
  if (fault && !table && !isOther && !/LFS|HTML/.test(fault.message))
    log.warn(
      fault.fault === 'limit' ? 'limit-reached' : 'not-checked',
      `Any rows in it were not read. ${fault.message}`,
    );
  if (!table || isOther) return undefined;
  const { columns, rows, plan, preview } = table;
  // Bare arrays have no header that we know of, and a list of deep objects is better read as a document.
  const nested = columns.filter(({ inferred }) => inferred?.type === 'object' || inferred?.type === 'array');
  const isPoor = rows === 0 || nested.length * 2 >= columns.length || preview[0]?.row !== 1;
  if (isPoor && !fault && plan.format === source.format && source.format !== 'jsonl') return undefined;
  log.merge(aside.findings);
  return scan;
}

async function lookupsFor({ references, schema }: CheckJob, options: ScanOptions, log: FindingLog): Promise<Lookup[]> {
  const lookups: Lookup[] = [];
  for (const { key, name, target } of references) {
    const like = key.fields.map(
      (name): Field => schema?.fields.find((each) => each.name === name) ?? { name, type: 'any' },
    );
    const values = await attempt(async () => {
      const source = tableSourceOf(
        { ...target, format: formatFor(target, await membersOf(target, options.limits)) },
        options.limits,
      );
      if (!source) throw new ReadError('skipped', 'Its format is not one that datashelf reads.');
      const id = JSON.stringify([target, key.reference.fields, target.schema ? [] : like, options.limits]);
      const collect = (): Promise<KeySet> =>
        collectKeys(source, key.reference.fields, like, { ...options, languages: target.languages });
      return recent(collected, 8, id, collect).catch((error: unknown) => {
        // The next table has its own time limit.
        collected.delete(id);
        throw error;
      });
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
