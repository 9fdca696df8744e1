import { createTarDecoder } from 'modern-tar';
import { messageOf, ReadError } from '../base/errors.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { quote, quoteAll, suggestion } from '../base/text.ts';
import type { Packing } from '../model/table.ts';
import { type Chunks, capped, chunksOf, streamOf } from './bytes.ts';
import { decompress } from './decompress.ts';
import { compressionOf, isCompression } from './packing.ts';
import { wrongContentOf } from './wrong-content.ts';
import { openZip, plainName, type ZipFiles } from './zip.ts';

// This module also runs in the explorer, so it uses only what browsers have.

/** A tar has no index, so each member costs a pass over the archive. So many bytes of members are kept from the first. */
const TAR_BYTES_KEPT = 128_000_000;
const LITTER = /(?:^|\/)(?:__MACOSX\/|\.DS_Store$|\._)/;

const listed = new WeakMap<Blob, Promise<ZipFiles>>();

/** The bytes of a compressed file, or of one member of an archive. Nothing is written to disk. */
export async function* unpack(blob: Blob, packing: Packing, limits: Limits): AsyncGenerator<Uint8Array> {
  try {
    const { container } = packing;
    const chunks = isCompression(container) ? decompress(blob, container) : await openMember(blob, packing, limits);
    yield* capped(chunks, limits.maxUnpackedSize, () => pastLimit('The unpacked size', 'maxUnpackedSize', limits));
  } catch (error) {
    throw await explain(error, blob, packing);
  }
}

/** The names of an archive's files. */
export async function listMembers(blob: Blob, packing: Packing, limits: Limits): Promise<string[]> {
  try {
    return [...(await filesIn(blob, packing, limits)).keys()];
  } catch (error) {
    throw await explain(error, blob, packing);
  }
}

/** An archive is listed once, however many of its members are read. */
function filesIn(blob: Blob, packing: Packing, limits: Limits): Promise<ZipFiles> {
  const list = async (): Promise<ZipFiles> => {
    const files = await (packing.container === 'zip' ? openZip(blob, limits) : openTar(blob, packing, limits));
    return new Map([...files].filter(([name]) => !LITTER.test(name)));
  };
  const files = listed.get(blob) ?? list();
  listed.set(blob, files);
  return files;
}

async function openMember(blob: Blob, packing: Packing, limits: Limits): Promise<Chunks> {
  const files = await filesIn(blob, packing, limits);
  if (packing.member === undefined && files.size !== 1) {
    throw new ReadError(
      'failed',
      `The archive holds ${files.size} files (${quoteAll([...files.keys()])}). Name one in the path, as in "archive.zip#table.csv".`,
    );
  }
  const wanted = plainName(packing.member ?? files.keys().next().value ?? '');
  const open = files.get(wanted);
  if (open) return open();
  const names = [...files.keys()];
  throw new ReadError(
    'missing',
    `The archive has no file ${quote(wanted)}. It holds ${quoteAll(names) || 'nothing'}.${suggestion(wanted, names.slice(0, 1000))}`,
  );
}

async function openTar(blob: Blob, packing: Packing, limits: Limits): Promise<ZipFiles> {
  async function* again(wanted: string): AsyncGenerator<Uint8Array> {
    for await (const { name, body } of tarMembers(blob, packing, limits))
      if (name === wanted) return yield* chunksOf(body);
  }
  const files: ZipFiles = new Map();
  let room = TAR_BYTES_KEPT;
  for await (const { name, size, body } of tarMembers(blob, packing, limits)) {
    if (files.has(name)) continue;
    const chunks: Uint8Array[] = [];
    const isKept = size <= room;
    if (isKept) {
      room -= size;
      for await (const chunk of chunksOf(body)) chunks.push(chunk.slice());
    }
    files.set(name, () => (isKept ? chunks : again(name)));
  }
  return files;
}

async function* tarMembers(
  blob: Blob,
  { container }: Packing,
  limits: Limits,
): AsyncGenerator<{ name: string; size: number; body: ReadableStream<Uint8Array> }> {
  const compression = compressionOf(container);
  const stream = compression ? streamOf(decompress(blob, compression)) : blob.stream();
  let [count, total] = [0, 0];
  for await (const { header, body } of chunksOf(stream.pipeThrough(createTarDecoder({ strict: true })))) {
    // Skipping a member still means unpacking it.
    total += header.size;
    if (++count > limits.maxArchiveMembers)
      throw pastLimit('The number of files in the archive', 'maxArchiveMembers', limits);
    if (total > limits.maxUnpackedSize) throw pastLimit('The unpacked size', 'maxUnpackedSize', limits);
    if (header.type === 'file') yield { name: plainName(header.name), size: header.size, body };
    if (!body.locked) await body.cancel();
  }
}

async function explain(error: unknown, blob: Blob, { container }: Packing): Promise<ReadError> {
  if (error instanceof ReadError) return error;
  const wrongContent = wrongContentOf(await blob.slice(0, 1024).text());
  const detail = messageOf(error) || messageOf(error instanceof Error ? error.cause : '');
  // The library's code for a sound file that it cannot read.
  if (container.endsWith('xz') && /error code 6$/.test(detail))
    return new ReadError(
      'skipped',
      'The file uses a filter or check of xz that datashelf does not read. Compress it with the default options.',
    );
  return new ReadError(
    'failed',
    `The file ${wrongContent ?? `cannot be unpacked as ${container} (${detail}). It may be cut off, damaged, encrypted or of another kind.`}`,
  );
}
