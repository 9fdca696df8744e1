import { DatabaseSync } from 'node:sqlite';
import { Namer } from '../base/slugs.ts';
import { quote } from '../base/text.ts';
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
  } finally {
    file.close();
  }
};
