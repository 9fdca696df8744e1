import { own } from '../base/json.ts';
import type { Unit } from '../model/schema.ts';

const SYMBOLS: Record<string, string> = {
  deg_c: '°C',
  deg_f: '°F',
  Ohm: 'Ω',
  percent: '%',
  ton_uk: 'ton (UK)',
  ton_us: 'ton (US)',
  btu_39f: 'Btu (39 °F)',
};
const BASES =
  'm g s A K mol cd Hz N Pa J W Wh C V F S T H lm lx Bq Gy Sv l L t h min d a yr year day ha bar eV rad sr B bit byte cal mi ft lb gal'.split(
    ' ',
  );
const PREFIXED = new RegExp(`^(?:da|[yzafpnuµμmcdhkMGTPEZY])?(?:${[...BASES, ...Object.keys(SYMBOLS)].join('|')})$`);
const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const SCALES: Record<number, keyof ScaleWords> = {
  1000: 'thousands',
  1000000: 'millions',
  1000000000: 'billions',
  1000000000000: 'trillions',
};

/** Templates with `{unit}` in them, and `{factor}` in the last. */
export type ScaleWords = Record<'thousands' | 'millions' | 'billions' | 'trillions' | 'times', string>;

/** `kg/t km` as "kg/(t·km)" and `m s^-2` as "m·s⁻²". Text that is not made of symbols stays as it is. */
export function typeset(text: string): string {
  const sides = text.split('/').map((side) =>
    side
      .trim()
      .split(/[ ·]+/)
      .map((factor) => /^([\p{L}\d_%°]+)(?:\^\+?(-?\d+))?$/u.exec(factor)),
  );
  const isSymbol = (factor: RegExpExecArray | null): boolean =>
    !!factor && (PREFIXED.test(factor[1] ?? '') || CURRENCIES.has(factor[1] ?? '') || factor[2] !== undefined);
  if (sides.length > 2 || !sides.flat().every(isSymbol)) return text;
  const written = sides.map((side) =>
    side.map((factor) => {
      const [, symbol = '', power = ''] = factor ?? [];
      const shown =
        own(SYMBOLS, symbol) ?? symbol.replace(/Ohm$/, 'Ω').replace(/^u(?=.)/, PREFIXED.test(symbol) ? 'µ' : 'u');
      return shown + power.replace('-', '⁻').replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)] ?? '');
    }),
  );
  return written.map((side, at) => (at === 1 && side.length > 1 ? `(${side.join('·')})` : side.join('·'))).join('/');
}

/** A unit in full: "millions of 2009 GBP". */
export function unitText({ text, date, scaler }: Unit, words: ScaleWords): string {
  const unit = [date, typeset(text)].filter(Boolean).join(' ');
  if (scaler === undefined) return unit;
  const template = unit === '' ? '× {factor}' : words[SCALES[scaler] ?? 'times'];
  return template.replace('{factor}', String(scaler)).replace('{unit}', () => unit);
}
