// The parts of unbzip2-stream that need no Node streams, and so run in a browser too.
declare module 'unbzip2-stream/lib/bit_iterator.js' {
  export interface Bits {
    (count: number | null): number;
    bytesRead: number;
  }
  export default function bitIterator(next: () => Uint8Array | undefined): Bits;
}

declare module 'unbzip2-stream/lib/bzip2.js' {
  import type { Bits } from 'unbzip2-stream/lib/bit_iterator.js';

  const bzip2: {
    /** The size of the stream's blocks, in 100 kB. */
    header(bits: Bits): number;
    /** One block. Gives the checksum so far, or null at the end of a stream. */
    decompress(bits: Bits, write: (byte: number) => void, buffer: Int32Array, size: number, crc: number): number | null;
  };
  export default bzip2;
}
