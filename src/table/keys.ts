import { isObject } from '../base/json.ts';
import { detached } from './cell-text.ts';
import { Exact } from './types/exact.ts';
import type { Value } from './value.ts';

/** Stands for a logical value or a tuple: equal exactly when they are. */
export type Key = string | number;

export function keyOf(value: Value): Key {
  if (typeof value === 'number' || (typeof value === 'string' && value[0] !== '\0')) return value;
  return `\0${canonical(value)}`;
}

/** The key of some of a row's values. `null` if one is missing, `undefined` if one could not be cast. */
export function tupleKey(
  values: readonly (Value | null | undefined)[],
  columns: readonly number[],
): Key | null | undefined {
  let key = '';
  for (const column of columns) {
    const value = values[column];
    if (value === null || value === undefined) return value;
    if (columns.length === 1) return keyOf(value);
    key += `${canonical(value)},`;
  }
  return key;
}

function canonical(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (!isObject(value) || value instanceof Exact) return String(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)}}`;
}

const BITS = new Float64Array(1);
const WORDS = new Int32Array(BITS.buffer);

function mix(hash: number): number {
  const a = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** 32 well-mixed bits. */
export function hashNumber(value: number): number {
  BITS[0] = value + 0;
  return mix((WORDS[0] as number) ^ mix(WORDS[1] as number));
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mix(hash);
}

/** A set of numbers in one typed array: a fraction of the memory and time of a `Set`, and no cap on its size. */
export class NumberSet {
  size = 0;
  /** Zero marks a free slot, so zero itself and NaN are kept aside. */
  #slots = new Float64Array(512);
  readonly #aside = new Set<number>();

  /** False if it was there already. */
  add(value: number): boolean {
    if (!value) {
      if (this.#aside.has(value)) return false;
      this.#aside.add(value);
    } else {
      const slot = this.#slotOf(value);
      if (this.#slots[slot] === value) return false;
      this.#slots[slot] = value;
    }
    if (++this.size > this.#slots.length * 0.7) this.#grow();
    return true;
  }

  has(value: number): boolean {
    return value ? this.#slots[this.#slotOf(value)] === value : this.#aside.has(value);
  }

  *[Symbol.iterator](): Generator<number> {
    yield* this.#aside;
    for (const value of this.#slots) if (value) yield value;
  }

  #slotOf(value: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = hashNumber(value) & mask;
    while (slots[slot] !== 0 && slots[slot] !== value) slot = (slot + 1) & mask;
    return slot;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Float64Array(old.length * 2);
    for (let at = 0; at < old.length; at++) {
      const value = old[at] as number;
      if (value) this.#slots[this.#slotOf(value)] = value;
    }
  }
}

/** V8 refuses a `Set` of more than 2^24 entries. */
const SET_CAPACITY = 16_000_000;

export class KeySet {
  readonly #numbers = new NumberSet();
  readonly #texts = [new Set<string>()];

  /** False if it was there already. */
  add(key: Key): boolean {
    if (typeof key === 'number') return this.#numbers.add(key);
    if (this.has(key)) return false;
    if (this.#texts[0]?.size === SET_CAPACITY) this.#texts.unshift(new Set());
    this.#texts[0]?.add(detached(key));
    return true;
  }

  has(key: Key): boolean {
    return typeof key === 'number' ? this.#numbers.has(key) : this.#texts.some((set) => set.has(key));
  }
}
