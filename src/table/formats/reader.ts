import { type Limits, pastLimit } from '../../base/limits.ts';
import type { FindingCode } from '../../model/finding.ts';
import type { Field } from '../../model/schema.ts';
import type { Crs, ReadPlan } from '../../model/table.ts';
import { type Chunks, collect } from '../../source/bytes.ts';

/** A file that can be read from its start, more than once. */
export type Open = () => Chunks;

/** Some records of a file, in order. `null` is a comment, which still takes a row number. */
export interface Records {
  records: (unknown[] | null)[];
  /** Set by formats that name cells by key, and so have no header record. */
  keys?: string[];
  /** Set where each row is a feature, whose geometry is the last column. */
  geo?: { format: 'geojson' | 'topojson' | 'shp' };
  crs?: Crs;
  /** Each column's type, where the format declares it. */
  types?: (Omit<Field, 'name'> | undefined)[];
  /** Set for workbooks. */
  sheet?: SheetPlace;
  /** So many empty rows of a sheet come before these records. */
  skipped?: number;
  /** What the owner should know about how the file was read. */
  notes?: Note[];
}

/** Where a table lies in its workbook. */
export interface SheetPlace {
  name: string;
  /** From 0. */
  firstColumn: number;
}

/** A warning. */
export interface Note {
  code: FindingCode;
  message: string;
}

/** One for each table format. Readers run in the explorer too, so they use only what browsers have. */
export type Reader = (open: Open, plan: ReadPlan, limits: Limits) => AsyncIterable<Records>;

/** The names of the tables in a file that may hold several. */
export type ListTables = (open: Open, limits: Limits) => Promise<string[]>;

/** All the bytes of a format that cannot be read as a stream. */
export function wholeFile(open: Open, limits: Limits): Promise<Uint8Array<ArrayBuffer>> {
  return collect(open(), limits.maxDocumentSize, () =>
    pastLimit('The size of the document', 'maxDocumentSize', limits),
  );
}

/** Works something out once for a file, however many passes read it. */
export function perFile<T, Rest extends unknown[]>(
  make: (open: Open, ...rest: Rest) => T,
): (open: Open, ...rest: Rest) => T {
  const made = new WeakMap<Open, T>();
  return (open, ...rest) => {
    const value = made.get(open) ?? make(open, ...rest);
    made.set(open, value);
    return value;
  };
}

/** Records in batches, so that the time limit and the browser both get a turn. */
export function* inBatches<T>(
  items: T[],
  toRecord: (item: T) => unknown[],
  shared: Omit<Records, 'records'> = {},
): Generator<Records> {
  for (let at = 0; at === 0 || at < items.length; at += 2000)
    yield { ...shared, records: items.slice(at, at + 2000).map(toRecord) };
}
