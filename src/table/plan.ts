import { attempt, ReadError } from '../base/errors.ts';
import type { FindingLog } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { quote } from '../base/text.ts';
import type { Dialect, Schema } from '../model/schema.ts';
import type { ReadPlan, TableFormat } from '../model/table.ts';
import { concat } from '../source/bytes.ts';
import { decode, encodingNamed } from '../source/decode.ts';
import { markedEncoding, surveyEncoding } from '../source/encoding.ts';
import { impostorOf } from '../source/impostor.ts';
import { cellText } from './cell-text.ts';
import { isBinary, isDelimited } from './formats/index.ts';
import { loadReader } from './formats/load.ts';
import type { Open } from './formats/reader.ts';
import { headerPosition, type Misfit, sniffDialect } from './sniff.ts';

const HEAD_BYTES = 64 * 1024;

const SIGNATURES: [start: string, what: string][] = [
  ['PK\x03\x04', 'a zip archive or an Excel workbook. Set "format": "xlsx", or "compression": "zip"'],
  ['\x1f\x8b', 'compressed with gzip. Set "compression": "gz"'],
  ['\xd0\xcf\x11\xe0', 'an old Excel workbook (.xls). Save it as CSV or .xlsx'],
  ['PAR1\x15', 'a Parquet file. Set "format": "parquet"'],
  ['%PDF-', 'a PDF. Give the table as CSV'],
];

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
  const { format, schema, parts } = source;
  const heads = await Promise.all(parts.map(headOf));
  for (const head of heads) assertGenuine(head, format);
  const head = heads[0] ?? new Uint8Array();
  const names = schema?.fields.map((field) => field.name);
  const dialect = suitedDialect(source);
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
  else if (format === 'xlsx' && parts[0]) misfits = await sniffSheet(parts[0], verdict, names ?? [], limits);
  for (const { setting, observed } of misfits) {
    const [name, value] = Object.entries(setting)[0] as [keyof Dialect, unknown];
    const line = `"${name}": ${JSON.stringify(value)}`;
    Object.assign(readable.dialect, setting);
    if (source.dialect[name] === undefined) {
      Object.assign(verdict.dialect, setting);
      log.warn('detected-setting', `${observed}, and the file was read so. Add ${line} to the resource's "dialect".`);
    } else {
      log.warn(
        'detected-setting',
        `${observed}, but the dialect declares "${name}": ${quote(source.dialect[name])}. That is the likely cause of this resource's errors. Change it to ${line}; the preview does.`,
      );
    }
  }
  return { verdict, readable };
}

/** The declared dialect, without the properties that do not suit the format. */
function suitedDialect({ format, dialect }: TableSource): Dialect {
  if (isDelimited(format)) return format === 'tsv' ? { delimiter: '\t', ...dialect } : { ...dialect };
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
  if (format === 'xlsx')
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
  const impostor = impostorOf(decode(head.subarray(0, 1024), markedEncoding(head) ?? 'utf-8'));
  if (impostor) throw new ReadError('failed', `The file ${impostor}`);
  const start = String.fromCharCode(...head.subarray(0, 8));
  const signature = isBinary(format) ? undefined : SIGNATURES.find(([bytes]) => start.startsWith(bytes));
  if (signature) throw new ReadError('failed', `The file is not ${format.toUpperCase()} text but ${signature[1]}.`);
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
  } = surveys.find((each) => each.badLine || each.likely !== each.assumed) ?? surveys[0] ?? {};
  const line = `"encoding": "${likely}"`;
  if (badLine !== undefined && (declared !== undefined || likely === assumed)) {
    const mend =
      likely === assumed
        ? 'The file is damaged or mixes encodings there: save it again as UTF-8.'
        : `The file seems to be in ${likely}: set ${line}, or save it in the declared encoding.`;
    log.error('encoding-error', `Line ${badLine} has bytes that are not valid ${written ?? assumed}. ${mend}`);
    return [assumed, likely];
  }
  if (declared !== undefined) {
    if (likely !== assumed)
      log.warn(
        'detected-setting',
        `The encoding is declared as ${written}, but the file seems to be in ${likely}. Change it to ${line}; the preview does.`,
      );
    return [assumed, likely];
  }
  if (likely !== 'utf-8') {
    const guessed = likely.startsWith('utf') ? '' : ' That is a guess: check the accented letters.';
    log.warn(
      'detected-setting',
      `The file's encoding is not UTF-8, and it was read as ${likely}.${guessed} Add ${line} to the resource.`,
    );
  }
  return [likely, likely];
}

async function sniffSheet(open: Open, plan: ReadPlan, names: string[], limits: Limits): Promise<Misfit[]> {
  if (plan.dialect.header === false || plan.dialect.headerRows || plan.dialect.commentRows) return [];
  for await (const { records } of (await loadReader('xlsx'))(open, plan, limits)) {
    const rows = records.slice(0, 50).map((row) => row?.map(cellText) ?? []);
    const assumed = rows.findIndex((row) => row.some(Boolean));
    const found = headerPosition(rows, names, assumed);
    return found > assumed
      ? [{ setting: { headerRows: [found + 1] }, observed: `The header is in row ${found + 1}, under a title` }]
      : [];
  }
  return [];
}
