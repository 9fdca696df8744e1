import { own } from '../../base/json.ts';
import type { Translation } from '../strings.ts';

/** The languages besides English that the interface comes in. All are model-translated. */
export const TRANSLATIONS: Record<string, () => Promise<{ default: Translation }>> = {
  de: () => import('./de.ts'),
  es: () => import('./es.ts'),
  fr: () => import('./fr.ts'),
  pt: () => import('./pt.ts'),
};

/** An owner's word for a status also stands on the badges of the verdicts under it. */
const VERDICTS_OF: Record<string, string[]> = {
  valid: ['checked', 'inferred', 'files'],
  incomplete: ['unchecked'],
  invalid: ['slips', 'mismatch', 'faults', 'share', 'missing'],
  unavailable: ['unavailable'],
};

/** Nothing for English, and for a language that is not shipped. */
export async function translationFor(language: string): Promise<Translation | undefined> {
  return (await own(TRANSLATIONS, language.toLowerCase().replace(/-.*/, ''))?.())?.default;
}

/** The text that replaces the English: the language's, and over it the owner's. */
export function replacements(
  translation: Translation | undefined,
  owners: Record<string, string>,
): Record<string, string> {
  const badges = Object.entries(VERDICTS_OF).flatMap(([status, verdicts]) =>
    ['', '.about'].flatMap((part) => {
      const text = owners[`status.${status}${part}`];
      return text === undefined ? [] : verdicts.map((verdict) => [`verdict.${verdict}${part}`, text]);
    }),
  );
  return { ...translation, ...Object.fromEntries(badges), ...owners };
}
