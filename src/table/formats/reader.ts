import { type Limits, pastLimit } from '../../base/limits.ts';
import type { ReadPlan } from '../../model/table.ts';
import { type Chunks, collect } from '../../source/bytes.ts';

/** A file that can be read from its start, more than once. */
export type Open = () => Chunks;

/** Some records of a file, in order. `null` is a comment, which still takes a row number. */
export interface Records {
  records: (unknown[] | null)[];
  /** Set by formats that name cells by key, and so have no header record. */
  keys?: string[];
  /** Set for GeoJSON and TopoJSON. */
  geo?: { format: 'geojson' | 'topojson'; crs?: string };
}

/** One for each table format. Readers run in the explorer too, so they use only what browsers have. */
export type Reader = (open: Open, plan: ReadPlan, limits: Limits) => AsyncIterable<Records>;

/** All the bytes of a format that cannot be read as a stream. */
export function wholeFile(open: Open, limits: Limits): Promise<Uint8Array<ArrayBuffer>> {
  return collect(open(), limits.maxDocumentSize, () =>
    pastLimit('The size of the document', 'maxDocumentSize', limits),
  );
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
