import { formatBytes } from '../base/text.ts';
import type { Translate } from '../language/translate.ts';
import type { Resource } from '../model/package.ts';

/** "1,204 rows · 6 columns · 48 kB", as far as these are known. */
export function resourceSize({ table, schema, bytes }: Resource, t: Translate): string {
  const columns = table?.columns.length ?? schema?.fields.length;
  return [
    table?.rows !== undefined && t('count.rows', { n: table.rows }),
    columns && t('count.columns', { n: columns }),
    bytes !== undefined && formatBytes(bytes),
  ]
    .filter(Boolean)
    .join(' · ');
}
