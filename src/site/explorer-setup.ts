import { fieldOf } from '../base/fields.ts';
import type { Package, Resource } from '../model/package.ts';
import type { Field } from '../model/schema.ts';
import type { Packing, ReadPlan } from '../model/table.ts';
import type { Page } from './renderer.ts';

/** What the page tells the explorer, so that it reads the file as the build did. */
export interface ExplorerSetup {
  name: string;
  /** `bytes` is absent for a file that was too large for the build. */
  files: { url: string; packing?: Packing; bytes?: number }[];
  plan: ReadPlan;
  /** Each column's field, under the column's label and with only what casting needs. */
  fields: Field[];
}

export function explorerSetup(
  model: Package,
  { slug, files, table, schema }: Resource,
  page: Page,
): ExplorerSetup | undefined {
  if (!table || table.rows === 0 || files.some(({ href }) => !href)) return undefined;
  return {
    name: slug,
    files: files.map(({ href = '', packing, bytes, sha256 }) => ({
      url: page.fileHref(model.slug, href),
      // The reader of a Shapefile opens its archive itself.
      packing: table.plan.format === 'shp' ? undefined : packing,
      bytes: sha256 ? bytes : undefined,
    })),
    plan: table.plan,
    fields: table.columns.map((column) => {
      const { title, description, example, rdfType, constraints, categories, extras, item, properties, ...cast } =
        fieldOf(column, schema);
      return { ...cast, name: column.label };
    }),
  };
}
