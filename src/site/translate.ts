import type { ScaleWords } from '../base/units.ts';
import type { StringKey } from './strings.ts';

/** Interface text in the portal's language. */
export interface Translate {
  (key: StringKey, values?: Record<string, string | number | undefined>): string;
  number(value: number): string;
  /** A part of a whole, which is never rounded to none or all. */
  share(part: number, whole: number): string;
  scales: ScaleWords;
}

export function translator(strings: Partial<Record<string, string>>, language: string): Translate {
  // With English behind it, an unknown tag does not fall back on the machine's locale.
  const locales = [language, 'en'];
  const numbers = new Intl.NumberFormat(locales);
  const percents = new Intl.NumberFormat(locales, { style: 'percent', maximumFractionDigits: 1 });
  const plurals = new Intl.PluralRules(locales);
  const translate = (key: StringKey, values?: Record<string, string | number | undefined>): string => {
    const text = strings[key] ?? key;
    if (!values) return text;
    const [one = '', other = one] = text.split('|');
    return (one === other || plurals.select(Number(values.n)) !== 'one' ? other : one).replace(
      /\{(\w+)\}/g,
      (whole, name) => {
        const value = values[name];
        return typeof value === 'number' ? numbers.format(value) : (value ?? whole);
      },
    );
  };
  const scales = Object.fromEntries(
    ['thousands', 'millions', 'billions', 'trillions', 'times'].map((scale) => [scale, strings[`unit.${scale}`]]),
  ) as ScaleWords;
  return Object.assign(translate, {
    scales,
    number: numbers.format,
    share(part: number, whole: number): string {
      const share = whole === 0 ? 0 : part / whole;
      if (share > 0 && share < 0.001) return `<${percents.format(0.001)}`;
      return share < 1 && share > 0.999 ? `>${percents.format(0.999)}` : percents.format(share);
    },
  });
}
