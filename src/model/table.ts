import type { Dialect, Field } from './schema.ts';

export type TableFormat =
  | 'csv'
  | 'tsv'
  | 'json'
  | 'jsonl'
  | 'yaml'
  | 'xlsx'
  | 'xls'
  | 'ods'
  | 'parquet'
  | 'geojson'
  | 'topojson'
  | 'sqlite'
  | 'gpkg'
  | 'shp';

/** A coordinate system, as a file names or defines it. */
export interface Crs {
  name: string;
  /** In well-known text. */
  definition?: string;
}

export type Compression = 'gz' | 'bz2' | 'xz' | 'zst';

/** How stored bytes wrap the file that is wanted. */
export interface Packing {
  container: Compression | 'zip' | 'tar' | `t${Compression}`;
  member?: string;
}

/** All it takes to turn a file into rows. The build and the browser's explorer both follow it. */
export interface ReadPlan {
  format: TableFormat;
  encoding: string;
  dialect: Dialect;
  /** The names of the columns, where the file has no header. */
  names?: string[];
  /** The column that takes each feature's geometry. */
  geometryColumn?: string;
}

/** Bars of one width, or else of whole days, months or years, or of widths that grow as 1, 2, 5, 10 do. */
export type Histogram = { counts: number[] } & (
  | { start: number; width: number }
  | { scale: 'day' | 'month' | 'year' | 'log'; starts: number[] }
);

export interface ColumnStats {
  missing: number;
  /** Cells that are not of the field's type. */
  bad: number;
  distinct: number;
  /** `distinct` is an estimate and the counts in `top` are lower bounds. */
  estimated: boolean;
  range?: { min: string; max: string; mean: string; histogram: Histogram };
  /** A reader that guesses types would change some of its text: `007` to 7, or `NA` to nothing. */
  misleadsGuessers?: boolean;
  top?: { value: string; count: number }[];
}

export interface Column {
  /** The header cell. */
  label: string;
  /** Its field's position in the schema; absent when the schema does not describe it. */
  field?: number;
  /** Stands in for a field that the schema lacks. Never a source of errors. */
  inferred?: Field;
  /** Its declared field has the format `any`, and its cells show that the day comes before the month. */
  dayFirst?: boolean;
  /** A reader that knows only its type, and not the rest of its field, gets some cell wrong. */
  needsSchema?: boolean;
  stats?: ColumnStats;
}

export interface PreviewRow {
  row: number;
  /** As written in the source. */
  cells: string[];
  /** What is wrong with a cell, by its position. */
  bad?: Record<number, string>;
}

export type Years = [first: number, last: number];

/** A column's position, and its distinct short texts. */
export type ColumnValues = [column: number, values: string[]];

export interface TableSummary {
  plan: ReadPlan;
  columns: Column[];
  /** Absent when the table was not read to its end. */
  rows?: number;
  /** Of those, the ones with an error. Absent when there are none. */
  faultyRows?: number;
  /** The first and last year of its rows. */
  years?: Years;
  /** Its header ends in empty columns, which `columns` leaves out. */
  isPadded?: boolean;
  /** The system of its coordinates, if the file names one. */
  crs?: Crs;
}

export interface TableDetail extends TableSummary {
  preview: PreviewRow[];
}
