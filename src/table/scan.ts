import { attempt, ReadError } from '../base/errors.ts';
import { FindingLog } from '../base/findings.ts';
import { isObject } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { clip, quoteAll } from '../base/text.ts';
import type { ChartSpec, Figure, TableView, Undrawn } from '../model/figure.ts';
import type { Field } from '../model/schema.ts';
import type { Column, PreviewRow, ReadPlan, TableDetail } from '../model/table.ts';
import { cellReader } from './cast.ts';
import { cellText } from './cell-text.ts';
import { fieldOf, matchColumns } from './columns.ts';
import { FigureMaker } from './figures/maker.ts';
import { loadReader } from './formats/load.ts';
import { TypeGuess } from './infer.ts';
import { KeySet, tupleKey } from './keys.ts';
import { planReading, type TableSource } from './plan.ts';
import { type Lookup, positionsOf, RowCheck } from './row-check.ts';
import { type Batch, type Header, readRows } from './rows.ts';

export const PREVIEW_ROWS = 50;
const PREVIEW_CELL_LENGTH = 2000;

export interface ScanOptions {
  limits: Limits;
  lookups?: Lookup[];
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
  /** The coordinate system that a GeoJSON file names. */
  crs?: string;
}

/** Reads a table to its end: findings go to `log`, and the row count, statistics, preview and figures come back. */
export async function scanTable(source: TableSource, options: ScanOptions, log: FindingLog): Promise<Scan> {
  const plans = await attempt(() => planReading(source, options.limits, log));
  if (plans instanceof ReadError) {
    log.unread(plans);
    return { views: [], figures: [] };
  }
  const scan = await pass(source, plans.verdict, options, log);
  if (JSON.stringify(plans.readable) === JSON.stringify(plans.verdict)) return scan;
  // The faults of this second reading are not the verdict's, and only mark cells of the preview.
  return pass(source, plans.readable, options, new FindingLog());
}

async function* batchesOf(
  source: TableSource,
  plan: ReadPlan,
  { limits, checkTime }: ScanOptions,
): AsyncGenerator<Batch> {
  let rows = 0;
  for await (const batch of readRows(source.parts, plan, await loadReader(plan.format), limits)) {
    if (rows >= PREVIEW_ROWS) checkTime?.();
    rows += batch.rows.length;
    yield batch;
  }
}

async function pass(source: TableSource, plan: ReadPlan, options: ScanOptions, log: FindingLog): Promise<Scan> {
  const { schema } = source;
  const preview: PreviewRow[] = [];
  let rows = 0;
  let state: { header: Header; columns: Column[]; check: RowCheck; maker: FigureMaker } | undefined;
  const fault = await attempt(async () => {
    for await (const batch of batchesOf(source, plan, options)) {
      if (!state) {
        const { header } = batch;
        const columns = matchColumns(header, schema, options.languages ?? [], log);
        await inferFields(columns, source, plan, options);
        const maker = new FigureMaker(columns, schema, options.views ?? [], header.geo);
        state = {
          header,
          columns,
          check: new RowCheck(header, columns, schema, plan, options.lookups ?? [], log),
          maker,
        };
      }
      const { check, maker, header } = state;
      let blank = 0;
      // In the order of the rows, so that the findings do not depend on where a batch ends.
      const warnOfBlanks = (before: number): void => {
        while (blank < batch.blanks.length && (batch.blanks[blank] as number) < before) {
          log.warn('blank-row', 'The row is blank, and was skipped. Remove it.', { row: batch.blanks[blank++] });
        }
      };
      for (let at = 0; at < batch.rows.length; at++) {
        const cells = batch.rows[at] as unknown[];
        const row = batch.numbers[at] as number;
        const marks = rows++ < PREVIEW_ROWS ? {} : undefined;
        warnOfBlanks(row);
        check.check(cells, row, marks);
        maker.see(check.values, cells);
        if (marks) preview.push(previewRow(cells, row, marks, header));
      }
      warnOfBlanks(Number.POSITIVE_INFINITY);
    }
  });
  if (fault) log.unread(fault);
  if (!state) return { views: [], figures: [] };

  const { header, columns, check, maker } = state;
  const ofArrays = /^(?:jsonl?|yaml)$/.test(plan.format) && header.from !== 'keys';
  const dialect = ofArrays ? { ...plan.dialect, itemType: 'array' as const } : plan.dialect;
  const table: TableDetail = {
    plan: { ...plan, dialect, format: header.geo?.format ?? plan.format },
    columns,
    preview,
  };
  // Figures of part of a table would pass for figures of the whole.
  if (fault) return { table, views: [], figures: [] };
  table.rows = rows;
  check.profiles.forEach((profile, at) => {
    (columns[at] as Column).stats = profile.finish();
  });
  return { table, crs: header.geo?.crs, ...maker.finish(check.ragged > rows / 2) };
}

function previewRow(cells: unknown[], row: number, marks: Record<number, string>, header: Header): PreviewRow {
  const texts = cells.slice(0, header.labels.length + 20).map((cell, at) => {
    const isGeometry = header.geo && at === cells.length - 1 && isObject(cell);
    return clip(isGeometry ? String(cell.type) : cellText(cell), PREVIEW_CELL_LENGTH);
  });
  return Object.keys(marks).length > 0 ? { row, cells: texts, bad: marks } : { row, cells: texts };
}

/** Gives each column without a field an inferred one. It takes a pass of its own, as the last row can change a type. */
async function inferFields(
  columns: Column[],
  source: TableSource,
  plan: ReadPlan,
  options: ScanOptions,
): Promise<void> {
  const open = columns.flatMap((column, at) =>
    column.field === undefined
      ? [
          {
            column,
            at,
            guess: new TypeGuess(column.label, plan),
            read: cellReader(fieldOf(column, source.schema), plan),
          },
        ]
      : [],
  );
  if (open.length === 0) return;
  // The main pass meets the same fault, and reports it.
  await attempt(async () => {
    for await (const { rows } of batchesOf(source, plan, options)) {
      for (const { at, guess, read } of open) {
        for (const cells of rows) if (cells[at] !== undefined && read(cells[at]) !== null) guess.see(cells[at]);
      }
    }
  });
  for (const { column, guess } of open) column.inferred = guess.field;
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
  const plan = (await planReading(source, options.limits, unheard)).readable;
  const keys = new KeySet();
  const order = [...names.keys()];
  let readers: ((cells: unknown[]) => ReturnType<ReturnType<typeof cellReader>>)[] | undefined;
  for await (const { header, rows } of batchesOf(source, plan, options)) {
    if (!readers) {
      const columns = matchColumns(header, source.schema, options.languages ?? [], unheard);
      const positions = positionsOf(names, columns, source.schema);
      if (!positions) throw new ReadError('failed', `It has no column for ${quoteAll(names)}.`);
      readers = positions.map((at, index) => {
        const read = cellReader(
          source.schema ? fieldOf(columns[at] as Column, source.schema) : (like[index] as Field),
          plan,
        );
        return (cells) => read(cells[at] ?? null);
      });
    }
    for (const cells of rows) {
      const key = tupleKey(
        readers.map((read) => read(cells)),
        order,
      );
      if (key !== null && key !== undefined) keys.add(key);
    }
  }
  return keys;
}
