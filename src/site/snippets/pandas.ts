import type { Field } from '../../model/schema.ts';
import type { ReadPlan } from '../../model/table.ts';
import { bytesOf, codecOf, list, program, rowsOf } from './python.ts';
import { call, layoutOf, literal, type SnippetSource, staysText } from './source.ts';

const IMPORT = 'import pandas as pd';

/** pandas, which leaves the table in `df`. What its readers cannot do, plain Python does first. */
export function pandas(source: SnippetSource): string | undefined {
  const {
    plan,
    files: [file, ...others],
  } = source;
  if (!plan || !file) return undefined;
  const reader = others.length === 0 && readerOf('io.BytesIO(data)', plan, source);
  if (reader) {
    const { modules, lines } = bytesOf(file);
    return program({ modules: [...modules, 'io'], lines: [...lines, `df = ${reader}`, 'print(df)'] }, IMPORT);
  }
  const steps = rowsOf(source);
  return steps && program({ ...steps, lines: [...steps.lines, 'df = pd.DataFrame(rows)', 'print(df)'] }, IMPORT);
}

function readerOf(input: string, plan: ReadPlan, { columns, missingValues }: SnippetSource): string | undefined {
  const { format, dialect } = plan;
  if (format === 'parquet') return call('pd.read_parquet', [input]);
  const { skip, hasHeader, isPlain } = layoutOf(plan);
  const labels = columns.map(({ label }) => label);
  const numbers = columns.map(({ field }) => field).filter(({ type }) => type === 'number' || type === 'integer');
  const decimal = onlyOne(numbers.flatMap(({ type, decimalChar = '.' }) => (type === 'number' ? decimalChar : [])));
  // One separator serves the whole file, and would make a number of the date 01.02.2024.
  const mayGroup = columns.every(({ field }) => !field.format?.includes('.'));
  const groupChar = onlyOne(numbers.flatMap((field) => field.groupChar ?? []));
  const thousands = mayGroup && groupChar !== (decimal ?? '.') ? groupChar : undefined;
  const isText = (field: Field): boolean =>
    field.type === 'string' ||
    (format.endsWith('sv') && staysText({ ...field, groupChar: thousands ? undefined : field.groupChar }));
  const ownMissing = columns.some(({ field }) => field.missingValues);
  const missingOf = ({ label, field }: SnippetSource['columns'][number]): string =>
    `${literal(label)}: ${list(field.missingValues?.map(({ value }) => String(value)) ?? missingValues)}`;
  const texts = columns.filter(({ field }) => isText(field)).map(({ label }) => `${literal(label)}: "string"`);
  const shared = [
    skip > 0 && `skiprows=${skip}`,
    !hasHeader && 'header=None',
    !hasHeader && new Set(labels).size === labels.length && `names=${list(labels)}`,
    // Left to itself, pandas reads the code 007 as 7, and Namibia's "NA" as missing.
    texts.length > 0 && (texts.length === columns.length ? 'dtype="string"' : `dtype={${texts.join(', ')}}`),
    'keep_default_na=False',
    `na_values=${ownMissing ? `{${columns.map(missingOf).join(', ')}}` : list(missingValues)}`,
  ];
  if (format === 'xlsx' || format === 'xls' || format === 'ods')
    return call('pd.read_excel', [
      input,
      `sheet_name=${dialect.sheetName === undefined ? (dialect.sheetNumber ?? 1) - 1 : literal(dialect.sheetName)}`,
      ...shared,
    ]);
  // Its "comment" also cuts a line short in the middle.
  if (
    (format !== 'csv' && format !== 'tsv') ||
    !isPlain ||
    dialect.commentChar ||
    (dialect.delimiter ?? ',').length > 1
  )
    return undefined;
  return call('pd.read_csv', [
    input,
    dialect.delimiter && dialect.delimiter !== ',' && `sep=${literal(dialect.delimiter)}`,
    plan.encoding !== 'utf-8' && `encoding=${codecOf(plan)}`,
    dialect.quoteChar && dialect.quoteChar !== '"' && `quotechar=${literal(dialect.quoteChar)}`,
    dialect.escapeChar &&
      dialect.escapeChar !== (dialect.quoteChar ?? '"') &&
      `escapechar=${literal(dialect.escapeChar)}`,
    dialect.doubleQuote === false && 'doublequote=False',
    dialect.skipInitialSpace && 'skipinitialspace=True',
    decimal?.length === 1 && decimal !== '.' && `decimal=${literal(decimal)}`,
    thousands?.length === 1 && `thousands=${literal(thousands)}`,
    'index_col=False',
    ...shared,
  ]);
}

function onlyOne(marks: string[]): string | undefined {
  return new Set(marks).size === 1 ? marks[0] : undefined;
}
