import type { FindingLog } from '../base/findings.ts';
import { quote, quoteAll } from '../base/text.ts';
import type { Field, Schema } from '../model/schema.ts';
import type { Column } from '../model/table.ts';
import { labelCause, looseLabel } from './causes.ts';
import type { Header } from './rows.ts';

/** The field that a column's cells are read by, with the schema's missing values filled in. */
export function fieldOf(column: Column, schema: Schema | undefined): Field {
  const field = schema?.fields[column.field ?? -1] ?? column.inferred ?? { name: column.label, type: 'any' };
  return field.missingValues || !schema?.missingValues ? field : { ...field, missingValues: schema.missingValues };
}

/** Pairs the header with the schema's fields, as `fieldsMatch` says, and reports what does not pair. */
export function matchColumns(
  header: Header,
  schema: Schema | undefined,
  languages: string[],
  log: FindingLog,
): Column[] {
  const columns: Column[] = header.labels.map((label) => ({ label }));
  if (header.from === 'none') return schema ? columns.map((column, field) => ({ ...column, field })) : columns;
  const repeats = reportRepeats(columns, log);
  if (!schema) return columns;

  const { fields, fieldsMatch: mode } = schema;
  const names = fields.map((field) => field.name);
  const isTranslation = ({ label }: Column): boolean =>
    !names.includes(label) &&
    languages.some(
      (language) => label.endsWith(`@${language}`) && names.includes(label.slice(0, -language.length - 1)),
    );
  const candidates = columns.filter((column) => !isTranslation(column));
  if (mode === 'exact' && header.from === 'rows') pairByPosition(candidates, names, repeats, log);
  else pairByName(candidates, names);

  const paired = new Set(columns.map((column) => column.field));
  const strays = candidates.filter((column) => column.field === undefined && !repeats.has(column));
  const mayLack = mode === 'superset' || mode === 'partial';
  if (mode === 'partial' && fields.length > 0 && candidates.every((column) => column.field === undefined)) {
    log.error(
      'missing-label',
      `No column has the name of a field. The header has ${quoteAll(header.labels)}; the schema has ${quoteAll(names)}. Check that the schema is this file's.`,
    );
  }
  fields.forEach(({ name, constraints }, field) => {
    if (paired.has(field)) return;
    if (header.from === 'keys' && !mayLack) {
      // An absent key is null, even when it is absent from every row.
      columns.push({ label: name, field });
    } else if (!mayLack || constraints?.required || schema.primaryKey.includes(name)) {
      const near = strays.find(({ label }) => looseLabel(label) === looseLabel(name));
      const mend = near
        ? `The header has ${quote(near.label)}. ${labelCause(near.label, name, [], [])}`
        : header.labels.length === 0
          ? 'The file is empty: add its header.'
          : 'Add the column, or remove the field from the schema.';
      log.error('missing-label', `The field ${quote(name)} has no column. ${mend}`, { field: name });
    }
  });
  // A feature's id and geometry are not properties, so a schema need not list them.
  const isFeaturePart = (column: Column): boolean =>
    !!header.geo && (column.label === 'id' || column === columns[header.labels.length - 1]);
  for (const column of mode === 'subset' || mode === 'partial' ? [] : strays.filter((stray) => !isFeaturePart(stray))) {
    const position = columns.indexOf(column) + 1;
    log.error(
      'extra-label',
      column.label.trim() === ''
        ? `Column ${position} has no label and no field. A delimiter at the end of each line, or an empty column, causes this: remove it.`
        : `Column ${position}, ${quote(column.label)}, is not in the schema. Add a field for it, or set "fieldsMatch": "subset".`,
    );
  }
  return columns;
}

function reportRepeats(columns: Column[], log: FindingLog): Set<Column> {
  const seen = new Set<string>();
  const repeats = new Set<Column>();
  columns.forEach((column, at) => {
    if (column.label !== '' && seen.has(column.label)) {
      repeats.add(column);
      log.error(
        'duplicate-label',
        `Column ${at + 1} repeats the label ${quote(column.label)}. Give each column its own name.`,
      );
    }
    seen.add(column.label);
  });
  return repeats;
}

function pairByPosition(columns: Column[], names: string[], repeats: Set<Column>, log: FindingLog): void {
  columns.slice(0, names.length).forEach((column, at) => {
    const name = names[at] as string;
    column.field = at;
    if (column.label === name || repeats.has(column)) return;
    log.error(
      'incorrect-label',
      () =>
        `Column ${at + 1} is labelled ${quote(column.label)}, but the field there is ${quote(name)}. ${labelCause(
          column.label,
          name,
          names,
          columns.map(({ label }) => label),
        )}`,
      { field: name },
    );
  });
}

function pairByName(columns: Column[], names: string[]): void {
  const positions = Map.groupBy(names.keys(), (at) => names[at]);
  for (const column of columns) {
    const field = positions.get(column.label)?.shift();
    if (field !== undefined) column.field = field;
  }
}
