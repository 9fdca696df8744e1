import type { Field } from '../model/schema.ts';
import type { ColumnStats, TableFormat } from '../model/table.ts';

// What pandas does when it is told nothing, since machine-learning tools read a table so.

const TAKEN_FOR_MISSING = new Set(
  '|#N/A|#N/A N/A|#NA|-1.#IND|-1.#QNAN|-NaN|-nan|1.#IND|1.#QNAN|<NA>|N/A|NA|NULL|NaN|None|n/a|nan|null'.split('|'),
);
const BOOLEAN = /^(?:true|false)$/i;

export function isTakenForMissing(text: string): boolean {
  return text.length <= 8 && TAKEN_FOR_MISSING.has(text);
}

/** A column of only such text is turned into numbers or booleans. */
export function isTakenForValue(text: string): boolean {
  return BOOLEAN.test(text) || !Number.isNaN(Number(text));
}

/** Only this spelling of a boolean is known for one. Any other text counts as true. */
export function isPlainBoolean(cell: unknown, value: boolean): boolean {
  return typeof cell !== 'string' || cell.toLowerCase() === String(value);
}

/** Such a reader, told only the column's type, would fail or get another value than we do. */
export function needsSchema(field: Field, stats: ColumnStats | undefined, format: TableFormat): boolean {
  if (!stats || stats.bad > 0) return true;
  const hasOwnMissing = field.missingValues?.some(({ value }) =>
    format === 'parquet' || format === 'jsonl' ? value !== '' : !isTakenForMissing(String(value)),
  );
  if (hasOwnMissing && stats.missing > 0) return true;
  if (format === 'parquet') return false;
  const isSpelled = (field.decimalChar ?? '.') !== '.' || field.groupChar !== undefined || field.bareNumber === false;
  const isDigitsOnly = /^(?:%[YymdHMSj]\.?)+$/.test(field.format ?? '') && (field.format ?? '').split('.').length <= 2;
  const ends = field.type === 'integer' && stats.range ? [stats.range.min, stats.range.max] : [];
  return (
    isSpelled || isDigitsOnly || !!stats.misleadsGuessers || !ends.every((end) => Number.isSafeInteger(Number(end)))
  );
}
