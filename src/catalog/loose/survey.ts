import { attempt, ReadError } from '../../base/errors.ts';
import { FindingLog } from '../../base/findings.ts';
import { compact } from '../../base/json.ts';
import type { Limits } from '../../base/limits.ts';
import { digest, fingerprint } from '../../base/product.ts';
import { clip } from '../../base/text.ts';
import type { Dialect } from '../../model/schema.ts';
import type { ReadPlan } from '../../model/table.ts';
import { RESTRICTED } from '../../source/cache.ts';
import type { Part } from '../../source/copy.ts';
import type { Sources } from '../../source/sources.ts';
import { cellText } from '../../table/cell-text.ts';
import { hasNamedTables, isDelimited, isWorkbook } from '../../table/formats/index.ts';
import { loadReader, loadTableLister, loadWorkbookOpener } from '../../table/formats/load.ts';
import { planReading, type TableSource } from '../../table/plan.ts';
import { readRows } from '../../table/rows.ts';
import { tableSourceOf } from '../../table/source.ts';
import { tablesAmong } from '../../table/workbook/choose.ts';
import { asWorkbookFault } from '../../table/workbook/workbook.ts';

/** One table of a file, and how to read it. */
export interface SurveyedTable {
  /** Its sheet or table. */
  name?: string;
  encoding?: string;
  dialect: Dialect;
  /** What stands above its header. */
  preamble?: string;
  /** Why the encoding is only a guess. Once it is declared, nothing else would say so. */
  doubt?: string;
}

/** Works something out from a file's content once, and keeps it in the cache. */
export async function remembered<T>(
  part: Part,
  question: unknown,
  sources: Sources,
  answer: () => Promise<T>,
): Promise<T> {
  const key =
    (part.isRestricted ? RESTRICTED : '') + digest(fingerprint(), sources.limits, part.sha256, part.packing, question);
  const known = sources.cache.read<T>('resources', key);
  if (known !== undefined) return known;
  const found = await answer();
  sources.cache.write('resources', key, found);
  return found;
}

/** The tables of a file. One that cannot be read counts as one table, whose check then says why. */
export function surveyTables(part: Part, format: string | undefined, sources: Sources): Promise<SurveyedTable[]> {
  const { limits } = sources;
  const source = tableSourceOf({ parts: [part], format, dialect: {} }, limits);
  const isWorthALook =
    source && format !== 'shp' && (isDelimited(source.format) || isWorkbook(format) || hasNamedTables(format));
  if (!isWorthALook) return Promise.resolve([{ dialect: {} }]);
  return remembered(part, format, sources, async () => {
    const tables = await attempt(() => tablesIn(source, limits));
    return tables instanceof ReadError || tables.length === 0 ? [{ dialect: {} }] : tables;
  });
}

async function tablesIn(source: TableSource, limits: Limits): Promise<SurveyedTable[]> {
  const [open = () => []] = source.parts;
  if (hasNamedTables(source.format)) {
    const names = await (await loadTableLister(source.format))(open, limits);
    return names.map((name) => ({ name, dialect: { table: name } }));
  }
  if (!isWorkbook(source.format)) return [await surveyOne(source, limits)];
  // The content may show it to be another kind of workbook.
  const { format } = (await planReading(source, limits, new FindingLog())).readable;
  const openWorkbook = await loadWorkbookOpener(isWorkbook(format) ? format : source.format);
  const sheets = await openWorkbook(open, limits)
    .then(tablesAmong)
    .catch((error: unknown) => Promise.reject(asWorkbookFault(error)));
  const tables: SurveyedTable[] = [];
  for (const { name } of sheets)
    tables.push({ name, ...(await surveyOne({ ...source, dialect: { sheetName: name } }, limits)) });
  return tables;
}

async function surveyOne(source: TableSource, limits: Limits): Promise<SurveyedTable> {
  const log = new FindingLog();
  const plan = (await planReading(source, limits, log)).readable;
  const doubt = log.findings.list.find(({ message }) => message.includes(' fits too, '))?.message;
  return compact({
    encoding: isDelimited(plan.format) ? plan.encoding : undefined,
    dialect: plan.dialect,
    preamble: await preambleOf(source, plan, limits),
    doubt: doubt?.replace(/ Add "encoding".*/, ' Save the file as UTF-8 to be sure.'),
  });
}

async function preambleOf({ parts }: TableSource, plan: ReadPlan, limits: Limits): Promise<string | undefined> {
  const header = Math.min(...(plan.dialect.headerRows ?? [1]));
  if (header === 1) return undefined;
  const whole = { ...plan, dialect: { ...plan.dialect, header: false } };
  const lines: string[] = [];
  for await (const { rows, numbers } of readRows(parts, whole, await loadReader(plan.format), limits)) {
    const above = rows.filter((_, at) => (numbers[at] ?? header) < header);
    lines.push(...above.map((cells) => cells.map(cellText).filter(Boolean).join(' ')));
    if (above.length < rows.length) break;
  }
  return clip(lines.filter((line) => !/^sep=/i.test(line)).join('\n\n'), 2000) || undefined;
}
