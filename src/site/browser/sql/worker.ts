import type { Database } from 'sql.js';
import { messageOf } from '../../../base/errors.ts';
import type { CleanCell } from '../../../convert/clean-cell.ts';
import { addTable, type SqliteDatabase } from '../../../convert/sqlite-table.ts';
import { exactRow, loadSqlite } from '../../../table/formats/sqlite-engine.ts';
import type { Calls, QueryResult, Reply, Request } from './messages.ts';

const MOST_CELLS = 5_000_000;
const TEXT_OR_NAME = /'(?:[^']|'')*'|--.*|\/\*[\s\S]*?\*\/|`[^`]*`|\[[^\]]*\]|"((?:[^"]|"")*)"/g;

const opened = loadSqlite().then(({ Database }) => new Database());
let received: CleanCell[][][] = [];

function adapted(database: Database): SqliteDatabase {
  return {
    exec: (sql) => void database.run(sql),
    prepare(sql) {
      const statement = database.prepare(sql);
      return {
        // A numeric column turns the digits back into an exact integer.
        run: (values) => statement.run(values.map((value) => (typeof value === 'bigint' ? String(value) : value))),
        free: () => void statement.free(),
      };
    },
  };
}

/** SQLite takes a misspelt "name" for text, and gives a wrong answer. In backticks it is an error. */
function checkNames(database: Database, sql: string): void {
  const strict = sql.replace(TEXT_OR_NAME, (whole, name?: string) =>
    name === undefined ? whole : `\`${name.replaceAll('""', '"').replaceAll('`', '``')}\``,
  );
  database.prepare(strict).free();
}

function query(database: Database, sql: string): QueryResult {
  let result: QueryResult = { columns: [], rows: [], isCut: false };
  for (const statement of database.iterateStatements(sql)) {
    checkNames(database, statement.getSQL());
    // Set before each statement, since the one before may have lifted it.
    database.run('PRAGMA query_only = 1');
    result = { columns: statement.getColumnNames(), rows: [], isCut: false };
    while (!result.isCut && statement.step()) {
      result.isCut = result.rows.length * result.columns.length >= MOST_CELLS;
      if (!result.isCut) result.rows.push(exactRow(statement));
    }
  }
  return result;
}

const calls: Calls = {
  receive: async (rows) => void received.push(rows),
  async add(name, layout, columns, names) {
    const database = await opened;
    const batches = received.map((rows) => ({ rows, numbers: [] }));
    received = [];
    database.run('PRAGMA query_only = 0');
    return addTable(
      adapted(database),
      { layout, columns, batches: () => batches },
      name,
      (key) => names[layout.references.indexOf(key)],
    );
  },
  query: async (sql) => query(await opened, sql),
  file: async () => (await opened).export(),
};

self.onmessage = async ({ data: { name, args } }: MessageEvent<Request>): Promise<void> => {
  const reply: Reply = await Reflect.apply(calls[name], calls, args).then(
    (value: unknown) => ({ value }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  self.postMessage(reply);
};
