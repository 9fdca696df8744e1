import type { Field } from '../../model/schema.ts';
import { Exact } from './exact.ts';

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

/** Like `parseNumber`, but numbers that differ past a double's digits stay apart. */
export function parseExactNumber(text: string): number | Exact | undefined {
  const value = parseNumber(text);
  if (value === undefined || text.length < 16 || /[eE]/.test(text)) return value;
  // A double is printed with 17 digits at most. Below 2^53 those are its own, and so equal to a shorter spelling.
  if (text.length < 19 && Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const [whole = '', fraction = ''] = text.replace(/^[+-]?0*/, '').split('.');
  let end = fraction.length;
  while (fraction[end - 1] === '0') end--;
  const digits = (whole + fraction.slice(0, end)).replace(/^0+/, '');
  const isHeld = end === 0 ? String(Math.abs(value)) === (whole || '0') : digits.length <= 17;
  return isHeld ? value : new Exact(value, `${value < 0 ? '-' : ''}${whole}.${fraction.slice(0, end)}`);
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

/** Marks that look alike and mean the same between digits. */
const LOOKALIKES = [/[ \u00a0\u202f\u2009\u2007]/g, /['’ʼ]/g];
/** Hyphens, dashes, minus signs, and the triangles of Japanese accounts. */
const MINUS = '[-‐‑‒–—−﹣－▲△]';
const LEADING_MINUS = new RegExp(`(?<!\\p{L})${MINUS}|${MINUS}(?!\\p{L})`, 'u');
/** "5,-" is a round price, and "5-year" no number below zero. */
const TRAILING_MINUS = new RegExp(`^${MINUS}(?!\\p{L})|(?<![.,])${MINUS}\\s*$`, 'u');

/** `parse`, after undoing the field's own way of writing numbers. */
export function withNotation<T>(field: Field, parse: (text: string) => T | undefined): (text: string) => T | undefined {
  const { bareNumber = true } = field;
  const decimalChar = (field.type === 'number' && field.decimalChar) || '.';
  const groupChar = field.groupChar === decimalChar && field.type === 'number' ? undefined : field.groupChar;
  if (!groupChar && bareNumber && decimalChar === '.') return parse;
  const lookalikes = LOOKALIKES.find((marks) => groupChar?.length === 1 && groupChar.search(marks) === 0);
  return (written) => {
    let text = written;
    if (!bareNumber && !SPECIAL.has(text.toLowerCase())) text = stripDecoration(text, decimalChar);
    if (groupChar && lookalikes) text = text.replace(lookalikes, groupChar);
    if (groupChar && text.includes(groupChar)) {
      if (!isGrouped(text, groupChar, decimalChar)) return undefined;
      text = text.replaceAll(groupChar, '');
    }
    if (decimalChar === '.') return parse(text);
    return text.includes('.') ? undefined : parse(text.replace(decimalChar, '.'));
  };
}

/** The groups are of three digits, or as India or China has them. Otherwise "12.5" would pass for 125. */
function isGrouped(text: string, groupChar: string, decimalChar: string): boolean {
  const [whole = '', fraction = ''] = groupChar === decimalChar ? [text] : text.split(decimalChar);
  const [first = '', ...groups] = whole.replace(/^[+-]|[eE][+-]?\d+$/g, '').split(groupChar);
  // Only the SI style, with spaces, groups the decimals too.
  if (fraction.includes(groupChar) && groupChar.trim() !== '') return false;
  if (groups.length === 0) return true;
  const sizes = groups.map((group) => Math.min(group.length, 9)).join('');
  if (!/^[1-9]/.test(first)) return false;
  if (groupChar === ',' && /^4+$/.test(sizes)) return first.length <= 4;
  return /^(?:3+|2+3)$/.test(sizes) && first.length <= 3;
}

/** The text before a cell's number, the number, and the text after it. Nothing if it has no digit. */
export function splitDecoration(text: string, decimalChar: string): [string, string, string] | undefined {
  let start = text.search(/\d/);
  if (start < 0) return undefined;
  let end = text.length;
  while (!/\d/.test(text[end - 1] as string)) end--;
  const lead = text.slice(0, start);
  // The point of "Rs.5" belongs to the word, that of "$.5" to the number.
  if (lead.endsWith(decimalChar) && !/\p{L}$/u.test(lead.slice(0, -decimalChar.length))) start -= decimalChar.length;
  return [text.slice(0, start), text.slice(start, end), text.slice(end)];
}

/** "€12.50" as "12.50"; "$-3", "-$3", "($3)", "3-" and "–3" as "-3". */
function stripDecoration(text: string, decimalChar: string): string {
  const [lead = '', number = '', tail = ''] = splitDecoration(text, decimalChar) ?? [];
  const isBracketed = lead.lastIndexOf('(') > lead.lastIndexOf(')') && tail.includes(')');
  return isBracketed || LEADING_MINUS.test(lead) || TRAILING_MINUS.test(tail) ? `-${number}` : number;
}
