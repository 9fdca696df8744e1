const MAGIC = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
const REPEATED_BYTE = 1;

/** The frames of a zstd file (RFC 8878), found by the sizes in their headers. Throws if the last is not whole. */
export async function* zstdFrames(blob: Blob): AsyncGenerator<Blob> {
  const numberAt = async (at: number, length: number): Promise<number> => {
    if (at + length > blob.size) throw new Error('it ends too soon');
    return new Uint8Array(await blob.slice(at, at + length).arrayBuffer()).reduceRight(
      (sum, byte) => sum * 256 + byte,
      0,
    );
  };
  for (let start = 0, at = 0; at < blob.size; start = at) {
    const magic = await numberAt(at, 4);
    if (magic >>> 4 === SKIPPABLE) {
      at += 8 + (await numberAt(at + 4, 4));
      continue;
    }
    if (magic !== MAGIC) throw new Error('it has bytes that are no zstd frame');
    const flags = await numberAt(at + 4, 1);
    const isOneSegment = (flags & 32) !== 0;
    const sizeLength = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6] ?? 0;
    at += 5 + (isOneSegment ? 0 : 1) + ([0, 1, 2, 4][flags & 3] ?? 0) + sizeLength;
    for (let isLast = false; !isLast; ) {
      const header = await numberAt(at, 3);
      isLast = (header & 1) === 1;
      at += 3 + (((header >> 1) & 3) === REPEATED_BYTE ? 1 : header >> 3);
    }
    if (flags & 4) at += 4;
    if (at > blob.size) throw new Error('it ends too soon');
    yield blob.slice(start, at);
  }
}
