import { ReadError } from './errors.ts';
import { formatBytes } from './text.ts';

const MB = 1_000_000;

/** Every limit, with its default. Each is an option of the same name. */
export const LIMITS = {
  maxDescriptorSize: { unit: 'size', value: 50 * MB, about: 'A descriptor, catalog, schema or README' },
  maxDescriptorDepth: { unit: 'count', value: 100, about: 'Levels of nesting in a descriptor' },
  maxYamlAliases: { unit: 'count', value: 10_000, about: 'Values that YAML aliases may expand to' },
  maxYamlSize: { unit: 'size', value: 10 * MB, about: 'A YAML file, which takes 100 times its size to parse' },
  maxFileSize: { unit: 'size', value: 2000 * MB, about: 'A data file, as stored' },
  maxDocumentSize: {
    unit: 'size',
    value: 200 * MB,
    about: 'What is held in memory: a workbook or Parquet file as stored, or JSON apart from its rows',
  },
  maxUnpackedSize: { unit: 'size', value: 8000 * MB, about: 'A file after decompression' },
  maxArchiveMembers: { unit: 'count', value: 100_000, about: 'Files in one archive' },
  maxCellLength: { unit: 'count', value: 20_000_000, about: 'Characters in one cell' },
  maxColumns: { unit: 'count', value: 20_000, about: 'Columns in one table' },
  maxResources: { unit: 'count', value: 5000, about: 'Resources in one package, and files in one resource' },
  maxCatalogDepth: { unit: 'count', value: 10, about: 'Catalogs within catalogs' },
  maxRedirects: { unit: 'count', value: 10, about: 'Redirects for one URL' },
  maxIdleTime: { unit: 'seconds', value: 20, about: 'Silence from a server' },
  maxDownloadTime: { unit: 'seconds', value: 600, about: 'One download, retries included' },
  maxTableTime: { unit: 'seconds', value: 600, about: 'Checking one table' },
  maxMirrorSize: { unit: 'size', value: 100 * MB, about: 'A remote file that --mirror copies' },
  maxExplorerSize: { unit: 'size', value: 100 * MB, about: 'A table that the explorer loads in the browser' },
} as const;

export type LimitName = keyof typeof LIMITS;
export type Limits = Record<LimitName, number>;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { value }]) => [name, value]),
) as Limits;

/** `maxFileSize` as `--max-file-size`. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The refusal for `what`, naming the option that lifts it. */
export function pastLimit(what: string, name: LimitName, limits: Limits): ReadError {
  const value = limits[name];
  const shown = { size: formatBytes(value), count: String(value), seconds: `${value} s` }[LIMITS[name].unit];
  return new ReadError('limit', `${what} is past the limit of ${shown}. Raise it with ${flagOf(name)}.`);
}
