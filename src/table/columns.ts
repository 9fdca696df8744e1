import type { FindingLog } from '../base/findings.ts';
import { quote, quoteAll } from '../base/text.ts';
import type { Schema } from '../model/schema.ts';
import type { Column } from '../model/table.ts';
import { labelCause, looseLabel, shiftCause } from './causes.ts';
import type { Header } from './rows.ts';
import { cellName } from './workbook/workbook.ts';

export interface Matched {
  columns: Column[];
  /** Set when columns stand where other fields should: why, and the mend. */
  shift?: string;
}

/** Where a message starts: in a workbook, with the header's cell. */
function placeIn({ sheet }: Header, at: number): string {
  return sheet ? `${cellName(sheet.name, sheet.firstColumn + at, sheet.row)}: ` : '';
}

/** Pairs the header with the schema's fields, as `fieldsMatch` says, and reports what does not pair. */
export function matchColumns(
  header: Header,
  schema: Schema | undefined,
  languages: string[],
  log: FindingLog,
): Matched {
  const columns: Column[] = header.labels.map((label) => ({ label }));
  if (header.from === 'none')
    return { columns: schema ? columns.map((column, field) => ({ ...column, field })) : columns };
  const repeats = reportRepeats(columns, header, log);
  if (!schema) return { columns };

  const { fields, fieldsMatch: mode } = schema;
  const names = fields.map((field) => field.name);
  const isTranslation = ({ label }: Column): boolean =>
    label.includes('@') &&
    !names.includes(label) &&
    languages.some(
      (language) => label.endsWith(`@${language}`) && names.includes(label.slice(0, -language.length - 1)),
    );
  const candidates = columns.filter((column) => !isTranslation(column));
  const isByPosition = mode === 'exact' && header.from === 'rows';
  const shift = isByPosition
    ? shiftCause(
        candidates.map(({ label }) => label),
        names,
      )
    : undefined;
  if (!isByPosition) pairByName(candidates, names);
  for (const [at, column] of isByPosition ? candidates.entries() : []) {
    const name = names[at];
    if (name === undefined) break;
    column.field = at;
    if (column.label === name || repeats.has(column)) continue;
    log.error(
      'incorrect-label',
      () =>
        `${placeIn(header, columns.indexOf(column))}Column ${at + 1} is labelled ${quote(column.label)}, but the field there is ${quote(name)}. ${shift ?? labelCause(column.label, name)}`,
      { field: name },
    );
  }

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
      const near = strays.find(({ label }) => looseLabel(label) === looseLabel(name));
      const mend = near ? `They have ${quote(near.label)}: make the two the same.` : 'Add it, or remove the field.';
      if (header.labels.length > 0)
        log.warn('data-warning', `No row has the key ${quote(name)}, so all its values are missing. ${mend}`, {
          field: name,
        });
    } else if (!mayLack || constraints?.required || schema.primaryKey.includes(name)) {
      const near = strays.find(({ label }) => looseLabel(label) === looseLabel(name));
      let mend =
        header.labels.length === 0
          ? 'The file is empty: add its header.'
          : 'Add the column, or remove the field from the schema.';
      if (near) mend = `The header has ${quote(near.label)}. ${labelCause(near.label, name)}`;
      const fault = shift
        ? `The header ends before the place of ${quote(name)}. ${shift}`
        : `The field ${quote(name)} has no column. ${mend}`;
      log.error('missing-label', placeIn(header, columns.length) + fault, { field: name });
    }
  });
  // A feature's id and geometry are not properties, so a schema need not list them.
  const isFeaturePart = (column: Column): boolean =>
    !!header.geo && (column.label === 'id' || column === columns[header.labels.length - 1]);
  for (const column of mode === 'subset' || mode === 'partial' ? [] : strays.filter((stray) => !isFeaturePart(stray))) {
    const at = columns.indexOf(column);
    let fault = `, ${quote(column.label)}, is not in the schema. Add a field for it, or set "fieldsMatch": "subset".`;
    if (column.label.trim() === '')
      fault = ` has no label and no field. ${header.sheet ? 'Label it, or clear its cells.' : 'A delimiter at the end of each line, or an empty column, causes this: remove it.'}`;
    if (shift) fault = `, ${quote(column.label)}, comes after the last field. ${shift}`;
    log.error('extra-label', `${placeIn(header, at)}Column ${at + 1}${fault}`);
  }
  return { columns, shift };
}

function reportRepeats(columns: Column[], header: Header, log: FindingLog): Set<Column> {
  const seen = new Set<string>();
  const repeats = new Set<Column>();
  columns.forEach((column, at) => {
    if (column.label !== '' && seen.has(column.label)) {
      repeats.add(column);
      log.error(
        'duplicate-label',
        `${placeIn(header, at)}Column ${at + 1} repeats the label ${quote(column.label)}. Give each column its own name.`,
      );
    }
    seen.add(column.label);
  });
  return repeats;
}

function pairByName(columns: Column[], names: string[]): void {
  const positions = Map.groupBy(names.keys(), (at) => names[at]);
  for (const column of columns) {
    const field = positions.get(column.label)?.shift();
    if (field !== undefined) column.field = field;
  }
}
