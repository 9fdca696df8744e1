import { compact, listOf } from '../base/json.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import type { Change } from '../model/package.ts';
import type { Field, Schema } from '../model/schema.ts';

/** What changed from one version's resources to the next's. What breaks consumers follows the standard's recipe. */
export function changesBetween(before: ResourceSpec[], after: ResourceSpec[]): Change[] {
  const named = (list: ResourceSpec[], name: string): ResourceSpec | undefined =>
    list.find((each) => each.name === name);
  const removed = before
    .filter(({ name }) => !named(after, name))
    .map(({ name }): Change => ({ kind: 'resource-removed', resource: name, breaking: true }));
  return removed.concat(
    after.flatMap(({ name, schema }): Change[] => {
      const old = named(before, name);
      if (!old) return [{ kind: 'resource-added', resource: name, breaking: false }];
      return old.schema && schema
        ? fieldChanges(old.schema, schema).map((change) => compact({ ...change, resource: name }))
        : [];
    }),
  );
}

function fieldChanges(before: Schema, after: Schema): Omit<Change, 'resource'>[] {
  const byName = ({ fields }: Schema): Map<string, Field> => new Map(fields.map((field) => [field.name, field]));
  const [old, current] = [byName(before), byName(after)];
  const typeOf = ({ type, format }: Field): string => (format ? `${type} (${format})` : type);
  const changes: Omit<Change, 'resource'>[] = [];
  for (const field of old.keys())
    if (!current.has(field)) changes.push({ kind: 'field-removed', field, breaking: true });
  for (const [name, field] of current) {
    const was = old.get(name);
    if (!was) changes.push({ kind: 'field-added', field: name, breaking: true });
    else if (typeOf(was) !== typeOf(field))
      changes.push({ kind: 'field-retyped', field: name, from: typeOf(was), to: typeOf(field), breaking: true });
    else if (isTighter(field, was)) changes.push({ kind: 'constraint-tightened', field: name, breaking: true });
    else if (isTighter(was, field)) changes.push({ kind: 'constraint-loosened', field: name, breaking: false });
  }
  const order = (one: Map<string, Field>, other: Map<string, Field>): string =>
    JSON.stringify([...one.keys()].filter((name) => other.has(name)));
  if (order(old, current) !== order(current, old)) changes.push({ kind: 'fields-reordered', breaking: true });
  return changes;
}

/** Some value that `other` allows may be refused by `field`. */
function isTighter(field: Field, other: Field): boolean {
  const theirs: Record<string, unknown> = { ...other.constraints };
  const scale = (bound: unknown): number | string => (Number.isNaN(Number(bound)) ? String(bound) : Number(bound));
  return Object.entries(field.constraints ?? {}).some(([name, value]) => {
    const was = theirs[name];
    if (value === false || JSON.stringify(value) === JSON.stringify(was)) return false;
    if (was === undefined) return true;
    if (/^min|Minimum/.test(name)) return scale(value) > scale(was);
    if (/^max|Maximum/.test(name)) return scale(value) < scale(was);
    return name !== 'enum' || listOf(was).some((choice) => !listOf(value).map(String).includes(String(choice)));
  });
}
