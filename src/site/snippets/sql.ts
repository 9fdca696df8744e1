import { Namer } from '../../base/slugs.ts';
import type { Field, FieldType, Schema } from '../../model/schema.ts';
import { call, layoutOf, type SnippetSource, staysText } from './source.ts';

const COLUMN_TYPES: Partial<Record<FieldType, string>> = {
  integer: 'BIGINT',
  year: 'INTEGER',
  number: 'DOUBLE PRECISION',
  boolean: 'BOOLEAN',
  date: 'DATE',
  time: 'TIME',
  datetime: 'TIMESTAMP',
};
/** Any other encoding needs DuckDB's "encodings" extension. */
const DUCKDB_ENCODINGS: Record<string, string> = { 'utf-8': '', ascii: '', 'utf-16le': 'utf-16' };

const oneLine = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
const identifier = (name: string): string => `"${oneLine(name).replaceAll('"', '""')}"`;
const string = (text: string): string => (text === '\t' ? "'\\t'" : `'${oneLine(text).replaceAll("'", "''")}'`);
/** SQLite keeps names that start with "sqlite_" for itself. */
const tableName = (name: string): string => identifier(name.replace(/^(?=sqlite_)/i, '_'));

/** A `CREATE TABLE` statement in standard SQL. */
export function createTable(name: string, fields: Field[], schema: Schema | undefined): string {
  // Databases refuse an empty name, and two that differ only in case.
  const namer = new Namer();
  const names = fields.map((field, at) => identifier(namer.take(oneLine(field.name) || `column${at + 1}`)));
  const listed = (key: string[]): string =>
    key.map((each) => names[fields.findIndex((field) => field.name === each)]).join(', ');
  const columns = fields.map(({ name: own, type, constraints }, at) =>
    [
      names[at],
      COLUMN_TYPES[type] ?? 'TEXT',
      (constraints?.required || schema?.primaryKey.includes(own)) && 'NOT NULL',
      constraints?.unique && 'UNIQUE',
    ]
      .filter(Boolean)
      .join(' '),
  );
  const keys = [
    ...(schema?.primaryKey.length ? [`PRIMARY KEY (${listed(schema.primaryKey)})`] : []),
    ...(schema?.uniqueKeys.map((key) => `UNIQUE (${listed(key)})`) ?? []),
    ...(schema?.foreignKeys ?? [])
      .filter(({ reference }) => reference.package === undefined)
      .map(
        ({ fields: own, reference }) =>
          `FOREIGN KEY (${listed(own)}) REFERENCES ${tableName(reference.resource ?? name)} (${reference.fields.map(identifier).join(', ')})`,
      ),
  ];
  return `CREATE TABLE ${tableName(name)} (\n  ${[...columns, ...keys].join(',\n  ')}\n);`;
}

/** A DuckDB query. Nothing where its readers cannot follow the dialect or open the archive. */
export function duckdb({ files, plan, columns, missingValues }: SnippetSource): string | undefined {
  const [file] = files;
  if (!plan || !file || (file.packing && file.packing.container !== 'gz') || files.length > 1) return undefined;
  const { format, dialect } = plan;
  const { skip, hasHeader, isPlain } = layoutOf(plan);
  const select = (reader: string, args: (string | false | undefined)[], extension?: string): string =>
    `${extension ? `INSTALL ${extension}; LOAD ${extension};\n` : ''}SELECT * FROM ${call(reader, [`'${file.url}'`, ...args], '  ')};`;
  const compression = file.packing && "compression = 'gzip'";
  if (format === 'parquet') return select('read_parquet', []);
  if (format === 'geojson' || format === 'topojson') return file.packing ? undefined : select('ST_Read', [], 'spatial');
  if (format === 'xlsx')
    return skip > 0 || (dialect.sheetNumber ?? 1) > 1
      ? undefined
      : select(
          'read_xlsx',
          [dialect.sheetName && `sheet = ${string(dialect.sheetName)}`, `header = ${hasHeader}`],
          'excel',
        );
  if (format === 'json' || format === 'jsonl')
    return dialect.itemType === 'array' || dialect.property || plan.encoding !== 'utf-8'
      ? undefined
      : select('read_json', [compression]);
  if (['xls', 'ods', 'sqlite', 'gpkg', 'shp'].includes(format)) return undefined;
  if (format === 'yaml' || !isPlain || (dialect.commentChar?.length ?? 0) > 1 || (dialect.delimiter?.length ?? 0) > 4)
    return undefined;
  const builtIn = DUCKDB_ENCODINGS[plan.encoding];
  const encoding = builtIn ?? plan.encoding.replace('windows-', 'CP').toUpperCase();
  const spellings = Map.groupBy(columns, ({ label }) => label.toLowerCase());
  // DuckDB renames a label that is blank, padded or repeated.
  const texts = columns.filter(
    ({ field, label }) =>
      staysText(field) &&
      label !== '' &&
      oneLine(label).trim() === label &&
      spellings.get(label.toLowerCase())?.length === 1,
  );
  const quote = dialect.quoteChar ?? '"';
  const args = [
    `delim = ${string(dialect.delimiter ?? ',')}`,
    `quote = ${string(quote)}`,
    `escape = ${string(dialect.escapeChar ?? quote)}`,
    `header = ${hasHeader}`,
    !hasHeader && `names = [${columns.map(({ label }) => string(label)).join(', ')}]`,
    skip > 0 && `skip = ${skip}`,
    dialect.commentChar && `comment = ${string(dialect.commentChar)}`,
    encoding !== '' && `encoding = ${string(encoding)}`,
    missingValues.some(Boolean) && `nullstr = [${missingValues.map(string).join(', ')}]`,
    columns.some(({ field }) => field.decimalChar === ',') && "decimal_separator = ','",
    texts.length > 0 && `types = {${texts.map(({ label }) => `${string(label)}: 'VARCHAR'`).join(', ')}}`,
    compression,
  ];
  const caveat = dialect.skipInitialSpace
    ? '-- DuckDB keeps any spaces after a delimiter: trim() text where that matters.\n'
    : '';
  return caveat + select('read_csv', args, builtIn === undefined ? 'encodings' : undefined);
}
