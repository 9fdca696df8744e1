import type { Translate } from '../language/translate.ts';
import type { Verdict } from '../model/finding.ts';

/** A verdict in a few words, and in a sentence. */
export function verdictText({ kind, rows = 0, faultyRows }: Verdict, t: Translate): { label: string; about: string } {
  if (kind !== 'faults' || !faultyRows) return { label: t(`verdict.${kind}`), about: t(`verdict.${kind}.about`) };
  const values = { n: faultyRows, rows, share: t.share(faultyRows, Math.max(rows, faultyRows)) };
  return { label: t('verdict.share', values), about: t('verdict.share.about', values) };
}

/** The classes of its badge. A few bad rows among many are a doubt, not an alarm. */
export function verdictClass({ kind, rows = 0, faultyRows }: Verdict): string {
  return `status ${kind}${faultyRows && faultyRows * 100 <= rows && kind === 'faults' ? ' few' : ''}`;
}
