import { nearest } from '../../../base/text.ts';
import type { StringKey } from '../../../language/strings.ts';
import type { SqlTable } from './tables.ts';

const PLAIN: [pattern: RegExp, key: StringKey, candidates?: (tables: SqlTable[]) => string[]][] = [
  [/^no such table: (?:main\.)?(.*)/s, 'sql.noTable', (tables) => tables.map(({ name }) => name)],
  [/^no such column: (?:\w+\.)?(.*)/s, 'sql.noColumn', (tables) => tables.flatMap(({ columns }) => columns)],
  [/^no such function: (.*)/, 'sql.noFunction'],
  [/^ambiguous column name: (.*)/s, 'sql.ambiguous'],
  [/^near "(.*)": syntax error/s, 'sql.syntax'],
  [/^incomplete input|^unrecognized token: "['"`]/, 'sql.incomplete'],
  [/^unrecognized token: "(.*)"/s, 'sql.syntax'],
  [/^too many columns on (.*)/s, 'sql.tooWide'],
  [/readonly database/, 'sql.readOnly'],
  [/^misuse of aggregate|aggregate functions are not allowed/, 'sql.aggregate'],
];

/** One of SQLite's errors in plain words. */
export function explain(message: string, tables: SqlTable[]): string {
  const { t } = datashelf;
  for (const [pattern, key, candidates] of PLAIN) {
    const [matched, name = ''] = pattern.exec(message) ?? [];
    if (matched === undefined) continue;
    const meant =
      candidates &&
      nearest(
        name,
        candidates(tables).filter((each) => each !== name),
      );
    return t(key, { name }) + (meant ? ` ${t('sql.didYouMean', { name: meant })}` : '');
  }
  return t('sql.failed', { reason: message });
}
