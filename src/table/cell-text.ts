import { toJson } from '../base/json.ts';

/** A cell as people read it. Text stays exactly as it was written. */
export function cellText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (cell === null || cell === undefined) return '';
  if (cell instanceof Date) {
    if (Number.isNaN(cell.getTime())) return 'Invalid date';
    // A spreadsheet stores a bare time on its day zero.
    return cell
      .toISOString()
      .replace(/(?:\.000)?Z$/, '')
      .replace(/^1899-12-3[01]T|T00:00:00$/, '');
  }
  return typeof cell === 'object' ? toJson(cell) : String(cell);
}

/** A copy that does not keep the chunk it was sliced from in memory, as V8 does for 13 characters or more. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}
