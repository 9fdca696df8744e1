import { sqlName } from '../../../base/markup.ts';
import { measuresOf } from '../../../figures/data/time-series.ts';
import type { PortalTables, SqlTable } from './tables.ts';

export interface Starter {
  title: string;
  sql: string;
}

/** Queries that a table's schema and keys suggest. */
export function startersFor(table: SqlTable, tables: PortalTables): Starter[] {
  const { t } = datashelf;
  const { name, setup, columns } = table;
  const from = sqlName(name);
  const fields = setup.fields.map((field, at) => ({ ...field, label: field.name, name: columns[at] ?? field.name }));
  const isOwnKey = (label: string): boolean => setup.primaryKey.length === 1 && setup.primaryKey[0] === label;
  const linking = setup.references.flatMap((key) => key.columns);
  const [measure] = measuresOf(
    fields.filter(({ label }) => !isOwnKey(label) && !linking.includes(label)),
    undefined,
  );
  const group = fields.find(({ type, label }) => type === 'string' && !isOwnKey(label));
  const time = fields.find(({ type }) => /^(?:date|datetime|year|yearmonth)$/.test(type));
  const totals = `count(*) AS ${sqlName(t('sql.rows'))}${measure ? `, avg(${sqlName(measure.name)}) AS ${sqlName(t('sql.mean'))}` : ''}`;
  const starters: Starter[] = [{ title: t('sql.firstRows'), sql: `SELECT *\nFROM ${from}\nLIMIT 100` }];
  if (group)
    starters.push({
      title: t('sql.countBy', { column: group.name }),
      sql: `SELECT ${sqlName(group.name)}, ${totals}\nFROM ${from}\nGROUP BY 1\nORDER BY 2 DESC`,
    });
  if (time) {
    const year = time.type === 'year' ? sqlName(time.name) : `substr(${sqlName(time.name)}, 1, 4)`;
    starters.push({
      title: t('sql.byYear'),
      sql: `SELECT ${year} AS year, ${totals}\nFROM ${from}\nGROUP BY 1\nORDER BY 1`,
    });
  }
  if (measure)
    starters.push({
      title: t('sql.largest', { column: measure.name }),
      sql: `SELECT *\nFROM ${from}\nORDER BY ${sqlName(measure.name)} DESC\nLIMIT 10`,
    });
  for (const key of setup.references) {
    const other = key.package ? `${key.package}/${key.slug}` : tables.referredBy(table, key)?.name;
    if (other === undefined) continue;
    const pairs = key.columns.map((own, at) => `b.${sqlName(key.otherColumns[at] ?? own)} = a.${sqlName(own)}`);
    starters.push({
      title: t('sql.joinWith', { table: other }),
      sql: `SELECT *\nFROM ${from} AS a\nLEFT JOIN ${sqlName(other)} AS b ON ${pairs.join(' AND ')}\nLIMIT 100`,
    });
  }
  return starters;
}
