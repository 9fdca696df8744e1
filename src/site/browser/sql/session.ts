import type { CleanCell } from '../../../convert/clean-cell.ts';
import { type CleanColumn, type Misfits, RowCleaner } from '../../../convert/clean-table.ts';
import type { TableLayout } from '../../../convert/layout.ts';
import type { TableSetup } from '../../browser-files.ts';
import { letOthersRun, loadTable } from '../explorer/load.ts';
import { Connection, SqlError } from './connection.ts';
import type { QueryResult } from './messages.ts';
import type { PortalTables, SqlTable } from './tables.ts';

const CELLS_AT_ONCE = 50_000;

interface ReadTable {
  layout: TableLayout;
  columns: CleanColumn[];
  batches: CleanCell[][][];
  misfits: Misfits[];
}

/** Runs queries, and loads each table when a query first names it. */
export class Session {
  readonly #tables: PortalTables;
  readonly #onProgress: (text: string) => void;
  /** Kept, so that a stopped query does not cost the download again. */
  readonly #read = new Map<TableSetup, ReadTable>();
  #connection = new Connection();
  #forFile: Connection | undefined;

  constructor(tables: PortalTables, onProgress: (text: string) => void) {
    this.#tables = tables;
    this.#onProgress = onProgress;
  }

  /** Of the tables read so far. */
  get misfits(): (Misfits & { table: string })[] {
    return this.#tables.all.flatMap(
      ({ name, setup }) => this.#read.get(setup)?.misfits.map((each) => ({ ...each, table: name })) ?? [],
    );
  }

  /** The columns of those tables whose integers SQLite can hold only as text. */
  get textColumns(): { table: string; column: string }[] {
    return this.#tables.all.flatMap(({ name, setup }) =>
      (this.#read.get(setup)?.columns ?? [])
        .filter(({ hasHugeIntegers }) => hasHugeIntegers)
        .map((column) => ({ table: name, column: column.name })),
    );
  }

  stop(): void {
    this.#connection.close();
    this.#forFile?.close();
    this.#connection = new Connection();
  }

  async query(sql: string): Promise<QueryResult> {
    const connection = this.#connection;
    // These ask about tables without naming them as tables.
    if (/sqlite_(?:master|schema)|pragma/i.test(sql)) await this.#addOwn(connection);
    for (;;) {
      this.#onProgress(datashelf.t('sql.running'));
      try {
        return await connection.call('query', sql);
      } catch (error) {
        const name =
          error instanceof SqlError ? /^no such table: (?:main\.)?(.*)$/s.exec(error.message)?.[1] : undefined;
        const table = name === undefined ? undefined : await this.#tables.named(name);
        if (!table || connection.tables.has(table.name)) throw error;
        await this.#add(connection, table);
      }
    }
  }

  /** The package as a SQLite file, from a database that no query has touched. */
  async file(): Promise<Uint8Array> {
    const connection = new Connection();
    this.#forFile = connection;
    try {
      await this.#addOwn(connection);
      return await connection.call('file');
    } finally {
      connection.close();
    }
  }

  async #addOwn(connection: Connection): Promise<void> {
    for (const table of this.#tables.known.get(this.#tables.own)?.tables ?? [])
      if (!connection.tables.has(table.name)) await this.#add(connection, table);
  }

  async #add(connection: Connection, table: SqlTable): Promise<void> {
    const { layout, columns, batches } = this.#read.get(table.setup) ?? (await this.#readTable(table, connection));
    for (const rows of batches) await connection.call('receive', rows);
    const names = layout.references.map((key) => (key.package ? undefined : this.#tables.referredBy(table, key)?.name));
    await connection.call('add', table.name, layout, columns, names);
    connection.tables.add(table.name);
  }

  async #readTable({ name, setup }: SqlTable, connection: Connection): Promise<ReadTable> {
    const progress = (n: number): void => {
      connection.assertOpen();
      this.#onProgress(datashelf.t('sql.loading', { table: name, n }));
    };
    progress(0);
    const { fields, plan, rows, numbers } = await loadTable(setup, progress);
    const cleaner = new RowCleaner({ fields, plan });
    const step = Math.ceil(CELLS_AT_ONCE / fields.length);
    const batches: CleanCell[][][] = [];
    for (let start = 0; start < rows.length; start += step) {
      batches.push(rows.slice(start, start + step).map((cells, at) => cleaner.clean(cells, numbers[start + at] ?? 0)));
      await letOthersRun();
      connection.assertOpen();
    }
    const read = { layout: { ...setup, fields }, columns: cleaner.columns, batches, misfits: cleaner.misfits };
    this.#read.set(setup, read);
    return read;
  }
}
