import { BlobReader, configure, type FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { createTarDecoder } from 'modern-tar';
import { messageOf, ReadError } from '../base/errors.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { quote, quoteAll } from '../base/text.ts';
import type { Packing } from '../model/table.ts';
import { capped, chunksOf } from './bytes.ts';
import { impostorOf } from './impostor.ts';

// This module also runs in the explorer, so it uses only what browsers have.
configure({ useWebWorkers: false });

interface Member {
  name: string;
  open(): AsyncIterable<Uint8Array>;
}

/** The bytes of a gzipped file, or of one member of an archive. Nothing is written to disk. */
export async function* unpack(blob: Blob, packing: Packing, limits: Limits): AsyncGenerator<Uint8Array> {
  try {
    const chunks = packing.container === 'gz' ? chunksOf(gunzip(blob)) : readMember(blob, packing, limits);
    yield* capped(chunks, limits.maxUnpackedSize, () => pastLimit('The unpacked size', 'maxUnpackedSize', limits));
  } catch (error) {
    throw await explain(error, blob, packing);
  }
}

/** The names of an archive's files. */
export async function listMembers(blob: Blob, packing: Packing, limits: Limits): Promise<string[]> {
  const names: string[] = [];
  try {
    for await (const { name } of membersOf(blob, packing, limits)) names.push(name);
  } catch (error) {
    throw await explain(error, blob, packing);
  }
  return names;
}

/** Refuses a zip that unpacks to more than a document may hold. Counts real bytes, since stated sizes can lie. */
export async function assertFitsInMemory(blob: Blob, limits: Limits): Promise<void> {
  const name = limits.maxUnpackedSize < limits.maxDocumentSize ? 'maxUnpackedSize' : 'maxDocumentSize';
  let total = 0;
  for await (const member of membersOf(blob, { container: 'zip' }, limits)) {
    for await (const chunk of member.open()) {
      total += chunk.length;
      if (total > limits[name]) throw pastLimit('The unpacked size', name, limits);
    }
  }
}

async function* readMember(blob: Blob, packing: Packing, limits: Limits): AsyncGenerator<Uint8Array> {
  const names = packing.member === undefined ? await listMembers(blob, packing, limits) : [];
  if (packing.member === undefined && names.length !== 1) {
    throw new ReadError(
      'failed',
      `The archive holds ${names.length} files (${quoteAll(names)}). Name one in the path, as in "archive.zip#table.csv".`,
    );
  }
  const wanted = plainName(packing.member ?? names[0] ?? '');
  for await (const member of membersOf(blob, packing, limits)) {
    if (member.name === wanted) return yield* member.open();
    names.push(member.name);
  }
  throw new ReadError('missing', `The archive has no file ${quote(wanted)}. It holds ${quoteAll(names) || 'nothing'}.`);
}

async function* membersOf(blob: Blob, { container }: Packing, limits: Limits): AsyncGenerator<Member> {
  let count = 0;
  for await (const member of container === 'zip' ? zipMembers(blob) : tarMembers(blob, container === 'tgz', limits)) {
    if (++count > limits.maxArchiveMembers)
      throw pastLimit('The number of files in the archive', 'maxArchiveMembers', limits);
    if (member && !/(?:^|\/)(?:__MACOSX\/|\.DS_Store$|\._)/.test(member.name)) yield member;
  }
}

async function* zipMembers(blob: Blob): AsyncGenerator<Member | undefined> {
  // Names are only compared, never used as paths, so a hostile one does no harm.
  for await (const entry of new ZipReader(new BlobReader(blob), {
    filenameValidation: 'tolerant',
  }).getEntriesGenerator()) {
    yield entry.directory ? undefined : { name: plainName(entry.filename), open: () => inflate(entry) };
  }
}

function inflate(entry: FileEntry): AsyncIterable<Uint8Array> {
  let fail: (reason: unknown) => void;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(controller) {
      fail = (reason) => controller.error(reason);
    },
  });
  entry.getData(writable, { checkSignature: true }).catch((error: unknown) => fail(error));
  return chunksOf(readable);
}

async function* tarMembers(blob: Blob, gzipped: boolean, limits: Limits): AsyncGenerator<Member | undefined> {
  let total = 0;
  for await (const { header, body } of (gzipped ? gunzip(blob) : blob.stream()).pipeThrough(
    createTarDecoder({ strict: true }),
  )) {
    // Skipping a member still means unpacking it.
    total += header.size;
    yield header.type === 'file' ? { name: plainName(header.name), open: () => chunksOf(body) } : undefined;
    if (total > limits.maxUnpackedSize) throw pastLimit('The unpacked size', 'maxUnpackedSize', limits);
    if (!body.locked) await body.cancel();
  }
}

function gunzip(blob: Blob): ReadableStream<Uint8Array> {
  return blob.stream().pipeThrough(new DecompressionStream('gzip'));
}

function plainName(name: string): string {
  return name
    .replaceAll('\\', '/')
    .replace(/^(?:\.\/)+/, '')
    .normalize('NFC');
}

async function explain(error: unknown, blob: Blob, { container }: Packing): Promise<ReadError> {
  if (error instanceof ReadError) return error;

  const impostor = impostorOf(await blob.slice(0, 1024).text());
  const detail = messageOf(error) || messageOf(error instanceof Error ? error.cause : '');
  return new ReadError(
    'failed',
    `The file ${impostor ?? `cannot be unpacked as ${container} (${detail}). It may be damaged, encrypted or of another kind.`}`,
  );
}
