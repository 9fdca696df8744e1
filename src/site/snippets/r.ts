import { call, layoutOf, literal, type SnippetSource, staysText } from './source.ts';

const vector = (items: string[]): string => `c(${items.map(literal).join(', ')})`;

/** R, which leaves the table in `df`. Nothing where its usual readers cannot follow the dialect. */
export function r(source: SnippetSource): string | undefined {
  const [file, ...others] = source.files;
  const { container, member } = file?.packing ?? {};
  const reader = readerOf(source);
  if (!file || !reader || others.length > 0 || /^t|^zst$/.test(container ?? '')) return undefined;
  const unzip =
    container === 'zip'
      ? [`path <- unzip(path, ${member === undefined ? '' : `${literal(member)}, `}exdir = tempdir())[1]`]
      : [];
  return [
    `path <- file.path(tempdir(), "${file.name}")`,
    `download.file("${file.url}", path, mode = "wb")`,
    ...unzip,
    `df <- ${reader}`,
    'print(df)',
  ].join('\n');
}

function readerOf({ plan, columns, missingValues }: SnippetSource): string | undefined {
  if (!plan) return undefined;
  const { format, dialect, encoding } = plan;
  if (format === 'parquet') return 'arrow::read_parquet(path)';
  if (format === 'geojson' || format === 'topojson') return 'sf::read_sf(path)';
  if (format === 'gpkg') return `sf::read_sf(path, layer = ${literal(dialect.table ?? '')})`;
  if (format === 'sqlite')
    return `DBI::dbReadTable(DBI::dbConnect(RSQLite::SQLite(), path), ${literal(dialect.table ?? '')})`;
  if (format === 'json' || format === 'jsonl') {
    if (dialect.itemType === 'array' || encoding !== 'utf-8') return undefined;
    return format === 'jsonl'
      ? 'jsonlite::stream_in(file(path))'
      : `jsonlite::fromJSON(path)${dialect.property === undefined ? '' : `[[${literal(dialect.property)}]]`}`;
  }
  const { skip, hasHeader, isPlain } = layoutOf(plan);
  if (
    format === 'yaml' ||
    format === 'ods' ||
    format === 'shp' ||
    !isPlain ||
    dialect.lineTerminator === '\r' ||
    (dialect.escapeChar ?? '\\') !== '\\'
  )
    return undefined;
  const shared = [
    skip > 0 && `skip = ${skip}`,
    !hasHeader && `col_names = ${vector(columns.map(({ label }) => label))}`,
    `na = ${missingValues.length > 0 ? vector(missingValues) : 'character()'}`,
  ];
  if (format === 'xlsx' || format === 'xls')
    return call(
      'readxl::read_excel',
      [
        'path',
        `sheet = ${dialect.sheetName === undefined ? (dialect.sheetNumber ?? 1) : literal(dialect.sheetName)}`,
        ...shared,
      ],
      '  ',
    );
  const decimal = columns.some(({ field }) => field.decimalChar === ',') && 'decimal_mark = ","';
  const locale = [encoding !== 'utf-8' && `encoding = ${literal(encoding.toUpperCase())}`, decimal]
    .filter(Boolean)
    .join(', ');
  const args = [
    'path',
    `delim = ${literal(dialect.delimiter ?? ',')}`,
    locale !== '' && `locale = readr::locale(${locale})`,
    dialect.quoteChar && dialect.quoteChar !== '"' && `quote = ${literal(dialect.quoteChar)}`,
    dialect.escapeChar && 'escape_backslash = TRUE',
    dialect.doubleQuote === false && 'escape_double = FALSE',
    dialect.skipInitialSpace && 'trim_ws = TRUE',
    dialect.commentChar && `comment = ${literal(dialect.commentChar)}`,
    `col_types = "${columns.map(({ field }) => (staysText(field) ? 'c' : '?')).join('')}"`,
  ];
  return call('readr::read_delim', [...args, ...shared], '  ');
}
