import { toJson } from './json.ts';
import { withoutSecretsIn } from './secrets.ts';

/** Cuts text to `length`, never inside a surrogate pair. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text
    .slice(0, length - 1)
    .replace(/[\uD800-\uDBFF]$/, '')
    .trimEnd()}…`;
}

/** A value as a message quotes it. Secrets go first, as half a URL would not be known for one. */
export function quote(value: unknown): string {
  const shown = clip(withoutSecretsIn((typeof value === 'string' ? value : toJson(value)).slice(0, 5000)), 100);
  return typeof value === 'string' ? JSON.stringify(shown) : shown;
}

/** Several values as a message quotes them. */
export function quoteAll(values: readonly unknown[], most = 8): string {
  const more = values.length > most ? ` and ${values.length - most} more` : '';
  return values.slice(0, most).map(quote).join(', ') + more;
}

/** "1 row", "2 rows". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Lower case without accents, for comparing what people type. */
export function fold(text: string): string {
  if (!/[\x80-\uffff]/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]|[\u064b-\u065f]|\u0640/g, '')
    .normalize('NFC')
    .toLowerCase();
}

/** An order that is the same in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Bytes in decimal units: "12.3 kB". */
export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1) * 1.0005) / 3), units.length - 1);
  return `${Number((bytes / 1000 ** step).toPrecision(3))} ${units[step]}`;
}

/** The candidate that `word` is most likely a slip for. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 100) return undefined;
  let best: string | undefined;
  let least = Math.min(3, Math.ceil(word.length / 3) + 1);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** " Did you mean …?", or nothing. */
export function suggestion(word: string, candidates: Iterable<string>): string {
  const near = nearest(word, candidates);
  return near === undefined ? '' : ` Did you mean ${quote(near)}?`;
}

/** The edits that turn one word into the other. Swapping two neighbours is one. */
export function editDistance(a: string, b: string): number {
  let earlier: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? (earlier[j - 1] ?? 0) + 1 : Number.POSITIVE_INFINITY;
      row.push(
        Math.min((above[j + 1] ?? 0) + 1, (row[j] ?? 0) + 1, (above[j] ?? 0) + (a[i] === b[j] ? 0 : 1), swapped),
      );
    }
    [earlier, above] = [above, row];
  }
  return above[b.length] ?? 0;
}
