import { isObject } from '../../base/json.ts';
import { clip, compareText } from '../../base/text.ts';
import type { Field, FieldType } from '../../model/schema.ts';
import type { ColumnStats } from '../../model/table.ts';
import { isMeasured, measureText } from '../cast.ts';
import { detached, textIn } from '../cell-text.ts';
import { hashNumber, hashText, NumberSet } from '../keys.ts';
import { isPlainBoolean, isTakenForMissing, isTakenForValue } from '../needs-schema.ts';
import type { Value } from '../value.ts';
import { Distribution } from './distribution.ts';
import { DistinctSketch, FrequentSketch } from './sketches.ts';

const TOP_VALUES = 5;
const LONGEST_KEPT = 200;

/** Gathers one column's statistics in bounded memory. */
export interface Profile {
  missing: number;
  bad: number;
  add(value: Value, cell: unknown): void;
  finish(): ColumnStats;
  /** The distinct texts, or the first so many. */
  texts?(): string[];
}

/** `columns` is the table's width: the columns share one budget for exact counts. */
export function profileFor(field: Field, columns: number): Profile {
  const exactUpTo = Math.max(100, Math.min(10_000, Math.floor(500_000 / columns)));
  return isMeasured(field) ? new MeasureProfile(field.type, exactUpTo) : new TextProfile(field, exactUpTo);
}

class MeasureProfile implements Profile {
  missing = 0;
  bad = 0;
  readonly #type: FieldType;
  readonly #exactUpTo: number;
  readonly #histogram: Distribution;
  readonly #exact = new NumberSet();
  /** Numbers are taken in batches, so that one column's tables stay in the processor's cache. */
  readonly #pending: Float64Array;
  #pendingCount = 0;
  #sketch: DistinctSketch | undefined;
  #seen = 0;
  #finite = 0;
  #sum = 0;
  /** The ends of the range among integers that a number cannot hold exactly. */
  #big: [bigint, bigint] | undefined;

  constructor(type: FieldType, exactUpTo: number) {
    this.#type = type;
    this.#exactUpTo = exactUpTo;
    this.#pending = new Float64Array(Math.min(exactUpTo, 2048));
    this.#histogram = new Distribution(type);
  }

  add(value: Value): void {
    if (typeof value === 'number') {
      this.#pending[this.#pendingCount++] = value;
      if (this.#pendingCount === this.#pending.length) this.#flush();
      return;
    }
    if (this.#pendingCount > 0) this.#flush();
    // Two long values may round to one number, so they count by their digits.
    this.#count(hashText(String(value)) + 0.5);
    this.#measure(typeof value === 'bigint' ? this.#seeBig(value) : Number(value));
  }

  #flush(): void {
    const values = this.#pending.subarray(0, this.#pendingCount);
    this.#pendingCount = 0;
    for (let at = 0; at < values.length; at++) this.#count(values[at] ?? 0);
    for (let at = 0; at < values.length; at++) this.#measure(values[at] ?? 0);
  }

  #count(identity: number): void {
    this.#seen++;
    if (this.#sketch) this.#sketch.add(hashNumber(identity));
    else if (this.#exact.add(identity) && this.#exact.size > this.#exactUpTo) {
      this.#sketch = new DistinctSketch();
      for (const each of this.#exact) this.#sketch.add(hashNumber(each));
    }
  }

  #measure(number: number): void {
    if (!Number.isFinite(number)) return;
    this.#finite++;
    this.#sum += number;
    this.#histogram.add(number);
  }

  #seeBig(value: bigint): number {
    const [low, high] = this.#big ?? [value, value];
    this.#big = [value < low ? value : low, value > high ? value : high];
    return Number(value);
  }

  finish(): ColumnStats {
    this.#flush();
    const distinct = this.#sketch ? Math.min(this.#sketch.estimate, this.#seen) : this.#exact.size;
    const stats = { missing: this.missing, bad: this.bad, distinct, estimated: !!this.#sketch };
    if (this.#finite === 0) return stats;
    const { min, max } = this.#histogram;
    const text = (value: number, big?: bigint): string =>
      measureText(big !== undefined && Number(big) === value ? big : value, this.#type);
    const mean = Math.min(Math.max(this.#sum / this.#finite, min), max);
    const isPlain = this.#type === 'number' || this.#type === 'integer' || this.#type === 'year';
    const rounded = !isPlain ? mean : Math.abs(mean) >= 1e5 ? Math.round(mean) : Number(mean.toPrecision(6));
    return {
      ...stats,
      range: {
        min: text(min, this.#big?.[0]),
        max: text(max, this.#big?.[1]),
        mean: text(rounded),
        histogram: this.#histogram.finish(),
      },
    };
  }
}

class TextProfile implements Profile {
  missing = 0;
  bad = 0;
  readonly #field: Field;
  readonly #exactUpTo: number;
  readonly #exact = new Map<string, { count: number }>();
  #sketches: { distinct: DistinctSketch; frequent: FrequentSketch } | undefined;
  #seen = 0;
  #isMisread = false;
  #firstTexts: string[] | undefined;
  #areAllValues = true;

  constructor(field: Field, exactUpTo: number) {
    this.#field = field;
    this.#exactUpTo = exactUpTo;
  }

  add(value: Value, cell: unknown): void {
    let text = typeof value === 'string' ? value : this.#textOf(value, cell);
    if (text.length > LONGEST_KEPT) text = `${text.slice(0, LONGEST_KEPT)}${hashText(text)}`;
    this.#seen++;
    if (this.#areAllValues) this.#areAllValues = typeof value === 'string' && isTakenForValue(text);
    if (this.#sketches) {
      this.#isMisread ||= isTakenForMissing(text);
      const hash = hashText(text);
      this.#sketches.distinct.add(hash);
      this.#sketches.frequent.add(text, hash);
      return;
    }
    const tally = this.#exact.get(text);
    if (tally) {
      tally.count++;
      return;
    }
    this.#isMisread ||= isTakenForMissing(text);
    if (this.#exact.set(detached(text), { count: 1 }).size > this.#exactUpTo) this.#startSketching();
  }

  #textOf(value: Value, cell: unknown): string {
    if (typeof value === 'boolean') {
      this.#isMisread ||= !isPlainBoolean(cell, value);
      return value ? 'true' : 'false';
    }
    // What tells geometries apart for a reader is their kind.
    return this.#field.type === 'geojson' && isObject(value) ? String(value.type) : textIn(this.#field, cell);
  }

  #startSketching(): void {
    this.#sketches = { distinct: new DistinctSketch(), frequent: new FrequentSketch() };
    for (const [text, { count }] of this.#exact) {
      this.#sketches.distinct.add(hashText(text));
      this.#sketches.frequent.add(text, hashText(text), count);
    }
    this.#firstTexts = [...this.#exact.keys()];
    this.#exact.clear();
  }

  texts(): string[] {
    return this.#firstTexts ?? [...this.#exact.keys()];
  }

  finish(): ColumnStats {
    const counts =
      this.#sketches?.frequent.counts ??
      Array.from(this.#exact, ([text, { count }]): [string, number] => [text, count]);
    // Among many values, those that occur once are not "the commonest".
    const top = (counts.length > TOP_VALUES ? counts.filter(([, count]) => count > 1) : counts)
      .sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]))
      .slice(0, TOP_VALUES)
      .map(([value, count]) => ({ value: clip(value, 80), count }));
    const isMisleading = this.#isMisread || (this.#areAllValues && this.#seen > 0);
    const distinct = this.#sketches ? Math.min(this.#sketches.distinct.estimate, this.#seen) : this.#exact.size;
    return {
      missing: this.missing,
      bad: this.bad,
      distinct,
      estimated: !!this.#sketches,
      top,
      ...(isMisleading && { misleadsGuessers: true }),
    };
  }
}
