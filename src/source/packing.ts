import type { Compression, Packing } from '../model/table.ts';

const COMPRESSIONS: Compression[] = ['gz', 'bz2', 'xz', 'zst'];

/** It is one compressed file, and not an archive of files. */
export function isCompression(container: Packing['container'] | undefined): container is Compression {
  return COMPRESSIONS.some((each) => each === container);
}

/** How a file or a tar archive is compressed. */
export function compressionOf(container: Packing['container']): Compression | undefined {
  return COMPRESSIONS.find((each) => container === each || container === `t${each}`);
}

const MEDIATYPES = {
  gz: 'application/gzip',
  bz2: 'application/x-bzip2',
  xz: 'application/x-xz',
  zst: 'application/zstd',
};

/** The media type of the stored file. */
export function mediatypeOfPacking({ container }: Packing): string {
  const compression = compressionOf(container);
  if (compression) return MEDIATYPES[compression];
  return container === 'zip' ? 'application/zip' : 'application/x-tar';
}
