import { formatBytes } from '../../../base/text.ts';
import { capped, chunksOf, collect } from '../../../source/bytes.ts';
import { READER_OF } from '../../../table/formats/index.ts';
import type { Open, Reader } from '../../../table/formats/reader.ts';
import { readRows } from '../../../table/rows.ts';
import type { TableSetup } from '../../browser-files.ts';
import { Table } from './table.ts';

const CHUNK = 256 * 1024;
/** A compressed file may grow this much before it counts as too large. */
const MOST_GROWTH = 4;

/** Its message is all that the visitor needs. */
export class Refusal extends Error {}

function tooLarge(): Refusal {
  return new Refusal(datashelf.t('explorer.tooLarge', { limit: formatBytes(datashelf.config.limits.maxExplorerSize) }));
}

async function download(url: string): Promise<Uint8Array<ArrayBuffer>> {
  const { host, origin } = new URL(url, location.href);
  const response = await datashelf
    .fetch(url, { credentials: origin === location.origin ? 'same-origin' : 'omit', referrerPolicy: 'no-referrer' })
    .catch((error: unknown) => {
      // A browser does not tell a refusal by CORS from a server that is down.
      throw host !== '' && origin !== location.origin ? new Refusal(datashelf.t('explorer.blocked', { host })) : error;
    });
  if (!response.ok || !response.body) throw new Error(`HTTP ${response.status}`);
  return collect(chunksOf(response.body), datashelf.config.limits.maxExplorerSize, tooLarge);
}

async function opener({ url, packing }: TableSetup['files'][number]): Promise<Open> {
  const { limits } = datashelf.config;
  const bytes = await download(datashelf.url(url));
  // A server may have sent a stored .gz as an encoding, which the browser has undone already.
  const isUnpacked = (packing?.container === 'gz' || packing?.container === 'tgz') && bytes[0] !== 0x1f;
  if (!packing || (isUnpacked && packing.container === 'gz'))
    return () =>
      Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, at) => bytes.subarray(at * CHUNK, (at + 1) * CHUNK));
  const { unpack } = await datashelf.load<typeof import('../../../source/archive.ts')>('archive');
  return () =>
    capped(
      unpack(new Blob([bytes]), isUnpacked ? { ...packing, container: 'tar' } : packing, limits),
      limits.maxExplorerSize * MOST_GROWTH,
      tooLarge,
    );
}

/** Lets the page paint and answer between pieces of work. */
export function letOthersRun(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

/** Fetches a table and reads it with the very code that the build used. */
export async function loadTable(
  { files, plan, fields }: TableSetup,
  onProgress: (rows: number) => void,
): Promise<Table> {
  const { limits } = datashelf.config;
  if (files.reduce((sum, { bytes }) => sum + (bytes ?? Number.POSITIVE_INFINITY), 0) > limits.maxExplorerSize)
    throw tooLarge();
  const [{ read }, parts] = await Promise.all([
    datashelf.load<{ read: Reader }>(READER_OF[plan.format]),
    Promise.all(files.map(opener)),
  ]);
  const rows: unknown[][] = [];
  const numbers: number[] = [];
  let labels: string[] = [];
  let breathedAt = performance.now();
  for await (const batch of readRows(parts, plan, read, limits)) {
    labels = batch.header.labels;
    for (const cells of batch.rows) rows.push(cells);
    for (const number of batch.numbers) numbers.push(number);
    if (performance.now() - breathedAt < 40) continue;
    onProgress(rows.length);
    await letOthersRun();
    breathedAt = performance.now();
  }
  // A remote file may have changed since the build, so its own header decides what the columns are.
  const width = Math.max(fields.length, labels.findLastIndex((label) => label !== '') + 1);
  const current = labels
    .slice(0, width)
    .map((name, at) =>
      fields[at]?.name === name
        ? fields[at]
        : (fields.find((field) => field.name === name) ?? { name, type: 'any' as const }),
    );
  return new Table(current, plan, rows, numbers);
}
