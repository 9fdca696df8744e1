import type { Field } from '../../model/schema.ts';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const SPECIAL = new Map([
  ['nan', Number.NaN],
  ['inf', Number.POSITIVE_INFINITY],
  ['-inf', Number.NEGATIVE_INFINITY],
]);
const POWERS_OF_TEN = Array.from({ length: 17 }, (_, power) => Number(`1e${power}`));

/** A number in the standard's plain spelling. */
export function parseNumber(text: string): number | undefined {
  // Up to 15 digits are exact in a double, so one division gives the correctly rounded value.
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (text.length > start && text.length - start <= 15) {
    let digits = 0;
    let point = -1;
    let at = start;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - 48;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === -2 && point < 0 && text.length - start > 1) point = at;
      else break;
    }
    if (at === text.length) {
      const value = point < 0 ? digits : digits / (POWERS_OF_TEN[text.length - point - 1] as number);
      return start === 1 ? -value : value;
    }
  }
  return NUMBER.test(text) ? Number(text) : text.length <= 4 ? SPECIAL.get(text.toLowerCase()) : undefined;
}

/** An integer of any size: a bigint once a number would not be exact. */
export function parseInteger(text: string): number | bigint | undefined {
  const sign = text.charCodeAt(0);
  const start = sign === 45 || sign === 43 ? 1 : 0;
  if (text.length === start) return undefined;
  let value = 0;
  for (let at = start; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  if (value > Number.MAX_SAFE_INTEGER) return BigInt(text);
  return sign === 45 ? 0 - value : value;
}

/** `parse`, after undoing the field's own way of writing numbers. */
export function withNotation<T>(field: Field, parse: (text: string) => T | undefined): (text: string) => T | undefined {
  const { groupChar, bareNumber = true } = field;
  const decimalChar = (field.type === 'number' && field.decimalChar) || '.';
  if (!groupChar && bareNumber && decimalChar === '.') return parse;
  return (written) => {
    let text = written;
    if (!bareNumber && !SPECIAL.has(text.toLowerCase())) text = stripDecoration(text, decimalChar);
    if (groupChar && (groupChar !== decimalChar || field.type === 'integer')) text = text.replaceAll(groupChar, '');
    if (decimalChar === '.') return parse(text);
    return text.includes('.') ? undefined : parse(text.replace(decimalChar, '.'));
  };
}

/** "€12.50" as "12.50"; "$-3" and "-$3" as "-3". */
function stripDecoration(text: string, decimalChar: string): string {
  let start = text.search(/\d/);
  if (start < 0) return '';
  let end = text.length;
  while (!/\d/.test(text[end - 1] as string)) end--;
  const lead = text.slice(0, start);
  // The point of "Rs.5" belongs to the word, that of "$.5" to the number.
  if (lead.endsWith(decimalChar) && !/\p{L}$/u.test(lead.slice(0, -decimalChar.length))) start -= decimalChar.length;
  const isNegative = /^[-−]|[-−]\s?$/.test(text.slice(0, start));
  return (isNegative ? '-' : '') + text.slice(start, end);
}
