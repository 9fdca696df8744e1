import type { Translate } from '../language/translate.ts';
import type { FieldType } from '../model/schema.ts';

/** A statistic as people say it: 105 trillion. Years and dates stay as they are. */
export function readable(value: string, type: FieldType, t: Translate, length: 'long' | 'short' = 'long'): string {
  if (type === 'year') return String(Math.round(Number(value)));
  return type === 'number' || type === 'integer' ? t.rounded(Number(value), length) : value;
}

/** Writing it so has dropped some of its digits. */
export function isRounded(value: string, shown: string): boolean {
  const digits = (text: string): string => text.replace(/\D/g, '');
  return digits(value) !== digits(shown);
}
