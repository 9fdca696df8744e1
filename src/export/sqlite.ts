import { DatabaseSync } from 'node:sqlite';
import { sqlName } from '../base/markup.ts';
import { Namer } from '../base/slugs.ts';
import { quote, quoteAll } from '../base/text.ts';
import { addTable, affinityOf, type SqliteDatabase, tableName } from '../convert/sqlite-table.ts';
import { type ExportTable, referredTable, type WriteTables } from './format.ts';

const MOST_COLUMNS = 2000;

/** A table has its resource's name. Where packages share that name, it is "package/resource", as on the SQL page. */
function namesOf(tables: ExportTable[]): Map<ExportTable, string> {
  const byName = Map.groupBy(tables, ({ layout }) => layout.name.toLowerCase());
  const namer = new Namer();
  return new Map(
    tables.map((table) => {
      const isShared = byName.get(table.layout.name.toLowerCase())?.some((other) => other.package !== table.package);
      return [table, namer.take(tableName(isShared ? `${table.package}/${table.slug}` : table.layout.name))];
    }),
  );
}

function notesOn({ columns }: ExportTable): string[] {
  return columns.flatMap((column) => {
    if (column.hasHugeIntegers)
      return `${quote(column.name)} has integers of more than 64 bits, so it is stored as text.`;
    const isRounded = column.hasLongDecimals && affinityOf(column) !== 'TEXT';
    return isRounded ? `${quote(column.name)} has decimals of more than 17 digits, which are rounded.` : [];
  });
}

/** SQLite follows a foreign key only to columns that are declared unique. */
function indexTargets(file: DatabaseSync, table: ExportTable, name: string, tables: ExportTable[]): void {
  const { primaryKey, uniqueKeys } = table.layout;
  const targets = tables.flatMap((from) =>
    from.layout.references.filter((key) => referredTable(from, key, tables) === table),
  );
  const declared = new Set([primaryKey, ...uniqueKeys].map((key) => key.join()));
  for (const { otherColumns } of table.failure === undefined ? targets : []) {
    if (declared.size === declared.add(otherColumns.join()).size) continue;
    try {
      file.exec(
        `CREATE UNIQUE INDEX ${sqlName(`${name}: ${otherColumns.join(', ')}`)} ON ${sqlName(name)} (${otherColumns.map(sqlName).join(', ')})`,
      );
    } catch (error) {
      if (!/constraint failed|no such column/.test(String(error))) throw error;
      table.notes.push(
        `A foreign key refers to ${quoteAll(otherColumns)}, whose values repeat, so SQLite cannot enforce it.`,
      );
    }
  }
}

export const writeTables: WriteTables = async (tables, { out, output }) => {
  // Rows that break a foreign key are still the data.
  const file = new DatabaseSync(output.draftOf(out), { enableForeignKeyConstraints: false });
  const database: SqliteDatabase = {
    exec: (sql) => file.exec(sql),
    prepare(sql) {
      const statement = file.prepare(sql);
      return { run: (values) => void statement.run(...values), free() {} };
    },
  };
  try {
    file.exec('PRAGMA synchronous = OFF');
    const names = namesOf(tables);
    for (const [table, name] of names) {
      if (table.columns.length > MOST_COLUMNS) {
        table.failure = `It has ${table.columns.length} columns, and SQLite takes ${MOST_COLUMNS}. Export it to another format.`;
        continue;
      }
      const hasKeys = await addTable(database, table, name, (key) => {
        const other = referredTable(table, key, tables);
        return other && names.get(other);
      });
      if (!hasKeys)
        table.notes.push('Its rows break its primary or unique keys, so it has all its rows and no such key.');
      table.notes.push(...notesOn(table));
    }
    for (const [table, name] of names) indexTargets(file, table, name, tables);
  } finally {
    file.close();
  }
};
