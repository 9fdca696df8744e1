/** Lets at most `size` pieces of work run at once; the rest wait in order. */
export class Gate {
  #free: number;
  readonly #waiting: (() => void)[] = [];

  constructor(size: number) {
    this.#free = size;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

/** The value under `key`, made by `make` the first time it is asked for. */
export function once<K, V>(made: Map<K, V>, key: K, make: () => V): V {
  if (!made.has(key)) made.set(key, make());
  return made.get(key) as V;
}

/** Like `once`, but only the `most` values that were asked for last are kept. */
export function recent<K, V>(made: Map<K, V>, most: number, key: K, make: () => V): V {
  const value = once(made, key, make);
  made.delete(key);
  made.set(key, value);
  for (const oldest of made.keys()) if (made.size > most) made.delete(oldest);
  return value;
}

/** Like `Promise.all`, but a failure waits for the rest, so that nothing is still at work when it is handled. */
export async function allOf(work: Promise<unknown>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(work)) if (outcome.status === 'rejected') throw outcome.reason;
}
