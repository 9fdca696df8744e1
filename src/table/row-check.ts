import type { FindingLog } from '../base/findings.ts';
import { counted, quote, quoteAll } from '../base/text.ts';
import { fieldOf } from '../fields/fields.ts';
import type { FindingCode } from '../model/finding.ts';
import type { Field, ForeignKey, Schema } from '../model/schema.ts';
import type { Column, ReadPlan } from '../model/table.ts';
import { Adviser } from './advice.ts';
import { cellReader } from './cast.ts';
import { textIn } from './cell-text.ts';
import type { Matched } from './columns.ts';
import { type Check, checksFor } from './constraints.ts';
import { KeySet, keyOf, tupleKey } from './keys.ts';
import type { Batch, Header } from './rows.ts';
import { type Profile, profileFor } from './stats/profile.ts';
import { isTyped } from './typed-cell.ts';
import type { CellReader, Value } from './value.ts';
import { cellName } from './workbook/workbook.ts';

/** A foreign key with the values that it may take. */
export interface Lookup {
  key: ForeignKey;
  /** The other table, as messages name it. */
  target: string;
  values: KeySet;
}

interface ColumnCheck {
  field: Field;
  /** False for an inferred field, which is never a source of errors. */
  declared: boolean;
  read: CellReader;
  required: boolean;
  checks: Check[];
  seen: KeySet | undefined;
  profile: Profile;
  /** Made at its first bad cell. */
  adviser?: Adviser;
  /** Set when it holds another field's column: the one cause of all that is wrong with its cells. */
  misplaced?: string;
}

/** What is wrong with a row's cells, by position. It is worded once the whole table has been read. */
export type Marks = Map<number, () => string>;

interface KeyRule {
  code: FindingCode;
  columns: number[];
  holds(key: string | number): boolean;
  describe(values: string): string;
}

/** Casts, checks and profiles one row after another. */
export class RowCheck {
  /** The logical values of the last row: `null` if missing, `undefined` if bad. */
  readonly values: (Value | null | undefined)[];
  /** Rows that have more or fewer cells than the header. */
  ragged = 0;
  /** Rows with an error. */
  faultyRows = 0;
  /** Where the rows at hand lie in a workbook. */
  sheet: Batch['sheet'];
  readonly #columnChecks: ColumnCheck[];
  readonly #keys: KeyRule[];
  readonly #log: FindingLog;
  readonly #keyed: boolean;
  readonly #plan: ReadPlan;
  #row = 0;
  #lastFaulty = 0;
  #marks: Marks | undefined;

  constructor(
    header: Header,
    { columns, shift }: Matched,
    schema: Schema | undefined,
    plan: ReadPlan,
    lookups: Lookup[],
    log: FindingLog,
  ) {
    this.#log = log;
    this.#plan = plan;
    this.#keyed = header.from === 'keys';
    this.#columnChecks = columns.map((column) => {
      const field = fieldOf(column, schema);
      const declared = column.field !== undefined;

      return {
        field,
        declared,
        read: cellReader(field, plan),
        required: declared && (!!field.constraints?.required || !!schema?.primaryKey.includes(field.name)),
        checks: checksFor(field),
        seen: field.constraints?.unique ? new KeySet() : undefined,
        profile: profileFor(field, columns.length),
        misplaced:
          shift && column.label !== field.name
            ? `The column ${quote(column.label)} stands in the place of ${quote(field.name)}, and was checked as that. ${shift}`
            : undefined,
      };
    });
    this.values = columns.map(() => null);
    this.#keys = schema ? keyRules(schema, columns, lookups) : [];
  }

  get profiles(): Profile[] {
    return this.#columnChecks.map((columnCheck) => columnCheck.profile);
  }

  /** The advisers that have mends to try, by the position of their column. */
  get advisers(): { at: number; adviser: Adviser }[] {
    return this.#columnChecks.flatMap(({ adviser }, at) => (adviser?.isTrying ? [{ at, adviser }] : []));
  }

  /** Checks a row. What is wrong with its cells goes into `marks`, if given. */
  check(cells: unknown[], row: number, marks?: Marks): void {
    this.#row = row;
    this.#marks = marks;
    const columnChecks = this.#columnChecks;
    const { values } = this;
    for (let at = 0; at < columnChecks.length; at++) {
      const columnCheck = columnChecks[at] as ColumnCheck;
      const cell = cells[at];
      const value = cell === undefined ? this.#absent(columnCheck, at, cells.length) : columnCheck.read(cell);
      values[at] = value;
      if (value === null) {
        columnCheck.profile.missing++;
        if (columnCheck.required) this.#required(columnCheck, at, cell);
      } else if (value !== undefined) {
        columnCheck.profile.add(value, cell);
        if (columnCheck.checks.length > 0 || columnCheck.seen) this.#constrain(columnCheck, at, cell, value);
      } else if (cell !== undefined) this.#miscast(columnCheck, at, cell);
    }
    if (cells.length !== columnChecks.length) this.#overhang(cells);
    for (const rule of this.#keys) {
      const key = tupleKey(values, rule.columns);
      if (key !== null && key !== undefined && !rule.holds(key)) this.#breakKey(rule, cells);
    }
  }

  /** `column` is the cell's own in a sheet, where that is not the table's. */
  #report(code: FindingCode, columns: number[], field: string | undefined, fault: () => string, column?: number): void {
    const { sheet } = this;
    const row = this.#row;
    if (row !== this.#lastFaulty) this.faultyRows++;
    this.#lastFaulty = row;
    const [first = 0] = columns;
    const message = (): string => {
      const place = sheet && cellName(sheet.name, column ?? sheet.firstColumn + first, row - sheet.rowsBefore);
      const misplaced = columns.map((at) => this.#columnChecks[at]?.misplaced).find(Boolean);
      return (place ? `${place}: ` : '') + (misplaced ?? fault());
    };
    this.#log.error(code, message, { row, field });
    for (const at of this.#marks ? columns : []) if (!this.#marks?.has(at)) this.#marks?.set(at, message);
  }

  #absent({ field, profile }: ColumnCheck, at: number, length: number): null | undefined {
    if (this.#keyed) return null;
    profile.missing++;
    this.#report(
      'missing-cell',
      [at],
      field.name,
      () =>
        `The row has ${counted(length, 'cell')}, not ${this.#columnChecks.length}, and none for ${quote(field.name)}. Add the delimiters of empty cells, or remove the row if it is a note.`,
    );
    return undefined;
  }

  #required({ field }: ColumnCheck, at: number, cell: unknown): void {
    const why = field.constraints?.required ? 'is required' : 'is part of the primary key';
    this.#report(
      'constraint-error',
      [at],
      field.name,
      () =>
        `${quote(field.name)} ${why}, but ${cell ? `${quote(cell)} stands for a missing value` : 'the cell is empty'}. Fill it in.`,
    );
  }

  #miscast(columnCheck: ColumnCheck, at: number, cell: unknown): void {
    const { field, declared, profile, misplaced, adviser = new Adviser(field, this.#plan) } = columnCheck;
    profile.bad++;
    columnCheck.adviser = adviser;
    if (!declared) return;
    if (!misplaced) adviser.propose(cell);
    const kind = field.type === 'string' && field.format ? field.format : field.type;
    this.#report(
      'type-error',
      [at],
      field.name,
      () => `${quoteCell(cell, field)} in ${quote(field.name)} is not a valid ${kind}. ${adviser.advise(cell)}`,
    );
  }

  #constrain({ field, checks, seen }: ColumnCheck, at: number, cell: unknown, value: Value): void {
    for (const check of checks) {
      const fault = check(value);
      if (fault)
        this.#report(
          'constraint-error',
          [at],
          field.name,
          () => `${quoteCell(cell, field)} in ${quote(field.name)} ${fault}. ${constraintMend(cell, field)}`,
        );
    }
    if (seen && !seen.add(keyOf(value))) {
      this.#report(
        'unique-error',
        [at],
        field.name,
        () =>
          `${quoteCell(cell, field)} is in an earlier row too, but ${quote(field.name)} must be unique. Remove or correct one of the rows.`,
      );
    }
  }

  #overhang(cells: unknown[]): void {
    const width = this.#columnChecks.length;
    if (!this.#keyed && !this.sheet) this.ragged++;
    for (let at = width; at < cells.length; at++) {
      const cell = cells[at];
      if (isTyped(cell) && cell.form === 'stray') {
        const fault = (): string =>
          `${quote(cell.text)} lies outside the table. Clear the cell, or move it to another sheet.`;
        this.#report('extra-cell', [at], undefined, fault, cell.column);
        continue;
      }
      const mend =
        cells[at] === ''
          ? 'Remove the delimiter at the end of the row.'
          : 'Quote cells that hold the delimiter, such as a number with a decimal comma, or add a label for the column.';
      this.#report(
        'extra-cell',
        [at],
        undefined,
        () => `The row has ${cells.length} cells, not ${width}: ${quote(cells[at])} has no column. ${mend}`,
      );
    }
  }

  #breakKey({ code, columns, describe }: KeyRule, cells: unknown[]): void {
    const field = columns.length === 1 ? this.#columnChecks[columns[0] ?? -1]?.field.name : undefined;
    this.#report(code, columns, field, () => describe(quoteAll(columns.map((at) => cells[at]))));
  }
}

/** A typed number is quoted as a number, and any other typed cell as its text. */
function quoteCell(cell: unknown, field: Field): string {
  if (!isTyped(cell)) return quote(cell);
  const text = textIn(field, cell);
  return field.type !== 'string' && /^-?[\d.]+$/.test(text) ? text : quote(text);
}

function constraintMend(cell: unknown, field: Field): string {
  const choices = [...(field.constraints?.enum ?? []), ...(field.categories ?? []).map(({ value }) => value)];
  const near =
    typeof cell === 'string'
      ? choices.find((choice) => choice !== cell && String(choice).toLowerCase() === cell.trim().toLowerCase())
      : undefined;
  return near === undefined
    ? 'Correct the cell, or loosen the constraint.'
    : `It differs from ${quote(near)} only in case or spaces.`;
}

/** The positions of named fields among the columns; nothing if one has no column. */
export function positionsOf(names: string[], columns: Column[], schema: Schema | undefined): number[] | undefined {
  const positions = names.map((name) =>
    columns.findIndex((column) => (schema ? schema.fields[column.field ?? -1]?.name : column.label) === name),
  );
  return positions.includes(-1) ? undefined : positions;
}

function keyRules(schema: Schema, columns: Column[], lookups: Lookup[]): KeyRule[] {
  const rule = (
    code: FindingCode,
    names: string[],
    holds: KeyRule['holds'],
    describe: KeyRule['describe'],
  ): KeyRule[] => {
    const positions = positionsOf(names, columns, schema);
    // A key field without a column has its own finding.
    return positions?.length ? [{ code, columns: positions, holds, describe }] : [];
  };
  const unique = (code: FindingCode, kind: string, names: string[]): KeyRule[] => {
    const seen = new KeySet();
    return rule(
      code,
      names,
      (key) => seen.add(key),
      (values) =>
        `The ${kind} ${quoteAll(names)} has the value ${values} in an earlier row too. Remove or correct one of the rows.`,
    );
  };
  return [
    ...unique('primary-key', 'primary key', schema.primaryKey),
    ...schema.uniqueKeys.flatMap((names) => unique('unique-error', 'unique key', names)),
    ...lookups.flatMap(({ key, target, values }) =>
      rule(
        'foreign-key',
        key.fields,
        (each) => values.has(each),
        (shown) =>
          `The foreign key ${quoteAll(key.fields)} has the value ${shown}, which is not in ${quoteAll(key.reference.fields)} of ${target}. Add that row there, or correct this one.`,
      ),
    ),
  ];
}
