/**
 * A value with more digits than a double holds: an instant to the nanosecond, or a long decimal. It sorts and adds up as
 * the nearest number, and is equal only to the same digits.
 */
export class Exact {
  readonly #nearest: number;
  readonly #digits: string;

  constructor(nearest: number, digits: string) {
    this.#nearest = nearest;
    this.#digits = digits;
  }

  valueOf(): number {
    return this.#nearest;
  }

  toString(): string {
    return this.#digits;
  }
}

/** An instant from whole milliseconds and the nanoseconds past them. A double keeps microseconds apart by itself. */
export function instant(time: number, nanos: number): number | Exact {
  const nearest = time + nanos / 1e6;
  return nanos % 1000 === 0 ? nearest : new Exact(nearest, `${time}+${nanos}`);
}
