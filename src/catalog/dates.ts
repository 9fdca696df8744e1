import { quote } from '../base/text.ts';
import { dayOf } from '../descriptor/metadata.ts';
import { patternsThatRead, temporalParser } from '../table/types/temporal.ts';
import type { Row } from './entry.ts';

/** A spreadsheet saves dates in its own spelling. The whole column settles which; a date still in doubt is left out. */
export function withPlainDates(rows: Row[], name: string, notes: string[]): Row[] {
  const odd = new Set(rows.flatMap(({ last_updated: text }) => (text && !dayOf(text) ? [text] : [])));
  const patterns = new Map([...odd].map((text) => [text, patternsThatRead(text.slice(0, 60), 'date')]));
  const readable = [...patterns.values()].filter((own) => own.length > 0);
  const shared = readable[0]?.filter((pattern) => readable.every((own) => own.includes(pattern))) ?? [];
  const unread: Row[] = [];
  const dated = rows.map((row) => {
    const text = row.last_updated ?? '';
    const own = patterns.get(text);
    if (!own) return row;
    const days = (own.length > 0 && shared.length > 0 ? shared : own).map((pattern) =>
      temporalParser('date', pattern)?.(text),
    );
    const [day] = days;
    if (day !== undefined && new Set(days).size === 1)
      return { ...row, last_updated: new Date(day).toISOString().slice(0, 10) };
    unread.push(row);
    return { ...row, last_updated: undefined };
  });
  const [first] = unread;
  if (first)
    notes.push(
      `${name}${first.line ? `, line ${first.line}` : ''}: the date ${quote(first.last_updated)} is unclear, and was left out${unread.length > 1 ? ` with ${unread.length - 1} more` : ''}. Write "last_updated" as year-month-day, such as 2024-01-31.`,
    );
  return dated;
}
