import { ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, own } from '../../base/json.ts';
import { quote } from '../../base/text.ts';
import type { Dialect } from '../../model/schema.ts';
import type { ReadPlan } from '../../model/table.ts';
import { geoRecords } from './geo.ts';
import { inBatches, type Records } from './reader.ts';

/** A document that shows no sign of rows. That is a fault only where a table was promised. */
export class NotATable extends ReadError {}

/** JSON in which integers past 2^53 stay exact. */
export function parseExact(text: string): unknown {
  if (!/(?:^|[^\d."])\d{16}/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_key, value, context?: { source?: string }) => {
    const source = context?.source ?? '';
    return typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(source) ? BigInt(source) : value;
  });
}

/** The rows of a parsed JSON or YAML document. */
export function documentRecords(document: unknown, plan: ReadPlan): Iterable<Records> {
  const { property } = plan.dialect;
  const geo = property === undefined && isObject(document) && geoRecords(document, plan);
  if (geo) return geo;
  const items = property === undefined ? document : isObject(document) ? own(document, property) : undefined;
  if (!Array.isArray(items)) throw notRows(document, property);
  const shape = new RowShape(plan.dialect);
  for (const item of items) shape.see(item);
  return inBatches(items, shape.toRecord, { keys: shape.keys });
}

/** Learns whether rows are arrays or objects, and all the keys that the objects use. */
export class RowShape {
  #kind: Dialect['itemType'];
  readonly #fixed: string[] | undefined;
  readonly #seen = new Set<string>();
  #count = 0;

  constructor({ itemType, itemKeys }: Dialect) {
    this.#kind = itemType;
    this.#fixed = itemKeys;
  }

  see(item: unknown): void {
    this.#count++;
    this.#kind ??= Array.isArray(item) ? 'array' : 'object';
    if (this.#kind === 'array' ? !Array.isArray(item) : !isObject(item)) {
      const Fault = this.#count === 1 || this.#kind === 'array' ? NotATable : ReadError;
      throw new Fault(
        'failed',
        `Row ${this.#count} is ${quote(item)}, not an ${this.#kind}. The rows of a table are all arrays or all objects.`,
      );
    }
    if (isObject(item)) for (const key of Object.keys(item)) this.#seen.add(key);
  }

  /** Nothing when rows are arrays. */
  get keys(): string[] | undefined {
    return this.#kind === 'array' ? undefined : (this.#fixed ?? [...this.#seen]);
  }

  get toRecord(): (item: unknown) => unknown[] {
    const { keys } = this;
    return (item) => (keys ? keys.map((key) => own(item as JsonObject, key) ?? null) : (item as unknown[]));
  }
}

function notRows(document: unknown, property: string | undefined): ReadError {
  const lists = isObject(document) ? Object.keys(document).filter((key) => Array.isArray(document[key])) : [];
  const mend =
    lists[0] === undefined
      ? 'A table is a list of arrays or of objects.'
      : `If they are under ${quote(lists[0])}, set "dialect": {"property": ${quote(lists[0])}}.`;
  return new NotATable(
    'failed',
    `The document has no list of rows ${property === undefined ? 'at its top' : `under ${quote(property)}`}. ${mend}`,
  );
}
