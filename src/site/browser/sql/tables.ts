import { once } from '../../../base/concurrency.ts';
import { encodePath } from '../../../base/links.ts';
import { Namer } from '../../../base/slugs.ts';
import { distinctNames, type TableReference } from '../../../convert/layout.ts';
import { tableName } from '../../../convert/sqlite-table.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { CONTENTS_FILE, type PackageContents, type TableSetup } from '../../browser-files.ts';
import { siteJson } from '../site-json.ts';

export interface SqlTable {
  /** As a query calls it. */
  name: string;
  package: string;
  setup: TableSetup;
  columns: string[];
}

export interface SqlPackage {
  slug: string;
  title: string;
  tables: SqlTable[];
}

/** The tables that a query may name: those of one package by their names, and any other as "package/resource". */
export class PortalTables {
  readonly own: string;
  /** Those that have been asked for, in that order. */
  readonly known = new Map<string, SqlPackage>();
  readonly #loading = new Map<string, Promise<SqlPackage>>();

  constructor(own: string) {
    this.own = own;
  }

  get all(): SqlTable[] {
    return [...this.known.values()].flatMap(({ tables }) => tables);
  }

  package(slug: string): Promise<SqlPackage> {
    const load = async (): Promise<SqlPackage> => {
      const { title, tables } = await siteJson<PackageContents>(encodePath(packagePath(slug) + CONTENTS_FILE));
      const namer = new Namer();
      const tableOf = (setup: TableSetup): SqlTable => ({
        name: namer.take(tableName(slug === this.own ? setup.name : `${slug}/${setup.slug}`)),
        package: slug,
        setup,
        columns: distinctNames(setup.fields),
      });
      return once(this.known, slug, () => ({ slug, title, tables: tables.map(tableOf) }));
    };
    return once(this.#loading, slug, () => load().finally(() => this.#loading.delete(slug)));
  }

  /** The table that SQLite found missing, under the name that the query used. */
  async named(name: string): Promise<SqlTable | undefined> {
    const wanted = name.toLowerCase();
    const known = this.all.find((table) => table.name.toLowerCase() === wanted);
    const [, slug, resource] = /^([^/.\\]+)\/(.+)$/.exec(wanted) ?? [];
    if (known || !slug) return known;
    // A package that is not there makes it an unknown table, which the page then explains.
    const other = await this.package(slug).catch(() => undefined);
    const table = other?.tables.find(({ setup }) => setup.slug === resource || setup.name.toLowerCase() === resource);
    return table && { ...table, name };
  }

  referredBy(from: SqlTable, key: TableReference): SqlTable | undefined {
    return this.known.get(key.package ?? from.package)?.tables.find(({ setup }) => setup.slug === key.slug);
  }
}
