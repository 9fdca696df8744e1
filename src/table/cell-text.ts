import { isObject, toJson } from '../base/json.ts';
import type { Field } from '../model/schema.ts';
import { isTyped } from './typed-cell.ts';

/** A cell as people read it. Text stays exactly as it was written. */
export function cellText(cell: unknown): string {
  return textIn(undefined, cell);
}

/** A cell as it reads in a column of this field. */
export function textIn(field: Field | undefined, cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (cell === null || cell === undefined) return '';
  if (isTyped(cell)) return cell.textIn(field);
  return typeof cell === 'object' ? toJson(cell) : String(cell);
}

/** What the preview and the explorer both show. A geometry is too long to read, so its kind stands for it. */
export function shownText(field: Field | undefined, cell: unknown): string {
  const isGeometry = field?.type === 'geojson' && isObject(cell) && typeof cell.type === 'string';
  return isGeometry ? String(cell.type) : textIn(field, cell);
}

/** A copy that does not keep the chunk it was sliced from in memory, as V8 does for 13 characters or more. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}
