import { attempt, ReadError } from '../base/errors.ts';
import type { FindingLog } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { quote, quoteAll } from '../base/text.ts';
import type { Finding } from '../model/finding.ts';
import type { Dialect, Schema } from '../model/schema.ts';
import type { ReadPlan, TableFormat } from '../model/table.ts';
import { concat } from '../source/bytes.ts';
import { decode, encodingNamed } from '../source/decode.ts';
import { markedEncoding, surveyEncoding } from '../source/encoding.ts';
import { wrongContentOf } from '../source/wrong-content.ts';
import { hasNamedTables, isBinary, isDelimited, isWorkbook } from './formats/index.ts';
import { loadTableLister, loadWorkbookOpener } from './formats/load.ts';
import type { Open } from './formats/reader.ts';
import { type Misfit, sniffDialect } from './sniff.ts';
import { sniffWorkbook } from './workbook/choose.ts';
import { asWorkbookFault } from './workbook/workbook.ts';

const HEAD_BYTES = 64 * 1024;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are the bytes that files start with
const SIGNATURES: [start: RegExp, what: string][] = [
  [/^PK\x03\x04/, 'a zip archive or an Excel workbook. Set "format": "xlsx", or "compression": "zip"'],
  [/^\x1f\x8b/, 'compressed with gzip. Set "compression": "gz"'],
  [/^BZh[1-9]1AY&SY/, 'compressed with bzip2. Set "compression": "bz2"'],
  [/^\xfd7zXZ/, 'compressed with xz. Set "compression": "xz"'],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd. Set "compression": "zst"'],
  [/^\xd0\xcf\x11\xe0/, 'an old Excel workbook. Set "format": "xls"'],
  [/^PAR1\x15/, 'a Parquet file. Set "format": "parquet"'],
  [/^%PDF-/, 'a PDF. Give the table as CSV'],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: as above

/** A table as its descriptor declares it. */
export interface TableSource {
  parts: Open[];
  format: TableFormat;
  encoding?: string;
  dialect: Dialect;
  schema?: Schema;
}

/** The verdict follows what was declared. The preview follows what fits, where that is something else. */
export interface Plans {
  verdict: ReadPlan;
  readable: ReadPlan;
}

/** Fills in what the descriptor leaves out, by looking at the file, and reports each such choice. */
export async function planReading(source: TableSource, limits: Limits, log: FindingLog): Promise<Plans> {
  const { schema, parts } = source;
  const heads = await Promise.all(parts.map(headOf));
  for (const head of heads) assertGenuine(head, source.format);
  const head = heads[0] ?? new Uint8Array();
  const format = isWorkbook(source.format) ? workbookFormat(head, source.format, log) : source.format;
  const names = schema?.fields.map((field) => field.name);
  const dialect = suitedDialect(source);
  if (hasNamedTables(format) && parts[0] && dialect.table === undefined) {
    const [table, ...others] = await (await loadTableLister(format))(parts[0], limits);
    if (table !== undefined) dialect.table = table;
    if (others.length > 0)
      log.warn(
        'data-warning',
        `Only the table ${quote(table)} was read, and the file also has ${quoteAll(others)}. Give each a resource of its own, with "table" in its "dialect".`,
      );
  }
  const common = {
    format,
    names: dialect.header === false ? names : undefined,
    geometryColumn: schema?.fields.find(({ type }) => type === 'geojson')?.name,
  };
  const [encoding, likely] = isBinary(format) ? ['utf-8', 'utf-8'] : await settleEncoding(source, heads, log);
  const verdict: ReadPlan = compact({ ...common, encoding, dialect });
  const readable: ReadPlan = compact({ ...common, encoding: likely, dialect: { ...dialect } });

  let misfits: Misfit[] = [];
  if (isDelimited(format)) misfits = sniffDialect(decode(head, likely), head.length < HEAD_BYTES, dialect, names ?? []);
  else if (isWorkbook(format) && parts[0]) {
    try {
      const sheets = await (await loadWorkbookOpener(format))(parts[0], limits);
      misfits = await sniffWorkbook(sheets, dialect, names ?? [], log);
    } catch (error) {
      throw asWorkbookFault(error);
    }
  }
  for (const { setting, observed } of misfits) {
    const [name, value] = Object.entries(setting)[0] as [keyof Dialect, unknown];
    const line = `"${name}": ${JSON.stringify(value)}`;
    Object.assign(readable.dialect, setting);
    if (source.dialect[name] === undefined) {
      Object.assign(verdict.dialect, setting);
      log.warn(
        'detected-setting',
        `${observed}, and the file was read so. Add ${line} to the resource's "dialect".`,
        mend(['dialect', name], value),
      );
    } else {
      log.warn(
        'detected-setting',
        `${observed}, but the dialect declares "${name}": ${quote(source.dialect[name])}. That is the likely cause of this resource's errors. Change it to ${line}; the preview does.`,
        // With the schema's labels to go by, the finding is more than a guess from the shape of the rows.
        mend(['dialect', name], value, (names?.length ?? 0) > 1),
      );
    }
  }
  return { verdict, readable };
}

/** What `fix` is to set on the resource. */
function mend(path: string[], value: unknown, isCertain = true): Pick<Finding, 'fixable' | 'setting'> {
  return isCertain ? { fixable: true, setting: [path, value] } : {};
}

/** The declared dialect, without the properties that do not suit the format. */
function suitedDialect({ format, dialect }: TableSource): Dialect {
  if (isDelimited(format)) return format === 'tsv' ? { delimiter: '\t', ...dialect } : { ...dialect };
  if (hasNamedTables(format)) return compact({ table: dialect.table });
  const {
    header,
    headerRows,
    headerJoin,
    commentRows,
    commentChar,
    sheetName,
    sheetNumber,
    property,
    itemType,
    itemKeys,
  } = dialect;
  if (isWorkbook(format))
    return compact({ header, headerRows, headerJoin, commentRows, commentChar, sheetName, sheetNumber });
  return format === 'parquet' ? {} : compact({ header, property, itemType, itemKeys });
}

/** Always the same number of bytes, so that what is detected cannot depend on how the file was cut into chunks. */
async function headOf(open: Open): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  const fault = await attempt(async () => {
    for await (const chunk of open()) {
      chunks.push(chunk);
      length += chunk.length;
      if (length >= HEAD_BYTES) break;
    }
  });
  // With some bytes in hand the rows are worth a try. Reading them meets the fault again.
  if (fault && length === 0) throw fault;
  return concat(chunks).subarray(0, HEAD_BYTES);
}

function assertGenuine(head: Uint8Array, format: TableFormat): void {
  const wrongContent = wrongContentOf(decode(head.subarray(0, 1024), markedEncoding(head) ?? 'utf-8'));
  if (wrongContent) throw new ReadError('failed', `The file ${wrongContent}`);
  const start = String.fromCharCode(...head.subarray(0, 10));
  const signature = isBinary(format) ? undefined : SIGNATURES.find(([bytes]) => bytes.test(start));
  if (signature) throw new ReadError('failed', `The file is not ${format.toUpperCase()} text but ${signature[1]}.`);
}

/** People rename workbooks freely, and programs call CSV "xls". So the content decides. */
function workbookFormat(head: Uint8Array, declared: TableFormat, log: FindingLog): TableFormat {
  const start = String.fromCharCode(...head.subarray(0, 2000));
  let format: TableFormat | undefined;
  if (start.startsWith('PK')) format = declared === 'xls' ? 'xlsx' : declared;
  if (start.startsWith('PK') && /\[Content_Types\]|_rels\/|xl\/|docProps\//.test(start)) format = 'xlsx';
  if (start.startsWith('PK') && start.includes('opendocument.spreadsheet')) format = 'ods';
  if (start.startsWith('\xd0\xcf\x11\xe0') || start.includes('schemas-microsoft-com:office:spreadsheet'))
    format = 'xls';
  // Before Excel 5, a workbook was a bare run of records.
  if (start[0] === '\t' && start.charCodeAt(1) <= 8 && start[3] === '\0') format = 'xls';
  if (format === undefined) {
    const advice = /[,;\t].*[\r\n]/.test(start)
      ? 'It looks like text: set "format": "csv".'
      : 'Save it again from a spreadsheet.';
    throw new ReadError('failed', `The file is ${head.length === 0 ? 'empty' : 'not a workbook'}. ${advice}`);
  }
  // A locked xlsx is wrapped in the old container, and fails there with the right message.
  if (format !== declared)
    log.warn(
      'detected-setting',
      `The workbook is not stored as ${declared}, and was read as ${format}. Set "format": "${format}".`,
      mend(['format'], format),
    );
  return format;
}

/** The encoding for the verdict, and the one for the preview. */
async function settleEncoding(
  { parts, encoding: written }: TableSource,
  heads: Uint8Array[],
  log: FindingLog,
): Promise<[string, string]> {
  const declared = written === undefined ? undefined : encodingNamed(written);
  if (written !== undefined && declared === undefined) {
    log.warn(
      'not-checked',
      `The encoding ${quote(written)} is not one that datashelf reads, so it had to guess. Save the file as UTF-8, or correct the name.`,
    );
  }
  const surveys = await Promise.all(parts.map((open, at) => surveyEncoding(open, heads[at] as Uint8Array, declared)));
  const {
    assumed = 'utf-8',
    likely = assumed,
    badLine,
    rival,
  } = surveys.find((each) => each.badLine || each.likely !== each.assumed) ?? surveys[0] ?? {};
  const scar = surveys.find((each) => each.scar)?.scar;
  if (scar !== undefined)
    log.warn(
      'data-warning',
      `The text has ${quote(scar)}, a sign that letters were ${scar === '\uFFFD' ? 'lost' : 'garbled'} when it was once read in the wrong encoding. No setting mends that: export it again from its source.`,
    );
  const line = `"encoding": "${likely}"`;
  if (badLine !== undefined && (declared !== undefined || likely === assumed)) {
    const advice =
      likely === assumed
        ? 'The file is damaged or mixes encodings there: save it again as UTF-8.'
        : `The file seems to be in ${likely}: set ${line}, or save it in the declared encoding.`;
    log.error(
      'encoding-error',
      `Line ${badLine} has bytes that are not valid ${written ?? assumed}. ${advice}`,
      mend(['encoding'], likely, likely !== assumed && !rival),
    );
    return [assumed, likely];
  }
  if (declared !== undefined) {
    if (likely !== assumed)
      log.warn(
        'detected-setting',
        `The encoding is declared as ${written}, but the file seems to be in ${likely}. Change it to ${line}; the preview does.`,
        mend(['encoding'], likely),
      );
    return [assumed, likely];
  }
  if (likely !== 'utf-8') {
    let guessed = likely.startsWith('utf') ? '' : ' That is a guess: check the accented letters.';
    if (rival)
      guessed = ` ${rival.encoding} fits too, and would make ${quote(rival.theirs)} of ${quote(rival.ours)}: check which is right.`;
    log.warn(
      'detected-setting',
      `The file's encoding is not UTF-8, and it was read as ${likely}.${guessed} Add ${line} to the resource.`,
      mend(['encoding'], likely, !rival),
    );
  }
  return [likely, likely];
}
