import { once } from '../base/concurrency.ts';
import type { ScaleWords } from '../fields/units.ts';
import type { StringKey } from './strings.ts';

/** Interface text in the portal's language. */
export interface Translate {
  (key: StringKey, values?: Record<string, string | number | undefined>): string;
  number(value: number): string;
  /** To the digits that people take in: 105 trillion, or 105T. */
  rounded(value: number, length?: 'long' | 'short'): string;
  /** With all its digits. */
  exact(value: number): string;
  /** A part of a whole, which is never rounded to none or all. */
  share(part: number, whole: number): string;
  scales: ScaleWords;
}

const NUMBER_FORMATS = {
  long: { notation: 'compact', compactDisplay: 'long', maximumSignificantDigits: 3 },
  short: { notation: 'compact', maximumSignificantDigits: 3 },
  scientific: { notation: 'scientific', maximumSignificantDigits: 3 },
  small: { maximumSignificantDigits: 4 },
  exact: { maximumSignificantDigits: 21 },
} satisfies Record<string, Intl.NumberFormatOptions>;

export function translator(strings: Partial<Record<string, string>>, language: string): Translate {
  // With English behind it, an unknown tag does not fall back on the machine's locale.
  const locales = [language, 'en'];
  const numbers = new Intl.NumberFormat(locales);
  const percents = new Intl.NumberFormat(locales, { style: 'percent', maximumFractionDigits: 1 });
  const templates = new Map<string, string[][]>();
  // Formatting is slow, and small counts come again on every page.
  const small = new Map<number, string>();
  const number = (value: number): string =>
    value < 1000 ? once(small, value, () => numbers.format(value)) : numbers.format(value);
  const formats = new Map<string, Intl.NumberFormat>();
  const formatOf = (name: keyof typeof NUMBER_FORMATS): Intl.NumberFormat =>
    once(formats, name, () => new Intl.NumberFormat(locales, NUMBER_FORMATS[name]));
  const none = percents.format(0);
  const plurals = new Intl.PluralRules(locales);
  const translate = (key: StringKey, values?: Record<string, string | number | undefined>): string => {
    const text = strings[key] ?? key;
    if (!values) return text;
    const [one = [], other = one] = once(templates, key, () => text.split('|').map((form) => form.split(/\{(\w+)\}/)));
    const parts = one === other || plurals.select(Number(values.n)) !== 'one' ? other : one;
    return parts.reduce((filled, part, at) => {
      const value = at % 2 === 0 ? part : (values[part] ?? `{${part}}`);
      return filled + (typeof value === 'number' ? number(value) : value);
    });
  };
  const scales = Object.fromEntries(
    ['thousands', 'millions', 'billions', 'trillions', 'times'].map((scale) => [scale, strings[`unit.${scale}`]]),
  ) as ScaleWords;
  return Object.assign(translate, {
    scales,
    number,
    exact: (value: number): string => formatOf('exact').format(value),
    rounded(value: number, length: 'long' | 'short' = 'long'): string {
      const size = Math.abs(value);
      if (size >= 1e15 || (size < 1e-5 && size > 0)) return formatOf('scientific').format(value);
      if (size >= 1e6) return formatOf(length).format(value);
      return Number.isInteger(value) || size >= 1000 ? number(Math.round(value)) : formatOf('small').format(value);
    },
    share(part: number, whole: number): string {
      if (part === 0) return none;
      const share = part / whole;
      if (share < 0.001) return `<${percents.format(0.001)}`;
      return share < 1 && share > 0.999 ? `>${percents.format(0.999)}` : percents.format(share);
    },
  });
}
