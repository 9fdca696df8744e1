import { wkbToGeojson } from 'hyparquet/src/wkb.js';
import type { Database } from 'sql.js';
import { messageOf, ReadError } from '../../base/errors.ts';
import type { Limits } from '../../base/limits.ts';
import { sqlName } from '../../base/markup.ts';
import { quote, quoteAll, suggestion } from '../../base/text.ts';
import { BinaryCell } from '../typed-cell.ts';
import { type ListTables, type Open, type Reader, type Records, wholeFile } from './reader.ts';
import { exactRow, loadSqlite, type SqlValue } from './sqlite-engine.ts';

const ROWS_IN_BATCH = 2000;
/** Where a file says that it has a write-ahead log, which a database in memory cannot have. */
const JOURNAL_BYTES = [18, 20] as const;
/** The length of a GeoPackage geometry's envelope, by the code in its flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

/** A table of a SQLite database or GeoPackage. Views and virtual tables are not read, as they run a stranger's SQL. */
export const read: Reader = async function* (open, { dialect }, limits) {
  const database = await openDatabase(open, limits);
  try {
    const tables = tablesIn(database);
    const name = dialect.table ?? tables[0];
    if (name === undefined || !tables.includes(name))
      throw new ReadError(
        'failed',
        `The database has no table ${quote(name ?? '')}. It has ${quoteAll(tables) || 'none'}.${suggestion(name ?? '', tables)}`,
      );
    const geometry = geometryOf(database, name);
    const statement = database.prepare(`SELECT * FROM ${sqlName(name)}`);
    const keys = statement.getColumnNames();
    const types = keys.map((key) => (key === geometry?.column ? { type: 'geojson' as const } : undefined));
    const shared: Omit<Records, 'records'> = { keys, types, crs: geometry?.crs };
    const cellOf = (value: SqlValue, at: number): unknown => {
      if (!(value instanceof Uint8Array)) return value;
      return types[at] ? shapeIn(value) : new BinaryCell(value);
    };
    let records: unknown[][] = [];
    while (statement.step()) {
      if (records.push(exactRow(statement).map(cellOf)) < ROWS_IN_BATCH) continue;
      yield { ...shared, records };
      records = [];
    }
    yield { ...shared, records };
  } catch (error) {
    throw asDatabaseFault(error);
  } finally {
    database.close();
  }
};

export const listTables: ListTables = async (open, limits) => {
  const database = await openDatabase(open, limits);
  try {
    return tablesIn(database);
  } catch (error) {
    throw asDatabaseFault(error);
  } finally {
    database.close();
  }
};

async function openDatabase(open: Open, limits: Limits): Promise<Database> {
  const bytes = await wholeFile(open, limits);
  if (new TextDecoder().decode(bytes.subarray(0, 15)) !== 'SQLite format 3')
    throw new ReadError('failed', 'The file is not a SQLite database, or is encrypted. Export its tables as CSV.');
  const view = new DataView(bytes.buffer);
  // SQLite reads what is missing from a last page as zeros.
  if (bytes.length < 512 || bytes.length % (view.getUint16(16) === 1 ? 65_536 : view.getUint16(16)) !== 0)
    throw asDatabaseFault('it ends in the middle of a page');
  const { Database: Opened } = await loadSqlite();
  return new Opened(bytes.fill(1, ...JOURNAL_BYTES));
}

function rowsOf(database: Database, query: string, ...values: string[]): unknown[][] {
  return database.exec(query, values)[0]?.values ?? [];
}

function tablesIn(database: Database): string[] {
  const listed = rowsOf(database, "SELECT name, rootpage FROM sqlite_schema WHERE type = 'table' ORDER BY rowid");
  const virtual = listed.flatMap(([name, root]) => (root ? [] : [`${name}_`]));
  const stored = listed.flatMap(([name, root]) => (root ? [String(name)] : []));
  const own = stored.filter(
    (name) => !/^(?:sqlite_|gpkg_|gpkgext_)/.test(name) && !virtual.some((prefix) => name.startsWith(prefix)),
  );
  if (!stored.includes('gpkg_contents')) return own;
  // The other tables of a GeoPackage hold tiles, styles and indexes.
  const contents = rowsOf(
    database,
    "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes', 'aspatial')",
  );
  return own.filter((name) => contents.flat().includes(name));
}

function geometryOf(database: Database, table: string): { column: string; crs: Records['crs'] } | undefined {
  const names = "('gpkg_geometry_columns', 'gpkg_spatial_ref_sys')";
  if (rowsOf(database, `SELECT 1 FROM sqlite_schema WHERE type = 'table' AND rootpage AND name IN ${names}`).length < 2)
    return undefined;
  const [found] = rowsOf(
    database,
    `SELECT column_name, upper(organization), organization_coordsys_id, definition
     FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?`,
    table,
  );
  if (!found) return undefined;
  const [column, organization, code, definition] = found;
  const isDefined = organization && organization !== 'NONE';
  return {
    column: String(column),
    crs: isDefined ? { name: `${organization}:${code}`, definition: String(definition) } : undefined,
  };
}

/** A GeoPackage geometry is a header and then well-known binary. Curves have no GeoJSON, and stay bytes. */
function shapeIn(bytes: Uint8Array): unknown {
  const flags = bytes[3] ?? 0;
  const isEmpty = (flags & 16) !== 0;
  if (isEmpty) return null;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    return wkbToGeojson({ view, offset: 8 + (ENVELOPE_BYTES[(flags >> 1) & 7] ?? 0) });
  } catch (error) {
    if (error instanceof RangeError || /Unsupported geometry/.test(messageOf(error))) return new BinaryCell(bytes);
    throw error;
  }
}

function asDatabaseFault(error: unknown): ReadError {
  if (error instanceof ReadError) return error;
  return new ReadError(
    'failed',
    `The database cannot be read (${messageOf(error)}). It may be cut off or damaged: copy it again while no program has it open.`,
  );
}
