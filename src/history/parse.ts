import { ReadError, UsageError } from '../base/errors.ts';
import { isObject, type JsonObject, tryJson } from '../base/json.ts';
import type { History } from '../model/history.ts';

export const HISTORY_FILE = 'history.json';

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isDay: Check = (value) => /^\d{4}-\d\d-\d\d$/.test(String(value));
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const shaped =
  (checks: Record<string, Check>): Check =>
  (value) =>
    isObject(value) && Object.entries(checks).every(([key, check]) => check(value[key]));

const isTable = shaped({
  rows: Number.isInteger,
  content: isText,
  // It names files in the cache.
  digests: (value) => /^(?:restricted-)?[0-9a-f]+$/.test(String(value)),
  columns: listOf(shaped({ name: isText, type: isText })),
});
const isPackage = shaped({
  slug: isText,
  rows: listOf(isText),
  since: isDay,
  changed: optional(isDay),
  resources: optional(listOf(shaped({ name: isText, table: optional(isTable) }))),
});
const isChange = shaped({
  date: isDay,
  revision: Number.isInteger,
  kind: isText,
  package: isText,
  columnsAdded: optional(listOf(isText)),
  columnsRemoved: optional(listOf(isText)),
  columnsRetyped: optional(listOf(shaped({ name: isText }))),
});

function isHistory(value: JsonObject): value is JsonObject & History {
  return shaped({ since: isDay, revision: Number.isInteger, changes: listOf(isChange), packages: listOf(isPackage) })(
    value,
  );
}

/** `where` says in messages where it was found. */
export function parseHistory(text: string, where: string): History | ReadError {
  const value = tryJson(text);
  if (isObject(value) && Number(value.historyVersion) > 1)
    throw new UsageError(
      `${where} was written by a newer datashelf. Update yours, so that none of the history is lost.`,
    );
  const isSound = isObject(value) && value.historyVersion === 1 && isHistory(value);
  return isSound ? value : new ReadError('failed', `${where} is damaged, or is no history.`);
}

/** A line for each change and package, so that the file can be read, and compared in git. */
export function historyText({ changes, packages, ...head }: History): string {
  const lines = (list: object[]): string => `[${list.map((each) => `\n${JSON.stringify(each)}`).join(',')}\n]`;
  return `${JSON.stringify(head).slice(0, -1)},"changes":${lines(changes)},"packages":${lines(packages)}}\n`;
}
