import { encodePath, hasScheme } from '../base/links.ts';
import { layoutOf, type TableLayout } from '../convert/layout.ts';
import { withoutComments } from '../markdown/text.ts';
import type { Package, Resource } from '../model/package.ts';
import type { Crs, Packing } from '../model/table.ts';
import { packagePath } from '../output/site-paths.ts';

// What the build writes for the scripts of pages.

export const SQL_PATH = '_sql/';
/** In each package's folder. */
export const CONTENTS_FILE = 'contents.json';
/** From disk a file can be read only through a script beside it, which is as large. So only tables and small files get one. */
export const LARGEST_SCRIPTED_FILE = 2_000_000;

/** What the browser needs to read a table as the build did. */
export interface TableSetup extends TableLayout {
  slug: string;
  title: string;
  rows?: number;
  /** `url` may start from the site's root. `bytes` is absent for a file that was too large for the build. */
  files: { url: string; packing?: Packing; bytes?: number }[];
  crs?: Crs;
  hasMap?: boolean;
}

export interface PackageContents {
  title: string;
  tables: TableSetup[];
  /** Paths from the package's folder. */
  files: string[];
  /** How many data files are not in the site. */
  elsewhere: number;
  readme?: string;
}

/** The views of a resource, and then its own figures. */
export function figuresFile(resourceSlug: string): string {
  return `${resourceSlug}/figures.json`;
}

export function isReadable({ table, files }: Resource): boolean {
  return !!table?.columns.length && files.every(({ href }) => href);
}

export function tableSetup(model: Package, resource: Resource): TableSetup | undefined {
  const { slug, title, files, table, hasMap } = resource;
  const layout = isReadable(resource) ? layoutOf(resource, model.resources, model.slug) : undefined;
  if (!layout) return undefined;
  return {
    ...layout,
    slug,
    title,
    rows: table?.rows,
    crs: hasMap ? table?.crs : undefined,
    hasMap,
    files: files.map(({ href = '', packing, bytes, sha256 }) => ({
      url: hasScheme(href) ? href : encodePath(packagePath(model.slug) + href),
      // The reader of a Shapefile opens its archive itself.
      packing: layout.plan.format === 'shp' ? undefined : packing,
      bytes: sha256 ? bytes : undefined,
    })),
  };
}

export function contentsOf(model: Package): PackageContents {
  const { title, resources, copies, readme } = model;
  return {
    title,
    tables: resources.flatMap((resource) => tableSetup(model, resource) ?? []),
    files: ['datapackage.json', ...copies.map(({ to }) => to)],
    elsewhere: resources.flatMap(({ files }) => files).filter(({ href }) => !href || hasScheme(href)).length,
    readme: readme && withoutComments(readme),
  };
}
