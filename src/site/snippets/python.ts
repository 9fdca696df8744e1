import { sqlName } from '../../base/markup.ts';
import type { ReadPlan } from '../../model/table.ts';
import { isCompression } from '../../source/packing.ts';
import { call, layoutOf, literal, type SnippetSource } from './source.ts';

interface Steps {
  modules: string[];
  lines: string[];
}

const CODECS: Record<string, string> = {
  'utf-8': 'utf-8-sig',
  shift_jis: 'cp932',
  'euc-kr': 'cp949',
  macintosh: 'mac-roman',
  'windows-874': 'cp874',
  'x-mac-cyrillic': 'mac-cyrillic',
  'iso-8859-8-i': 'iso-8859-8',
};
const MODULES = { gz: 'gzip', bz2: 'bz2', xz: 'lzma', zst: 'compression.zstd' };
/** Cloudflare refuses the name that Python gives by default. */
const HEADERS = '{"User-Agent": "datashelf"}';
const ZIP_ROWS = 'rows = [dict(zip(header, record)) for record in records]';

export const list = (items: string[]): string => `[${items.map(literal).join(', ')}]`;

export function codecOf({ encoding }: ReadPlan): string {
  return literal(CODECS[encoding] ?? encoding);
}

/** Steps that leave a file's wanted bytes in `data`. */
export function bytesOf({ url, packing }: SnippetSource['files'][number]): Steps {
  const lines = [`request = Request("${url}", headers=${HEADERS})`, 'data = urlopen(request).read()'];
  if (!packing) return { modules: [], lines };
  if (isCompression(packing.container)) {
    const module = MODULES[packing.container];
    const note = packing.container === 'zst' ? '  # Python 3.14 or later' : '';
    return { modules: [module], lines: [...lines, `data = ${module}.decompress(data)${note}`] };
  }
  const member = packing.member === undefined ? undefined : literal(packing.member);
  if (packing.container === 'zip') {
    const only = 'next(name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name)';
    return {
      modules: ['io', 'zipfile'],
      lines: [...lines, 'archive = zipfile.ZipFile(io.BytesIO(data))', `data = archive.read(${member ?? only})`],
    };
  }
  const wanted = member ? `file.name.removeprefix("./") == ${member}` : 'file.isfile()';
  return {
    modules: ['io', 'tarfile'],
    lines: [
      ...lines,
      'archive = tarfile.open(fileobj=io.BytesIO(data))',
      `data = archive.extractfile(next(file for file in archive if ${wanted})).read()`,
    ],
  };
}

export function program({ modules, lines }: Steps, ...imports: string[]): string {
  const fetches = lines.some((line) => line.includes('urlopen('))
    ? ['from urllib.request import Request, urlopen']
    : [];
  return [...[...new Set(modules)].sort().map((name) => `import ${name}`), ...fetches, ...imports, '', ...lines].join(
    '\n',
  );
}

/** Steps that leave the table in `rows`, a list of dicts, with only the standard library. */
export function rowsOf(source: SnippetSource): Steps | undefined {
  const { plan, files } = source;
  const [only] = files;
  if ((plan?.format === 'sqlite' || plan?.format === 'gpkg') && only && files.length === 1)
    return databaseRows(plan, only);
  const isDelimited = plan?.format === 'csv' || plan?.format === 'tsv';
  const parse = plan && (isDelimited ? recordsOf(plan) : files.length === 1 ? jsonRowsOf(plan, source) : undefined);
  if (!plan || !parse) return undefined;
  const fetches = files.map(bytesOf);
  const text = `data.decode(${codecOf(plan)}${plan.encoding.startsWith('windows') ? ', "replace"' : ''})${/^utf-(?:16|32)/.test(plan.encoding) ? '.lstrip("\\ufeff")' : ''}`;
  const joining = (at: number): string[] =>
    files.length === 1
      ? []
      : [at === 0 ? 'table = records' : 'table += records[1:] if records[:1] == table[:1] else records'];
  const lines = fetches.flatMap((fetch, at) => [...fetch.lines, `text = ${text}`, ...parse.lines, ...joining(at)]);
  const ending = isDelimited ? tableLines(plan, source, files.length === 1 ? 'records' : 'table') : [];
  return { modules: [...parse.modules, ...fetches.flatMap(({ modules }) => modules)], lines: [...lines, ...ending] };
}

export function python(source: SnippetSource): string | undefined {
  const steps = rowsOf(source);
  return steps && program({ ...steps, lines: [...steps.lines, 'print(len(rows), "rows:", rows[:3])'] });
}

function databaseRows({ dialect }: ReadPlan, file: SnippetSource['files'][number]): Steps {
  const { modules, lines } = bytesOf(file);
  const query = literal(`SELECT * FROM ${sqlName(dialect.table ?? '')}`);
  const steps = [
    `pathlib.Path(${literal(file.name)}).write_bytes(data)`,
    `database = sqlite3.connect(${literal(file.name)})`,
    'database.row_factory = sqlite3.Row',
    `rows = [dict(row) for row in database.execute(${query})]`,
  ];
  return { modules: [...modules, 'pathlib', 'sqlite3'], lines: [...lines, ...steps] };
}

function recordsOf({ dialect }: ReadPlan): Steps {
  const {
    delimiter = ',',
    lineTerminator = '\n',
    quoteChar,
    escapeChar,
    doubleQuote,
    skipInitialSpace,
    commentChar,
  } = dialect;
  const lines: string[] = [];
  if (!/^(?:\r\n|\r|\n)$/.test(lineTerminator)) lines.push(`text = text.replace(${literal(lineTerminator)}, "\\n")`);
  // The csv module takes only one character as a delimiter.
  if (delimiter.length > 1) lines.push(`text = text.replace(${literal(delimiter)}, "\\x1f")`);
  const input = 'io.StringIO(text, newline="")';
  const reader = call('csv.reader', [
    commentChar ? `("" if line.startswith(${literal(commentChar)}) else line for line in ${input})` : input,
    delimiter !== ',' && `delimiter=${delimiter.length > 1 ? '"\\x1f"' : literal(delimiter)}`,
    quoteChar && quoteChar !== '"' && `quotechar=${literal(quoteChar)}`,
    escapeChar && escapeChar !== (quoteChar ?? '"') && `escapechar=${literal(escapeChar)}`,
    doubleQuote === false && 'doublequote=False',
    skipInitialSpace && 'skipinitialspace=True',
  ]);
  return { modules: ['csv', 'io'], lines: [...lines, `records = list(${reader})`] };
}

function split(records: string, hasHeader: boolean, { columns }: SnippetSource): string[] {
  return hasHeader
    ? [`header, *records = ${records}`, ZIP_ROWS]
    : [`header = ${list(columns.map(({ label }) => label))}`, `records = ${records}`, ZIP_ROWS];
}

function tableLines(plan: ReadPlan, source: SnippetSource, records: string): string[] {
  const { skip, hasHeader } = layoutOf(plan);
  const dropped = plan.dialect.commentRows?.filter((row) => row > skip) ?? [];
  const from = skip > 0 ? `${records}[${skip}:]` : records;
  const kept =
    dropped.length > 0
      ? `[record for number, record in enumerate(${from}, ${skip + 1}) if any(record) and number not in [${dropped.join(', ')}]]`
      : `filter(any, ${from})`;
  return split(kept, hasHeader, source);
}

function jsonRowsOf({ format, dialect }: ReadPlan, source: SnippetSource): Steps | undefined {
  if (format === 'geojson')
    return {
      modules: ['json'],
      lines: [
        'document = json.loads(text)',
        'rows = [feature.get("properties") or {} for feature in document.get("features", [document])]',
      ],
    };
  if (format !== 'json' && format !== 'jsonl') return undefined;
  const items =
    format === 'jsonl'
      ? '[json.loads(line) for line in text.split("\\n") if line.strip()]'
      : `json.loads(text)${dialect.property === undefined ? '' : `[${literal(dialect.property)}]`}`;
  return {
    modules: ['json'],
    lines: dialect.itemType === 'array' ? split(items, dialect.header !== false, source) : [`rows = ${items}`],
  };
}
