import { createHash } from 'node:crypto';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { own } from '../base/json.ts';
import { decodePath } from '../base/links.ts';
import type { Cache } from './cache.ts';

const DECODERS: Record<string, () => Transform> = {
  gzip: createUnzip,
  'x-gzip': createUnzip,
  deflate: createUnzip,
  br: createBrotliDecompress,
};

export interface Validators {
  etag?: string;
  lastModified?: string;
}

/** A response's body in the cache's temp folder, and what its headers say of it. */
export interface SavedBody extends Validators {
  temp: string;
  bytes: number;
  sha256: string;
  /** Only the start was fetched, as the file is past the size limit. */
  oversize: boolean;
  mediatype?: string;
  fileName?: string;
}

/** Some servers label a stored .gz as an encoding. Its hash is of the stored bytes, so they must stay as they are. */
export function isStoredGzip(url: URL): boolean {
  return /\.t?gz$/i.test(url.pathname);
}

/** Of a body past `limit`, only about the first `head` bytes are saved. */
export async function saveBody(
  { headers, body }: Dispatcher.ResponseData,
  url: URL,
  { limit, head }: { limit: number; head: number },
  cache: Cache,
): Promise<SavedBody> {
  const header = (name: string): string | undefined => [headers[name]].flat()[0];
  const decoder = isStoredGzip(url) ? undefined : own(DECODERS, String(header('content-encoding')).toLowerCase())?.();
  // The pipeline hands any error on to the decoder, where the loop below meets it.
  const stream: Readable = decoder ? pipeline(body, decoder, () => {}) : body;
  let oversize = Number(header('content-length')) > limit;
  // Whether it is restricted is not known yet, and a killed build leaves it here.
  const temp = cache.tempPath(true);
  const hash = createHash('sha256');
  let bytes = 0;
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      cache.guard(() => appendFileSync(temp, chunk));
      hash.update(chunk);
      bytes += chunk.length;
      oversize ||= bytes > limit;
      if (oversize && bytes >= Math.min(head, limit)) break;
    }
    if (bytes === 0) cache.guard(() => writeFileSync(temp, ''));
  } catch (error) {
    rmSync(temp, { force: true });
    throw error;
  }
  return {
    temp,
    bytes,
    sha256: hash.digest('hex'),
    oversize,
    etag: header('etag'),
    lastModified: header('last-modified'),
    mediatype: header('content-type')?.replace(/;.*/s, '').trim().toLowerCase(),
    fileName: fileNameIn(header('content-disposition') ?? ''),
  };
}

function fileNameIn(disposition: string): string | undefined {
  const encoded = /filename\*\s*=\s*"?[\w-]*'[\w-]*'([^;"]+)/i.exec(disposition)?.[1];
  const [, quoted, bare] = /filename\s*=\s*(?:"([^"]+)"|([^;\s]+))/i.exec(disposition) ?? [];
  const name = encoded === undefined ? (quoted ?? bare) : decodePath(encoded);
  return name?.replace(/.*[/\\]/s, '').slice(-200) || undefined;
}
