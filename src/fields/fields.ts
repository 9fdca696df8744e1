import { Namer } from '../base/slugs.ts';
import type { Resource } from '../model/package.ts';
import type { Field, Schema } from '../model/schema.ts';
import type { Column } from '../model/table.ts';

export const FIELDS_PER_PAGE = 200;

/** The page that describes a table's `at`th field, from the resource's own. */
export function fieldPage(at: number): string {
  return at < FIELDS_PER_PAGE ? '' : `${Math.floor(at / FIELDS_PER_PAGE) + 1}/`;
}

/** A table's fields: those of its schema, and then those that were inferred. */
export function fieldsOf({ schema, table }: Pick<Resource, 'schema' | 'table'>): Field[] {
  return [...(schema?.fields ?? []), ...(table?.columns.flatMap(({ inferred }) => inferred ?? []) ?? [])];
}

/** The field that a column's cells are read by, with the schema's missing values filled in. */
export function fieldOf(column: Column, schema: Schema | undefined): Field {
  let field = schema?.fields[column.field ?? -1] ?? column.inferred ?? { name: column.label, type: 'any' };
  if (column.dayFirst) field = { ...field, dayFirst: true };
  return field.missingValues || !schema?.missingValues ? field : { ...field, missingValues: schema.missingValues };
}

/** The fields inside an array or object field. */
export function innerFieldsOf({ item, properties }: Field): Field[] {
  return properties ?? item?.properties ?? [];
}

/** The anchor of each field on its resource's page. Pages and search results must agree on it. */
export function fieldAnchors(fields: Field[]): string[] {
  const namer = new Namer();
  return fields.map(
    ({ name }) =>
      `field-${namer.take(
        name
          .normalize()
          .replace(/[^\p{L}\p{N}\p{M}_]+/gu, '-')
          .replace(/^-|-$/g, '')
          .slice(0, 80)
          .toWellFormed() || 'unnamed',
      )}`,
  );
}

/** In the explorer's address columns go by name, so that a link outlives a change in their order. A repeated name gains its position. */
export function columnKeys(names: string[]): string[] {
  const seen = new Set(['']);
  return names.map((name, at) => (seen.size < seen.add(name).size ? name : `${name}#${at + 1}`));
}
