import { compact } from '../base/json.ts';
import { Namer } from '../base/slugs.ts';
import { fieldOf } from '../fields/fields.ts';
import type { Resource } from '../model/package.ts';
import type { Field } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';

export interface TableReference {
  columns: string[];
  /** The slug of the other table's package, if that is not this one's. */
  package?: string;
  /** The other table's name, and the slug of its page. */
  table: string;
  slug: string;
  otherColumns: string[];
}

/** All it takes to read a resource's files as typed rows. Pages hand it to the browser. */
export interface TableLayout {
  name: string;
  plan: ReadPlan;
  /** Each column's field, under the column's label and with only what casting needs. */
  fields: Field[];
  required: string[];
  primaryKey: string[];
  uniqueKeys: string[][];
  references: TableReference[];
}

/** Nothing for a resource that is no table. `siblings` are the resources of its package. */
export function layoutOf(resource: Resource, siblings: Resource[], packageSlug: string): TableLayout | undefined {
  const { table, schema } = resource;
  if (!table || table.columns.length === 0) return undefined;
  const columns = table.columns.map((column) => ({ label: column.label, field: fieldOf(column, schema) }));
  const labels = new Map(columns.map(({ label, field }) => [field.name, label]));
  const labelled = (key: string[]): string[] =>
    key.every((name) => labels.has(name)) ? key.map((name) => labels.get(name) ?? name) : [];
  const constrained = (rule: 'required' | 'unique'): string[] =>
    columns.filter(({ field }) => field.constraints?.[rule]).map(({ label }) => label);
  const references = resource.references.map(({ fields, other, otherFields }): TableReference => {
    const isOwn = other.slug === packageSlug;
    const slug = other.resource ?? resource.slug;
    const sibling = isOwn ? siblings.find((each) => each.slug === slug) : undefined;
    return compact({
      columns: labelled(fields),
      package: isOwn ? undefined : other.slug,
      table: sibling?.name ?? slug,
      slug,
      otherColumns: otherFields,
    });
  });
  const uniqueKeys = [...constrained('unique').map((label) => [label]), ...(schema?.uniqueKeys.map(labelled) ?? [])];
  return {
    name: resource.name,
    plan: table.plan,
    fields: columns.map(({ label, field }) => {
      const { title, description, example, rdfType, constraints, categories, extras, ...cast } = field;
      return { ...cast, name: label };
    }),
    required: constrained('required'),
    primaryKey: labelled(schema?.primaryKey ?? []),
    uniqueKeys: uniqueKeys.filter((key) => key.length > 0),
    references: references.filter(({ columns }) => columns.length > 0),
  };
}

/** Databases and JSON objects refuse an empty name, and two that differ only in case. */
export function distinctNames(fields: Field[]): string[] {
  const namer = new Namer();
  return fields.map(({ name }, at) => namer.take(name.replaceAll('\0', '').trim() === '' ? `column${at + 1}` : name));
}
