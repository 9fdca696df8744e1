import type { FindingLog } from '../../base/findings.ts';
import { compact, type JsonObject, unlessEmpty } from '../../base/json.ts';
import { quote, suggestion } from '../../base/text.ts';
import { writtenField } from '../../descriptor/written-field.ts';
import { FIELD_TYPES } from '../../model/schema.ts';
import type { Sources } from '../../source/sources.ts';
import { looseLabel } from '../../table/causes.ts';
import { type SpelledTable, spelledFields } from '../../table/infer/spelling.ts';
import { type StoredTable, tableSourceOf } from '../../table/source.ts';
import { type DictionaryRow, isYes, typeNamed } from './dictionary.ts';
import { remembered } from './survey.ts';

/** The fields of a table: as `rows` declare them, and otherwise as inferred. Nothing if it is no table that can be read. */
export async function fieldsOfTable(
  table: StoredTable,
  rows: DictionaryRow[],
  sources: Sources,
): Promise<SpelledTable | undefined> {
  const source = tableSourceOf(table, sources.limits);
  const [part] = table.parts;
  if (!source || !part) return undefined;
  const typeOf = (label: string): ReturnType<typeof typeNamed> => typeNamed(rowFor(label, rows)?.type ?? '');
  const question = [table.format, table.dialect, table.encoding, rows.map(({ column, type }) => [column, type])];
  return (
    (await remembered(
      part,
      question,
      sources,
      async () => (await spelledFields(source, typeOf, sources.limits)) ?? null,
    )) ?? undefined
  );
}

/** A later row wins. A label may be typed without its case, accents and punctuation. */
export function rowFor(label: string, rows: DictionaryRow[]): DictionaryRow | undefined {
  const exact = rows.findLast(({ column }) => column?.normalize() === label.trim().normalize());
  return (
    exact ?? rows.findLast(({ column = '' }) => looseLabel(label) !== '' && looseLabel(column) === looseLabel(label))
  );
}

/** The Table Schema that a dictionary's rows make of a table's fields. Columns that they do not name are inferred. */
export function schemaOf(
  { fields: spelled, isPadded }: SpelledTable,
  rows: DictionaryRow[],
  resource: string,
  log: FindingLog,
): JsonObject | undefined {
  const named = spelled.filter(
    ({ field }, at) => field.name.trim() !== '' && spelled.findIndex((each) => each.field.name === field.name) === at,
  );
  const labels = named.map(({ field }) => field.name);
  for (const row of rows) checkRow(row, labels, resource, log);
  if (!labels.some((label) => rowFor(label, rows))) return undefined;
  const fields = named.map(({ field, doubt }) => {
    const row = rowFor(field.name, rows);
    if (doubt) log.warn('data-warning', doubt, { resource, field: field.name });
    return compact({
      ...writtenField(field),
      ...compact({ title: row?.title, description: row?.description, unit: row?.unit }),
      constraints: isYes(row?.required) ? { required: true } : undefined,
      inferred: typeNamed(row?.type ?? '') ? undefined : true,
    });
  });
  return compact({
    fields,
    fieldsMatch: named.length < spelled.length || isPadded ? 'subset' : undefined,
    primaryKey: unlessEmpty(labels.filter((label) => isYes(rowFor(label, rows)?.key))),
  });
}

function checkRow(row: DictionaryRow, labels: string[], resource: string, log: FindingLog): void {
  const { where, column = '', type, required, key, file } = row;
  if (!labels.some((label) => rowFor(label, [row]))) {
    // A row that names no file is about any file that has the column.
    if (file === undefined) return;
    const message = `${where}: the table has no column ${quote(column)}.${suggestion(column, labels) || ' Add the column, or remove that line.'}`;
    const isDemanded = type !== undefined || isYes(required) || isYes(key);
    if (isDemanded) log.error('missing-label', message, { resource, field: column });
    else log.warn('descriptor-warning', message, { resource });
  }
  if (type !== undefined && !typeNamed(type))
    log.error(
      'descriptor-error',
      `${where}: ${quote(type)} is not a type.${suggestion(type, FIELD_TYPES) || ' Write string, number, integer, date, datetime, time, year or boolean.'}`,
      { resource },
    );
  for (const word of [required, key].filter((each) => isYes(each) === undefined))
    log.error(
      'descriptor-error',
      `${where}: ${quote(word)} is neither yes nor no. Write "yes", or leave the cell empty.`,
      { resource },
    );
}
