import type { Compression } from '../model/table.ts';
import { chunksOf } from './bytes.ts';
import { zstdFrames } from './zstd-frames.ts';

/** Each reads all the streams of a file that holds several, as parallel compressors write them. */
const DECOMPRESSORS: Record<Compression, (blob: Blob) => AsyncIterable<Uint8Array>> = {
  gz: gunzip,
  bz2: unbzip2,
  xz: unxz,
  zst: unzstd,
};

/** A compressed block of bzip2 is never larger. */
const LARGEST_BZIP2_BLOCK = 1_000_000;
/** zstd hands over at once all that its input gives, and 4 bytes can give 128 kB. */
const PUSHED_AT_ONCE = 2048;

export function decompress(blob: Blob, compression: Compression): AsyncIterable<Uint8Array> {
  if (blob.size === 0) throw new Error('it is empty');
  return DECOMPRESSORS[compression](blob);
}

/** `DecompressionStream` stops after the first stream. Node's zlib is fast, and checks what it gives; browsers lack it. */
async function* gunzip(blob: Blob): AsyncGenerator<Uint8Array> {
  if (typeof process === 'object') {
    const { pipeline } = process.getBuiltinModule('node:stream');
    // The pipeline hands any error on to its last stream, where the reader meets it.
    return yield* pipeline(
      chunksOf(blob.stream()),
      process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: 65_536 }),
      () => {},
    );
  }
  const { Gunzip } = await import('fflate');
  yield* pushed(blob, (take) => new Gunzip(take));
}

async function* unbzip2(blob: Blob): AsyncGenerator<Uint8Array> {
  const { default: bitIterator } = await import('unbzip2-stream/lib/bit_iterator.js');
  const { default: bzip2 } = await import('unbzip2-stream/lib/bzip2.js');
  const queue: Uint8Array[] = [];
  let fetched = 0;
  const fetchAhead = async (read: number): Promise<void> => {
    while (fetched < Math.min(blob.size, read + LARGEST_BZIP2_BLOCK)) {
      queue.push(new Uint8Array(await blob.slice(fetched, fetched + LARGEST_BZIP2_BLOCK).arrayBuffer()));
      fetched += LARGEST_BZIP2_BLOCK;
    }
  };
  await fetchAhead(0);
  const bits = bitIterator(() => {
    if (queue.length === 0) throw new Error('it ends too soon');
    return queue.shift();
  });
  while (bits.bytesRead < blob.size) {
    const work = new Int32Array(bzip2.header(bits) * 100_000);
    for (let crc: number | null = 0; crc !== null; ) {
      await fetchAhead(bits.bytesRead);
      const chunks = [new Uint8Array(65_536)];
      let [chunk = new Uint8Array(), length] = [chunks[0], 0];
      const write = (byte: number): void => {
        if (length === chunk.length) {
          [chunk, length] = [new Uint8Array(chunk.length), 0];
          chunks.push(chunk);
        }
        chunk[length++] = byte;
      };
      crc = bzip2.decompress(bits, write, work, work.length, crc);
      yield* chunks.slice(0, -1);
      yield chunk.subarray(0, length);
    }
  }
}

/** The library lets one stream run at a time, so a reader must finish or leave one before it opens the next. */
async function* unxz(blob: Blob): AsyncGenerator<Uint8Array> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const reader = new XzReadableStream(blob.stream()).getReader();
  // It reads one chunk ahead, and breaks if it is cancelled in the middle of that. So each read waits for the next.
  let ahead = reader.read();
  try {
    for (let { done, value } = await ahead; !done && value; { done, value } = await ahead) {
      ahead = reader.read();
      await Promise.allSettled([ahead]);
      yield value;
    }
  } finally {
    await Promise.allSettled([reader.cancel()]);
  }
}

/** Node's zlib checks a frame's checksum, which fzstd does not, but stops after the first frame. */
async function* unzstd(blob: Blob): AsyncGenerator<Uint8Array> {
  if (typeof process === 'object') {
    const { pipeline } = process.getBuiltinModule('node:stream');
    const { constants, createZstdDecompress } = process.getBuiltinModule('node:zlib');
    const options = { chunkSize: 65_536, params: { [constants.ZSTD_d_windowLogMax]: 31 } };
    for await (const frame of zstdFrames(blob))
      yield* pipeline(chunksOf(frame.stream()), createZstdDecompress(options), () => {});
    return;
  }
  const { Decompress } = await import('fzstd');
  yield* pushed(blob, (take) => new Decompress(take));
}

/** The output of a decompressor that is fed its input. */
async function* pushed(
  blob: Blob,
  make: (take: (chunk: Uint8Array) => void) => { push(chunk: Uint8Array, final?: boolean): void },
): AsyncGenerator<Uint8Array> {
  const output: Uint8Array[] = [];
  const decompressor = make((chunk) => output.push(chunk));
  for await (const chunk of chunksOf(blob.stream())) {
    for (let at = 0; at < chunk.length; at += PUSHED_AT_ONCE) {
      decompressor.push(chunk.subarray(at, at + PUSHED_AT_ONCE));
      yield* output.splice(0);
    }
  }
  decompressor.push(new Uint8Array(), true);
  yield* output;
}
