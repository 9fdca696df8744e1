import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import type { Limits } from '../base/limits.ts';
import { clip, quoteAll } from '../base/text.ts';
import { fieldOf } from '../fields/fields.ts';
import { FigureMaker } from '../figures/data/maker.ts';
import type { ChartSpec, Figure, TableView, Undrawn } from '../model/figure.ts';
import type { Field } from '../model/schema.ts';
import type { Column, ColumnValues, Crs, PreviewRow, ReadPlan, TableDetail } from '../model/table.ts';
import { cellReader } from './cast.ts';
import { shownText } from './cell-text.ts';
import { type Matched, matchColumns } from './columns.ts';
import { isDelimited } from './formats/index.ts';
import { loadReader } from './formats/load.ts';
import { applyClaims } from './infer/claims.ts';
import { inferFields, type Readable } from './infer/table.ts';
import { KeySet, tupleKey } from './keys.ts';
import { planReading, type TableSource } from './plan.ts';
import { type Lookup, type Marks, positionsOf, RowCheck } from './row-check.ts';
import { type Batch, readRows } from './rows.ts';
import { searchableValues, yearsOf } from './searchable.ts';
import { cellName } from './workbook/workbook.ts';

export const PREVIEW_ROWS = 50;
const PREVIEW_CELL_LENGTH = 2000;

export interface ScanOptions {
  limits: Limits;
  lookups?: Lookup[];
  /** What another portal says of the columns. */
  claimedColumns?: Field[];
  views?: (ChartSpec | TableView | Undrawn)[];
  /** The package's languages, whose translated columns need no field. */
  languages?: string[];
  /** Called between batches; throws when the table has had its time. */
  checkTime?: () => void;
}

export interface Scan {
  table?: TableDetail;
  views: Figure[];
  figures: Figure[];
  /** For search. */
  values?: ColumnValues[];
  /** The coordinate system that the file names. */
  crs?: Crs;
  /** Why the table was not read to its end. */
  fault?: ReadError;
}

/** Reads a table to its end: findings go to `log`, and the row count, statistics, preview and figures come back. */
export async function scanTable(source: TableSource, options: ScanOptions, log: FindingLog): Promise<Scan> {
  const plans = await attempt(() => planReading(source, options.limits, log));
  if (plans instanceof ReadError) {
    log.unread(plans);
    return { views: [], figures: [], fault: plans };
  }
  const { shift, ...verdict } = await pass(source, plans.verdict, options, log);
  const isAsDeclared = JSON.stringify(plans.readable) === JSON.stringify(plans.verdict);
  if (isAsDeclared && !shift) return verdict;
  // The faults of this second reading are not the verdict's, and only mark cells of the preview.
  const { shift: _, ...readable } = await pass(source, plans.readable, options, new FindingLog(), true);
  return readable;
}

/** Reads a table's header, and pairs it with the schema. `byLabel` follows columns that have moved. */
async function openTable(
  source: TableSource,
  plan: ReadPlan,
  { limits, checkTime, languages = [] }: ScanOptions,
  log: FindingLog,
  byLabel: boolean,
): Promise<Readable & Matched> {
  const { schema, parts } = source;
  const read = await loadReader(plan.format);
  async function* batches(): AsyncGenerator<Batch> {
    let rows = 0;
    for await (const batch of readRows(parts, plan, read, limits)) {
      if (rows >= PREVIEW_ROWS) checkTime?.();
      rows += batch.rows.length;
      yield batch;
    }
  }
  for await (const { header } of batches()) {
    let matched = matchColumns(header, schema, languages, log);
    if (byLabel && matched.shift && schema)
      matched = matchColumns(header, { ...schema, fieldsMatch: 'equal' }, languages, log);
    return { header, schema, plan, batches, ...matched };
  }
  throw new ReadError('failed', 'The file has no header.');
}

async function pass(
  source: TableSource,
  plan: ReadPlan,
  options: ScanOptions,
  log: FindingLog,
  byLabel = false,
): Promise<Scan & Pick<Matched, 'shift'>> {
  const opened = await attempt(() => openTable(source, plan, options, log, byLabel));
  if (opened instanceof ReadError) {
    log.unread(opened);
    return { views: [], figures: [], fault: opened };
  }
  const { header, columns, schema, shift } = opened;
  if (!schema && columns.length === 0 && isDelimited(plan.format))
    log.warn('data-warning', 'The file is empty: it has no header and no rows.');
  await inferFields(opened, log);
  if (options.claimedColumns) applyClaims(columns, options.claimedColumns);
  const check = new RowCheck(header, opened, schema, plan, options.lookups ?? [], log);
  const maker = new FigureMaker(columns, schema, options.views ?? [], header.crs);
  const first: { row: number; cells: unknown[]; marks: Marks }[] = [];
  let rows = 0;
  const fault = await attempt(async () => {
    for await (const batch of opened.batches()) {
      const warnOfBlanks = blankWarner(batch, log);
      check.sheet = batch.sheet;
      for (let at = 0; at < batch.rows.length; at++) {
        const cells = batch.rows[at] as unknown[];
        const row = batch.numbers[at] as number;
        const marks: Marks | undefined = rows++ < PREVIEW_ROWS ? new Map() : undefined;
        warnOfBlanks(row);
        check.check(cells, row, marks);
        maker.see(check.values, cells);
        if (marks) first.push({ row, cells, marks });
      }
      warnOfBlanks(Number.POSITIVE_INFINITY);
      for (const { code, message } of batch.notes ?? []) log.warn(code, message);
    }
  });
  if (fault) log.unread(fault);
  await tryMends(opened, check);

  const fields = columns.map((column) => fieldOf(column, schema));
  const ofArrays = /^(?:jsonl?|yaml)$/.test(plan.format) && header.from !== 'keys';
  const dialect = ofArrays ? { ...plan.dialect, itemType: 'array' as const } : plan.dialect;
  const table: TableDetail = {
    plan: { ...plan, dialect, format: header.geo?.format ?? plan.format },
    columns,
    preview: first.map(({ row, cells, marks }) => previewRow(row, cells, marks, fields)),
  };
  // Figures of part of a table would pass for figures of the whole.
  if (fault) return { table, views: [], figures: [], fault, shift };
  table.rows = rows;
  const { profiles } = check;
  for (const [at, column] of columns.entries()) column.stats = profiles[at]?.finish();
  dropPadding(table);
  table.faultyRows = check.faultyRows || undefined;
  table.years = yearsOf(columns, schema);
  return {
    table,
    values: searchableValues(columns, check.profiles, schema),
    crs: header.crs,
    shift,
    ...(await maker.finish(check.ragged > rows / 2, rows)),
  };
}

/** Spreadsheets save the empty columns beside a table too. With no label, field or value, they are no part of it. */
function dropPadding(table: TableDetail): void {
  const { columns, preview, rows } = table;
  const width =
    columns.findLastIndex(({ label, field, stats }) => label !== '' || field !== undefined || stats?.missing !== rows) +
    1;
  if (width === 0 || width === columns.length || preview.some(({ cells, bad }) => bad ?? cells.length > columns.length))
    return;
  columns.length = width;
  table.isPadded = true;
  for (const row of preview) row.cells = row.cells.slice(0, width);
}

/** Warns of a batch's blank rows up to a given row, so that the order of findings does not depend on where a batch ends. */
function blankWarner({ blanks, sheet }: Batch, log: FindingLog): (before: number) => void {
  let next = 0;
  return (before) => {
    for (let row = blanks[next]; row !== undefined && row < before; row = blanks[++next]) {
      const place = sheet ? `${cellName(sheet.name, sheet.firstColumn, row - sheet.rowsBefore)}: ` : '';
      log.warn('blank-row', `${place}The row is blank, and was skipped. Remove it.`, { row });
    }
  };
}

/** One more pass, for a table with bad cells that a change of their field might read. */
async function tryMends({ batches }: Readable, check: RowCheck): Promise<void> {
  if (check.advisers.length === 0) return;
  // The main pass has met the same fault, and reported it.
  await attempt(async () => {
    for await (const { rows } of batches()) {
      const { advisers } = check;
      if (advisers.length === 0) break;
      for (const { at, adviser } of advisers) for (const cells of rows) adviser.try(cells[at] ?? null);
    }
  });
}

function previewRow(row: number, cells: unknown[], marks: Marks, fields: Field[]): PreviewRow {
  const texts = cells
    .slice(0, fields.length + 20)
    .map((cell, at) => clip(shownText(fields[at], cell), PREVIEW_CELL_LENGTH));
  if (marks.size === 0) return { row, cells: texts };
  const shown = [...marks].filter(([at]) => at < fields.length + 20);
  return { row, cells: texts, bad: Object.fromEntries(shown.map(([at, message]) => [at, message()])) };
}

/** The values that some fields of a table take together. Without a schema, its cells are read as `like` reads them. */
export async function collectKeys(
  source: TableSource,
  names: string[],
  like: Field[],
  options: ScanOptions,
): Promise<KeySet> {
  // The table's own faults are reported where it is scanned.
  const unheard = new FindingLog();
  const { schema } = source;
  const plan = (await planReading(source, options.limits, unheard)).readable;
  const table = await openTable(source, plan, options, unheard, true);
  const positions = positionsOf(names, table.columns, schema);
  if (!positions) throw new ReadError('failed', `It has no column for ${quoteAll(names)}.`);
  if (schema?.fields.some(({ format }) => format === 'any')) await inferFields(table, unheard);
  const readers = positions.map((at, index) => ({
    at,
    read: cellReader(schema ? fieldOf(table.columns[at] as Column, schema) : (like[index] as Field), plan),
  }));
  const keys = new KeySet();
  const order = [...names.keys()];
  for await (const { rows } of table.batches()) {
    for (const cells of rows) {
      const key = tupleKey(
        readers.map(({ at, read }) => read(cells[at] ?? null)),
        order,
      );
      if (key !== null && key !== undefined) keys.add(key);
    }
  }
  return keys;
}
