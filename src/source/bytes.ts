/** Bytes in chunks of any size. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function concat(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** Passes on the first `limit` bytes, and throws `refuse()` if there are more. */
export async function* capped(chunks: Chunks, limit: number, refuse: () => Error): AsyncGenerator<Uint8Array> {
  let left = limit;
  for await (const chunk of chunks) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left < 0) throw refuse();
  }
}

/** All the bytes, unless there are more than `limit`. */
export async function collect(chunks: Chunks, limit: number, refuse: () => Error): Promise<Uint8Array<ArrayBuffer>> {
  const all: Uint8Array[] = [];
  for await (const chunk of capped(chunks, limit, refuse)) all.push(chunk);
  return concat(all);
}

/** A web stream's chunks. Not every browser can iterate one. */
export async function* chunksOf<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
  const reader = stream.getReader();
  let open = true;
  try {
    for (;;) {
      open = false;
      const { done, value } = await reader.read();
      if (done) return;
      open = true;
      yield value;
    }
  } finally {
    if (open) await reader.cancel();
  }
}

/** Chunks as a web stream. Not every browser has `ReadableStream.from`. */
export function streamOf(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    async cancel() {
      await iterator.return?.();
    },
  });
}
