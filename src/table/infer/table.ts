import { attempt } from '../../base/errors.ts';
import type { FindingLog } from '../../base/findings.ts';
import { quote } from '../../base/text.ts';
import { fieldOf } from '../../fields/fields.ts';
import type { Schema } from '../../model/schema.ts';
import type { Column, ReadPlan } from '../../model/table.ts';
import { cellReader } from '../cast.ts';
import { isDelimited } from '../formats/index.ts';
import type { Batch, Header } from '../rows.ts';
import { orderOf } from '../types/temporal.ts';
import { ColumnGuess, mayBeYear } from './column.ts';
import { OrderGuess } from './dates.ts';
import type { Habits } from './guess.ts';
import { NumberGuess } from './numbers.ts';

/** A table that can be read from its start again. */
export interface Readable {
  header: Header;
  columns: Column[];
  schema: Schema | undefined;
  plan: ReadPlan;
  batches(): AsyncIterable<Batch>;
}

/**
 * Gives each column without a field an inferred one, and settles the order of day and month under the format `any`.
 * It takes a pass of its own, as the last row or another column can change a reading.
 */
export async function inferFields(table: Readable, log: FindingLog): Promise<void> {
  const { header, columns, schema, plan } = table;
  for (const [at, column] of columns.entries()) {
    const type = column.field === undefined ? header.types?.[at] : undefined;
    if (type && !(type.type === 'integer' && mayBeYear(column.label)))
      column.inferred = { name: column.label, ...type };
  }
  const placed = columns.map((column, at) => ({ column, at, field: fieldOf(column, schema) }));
  const open = placed
    .filter(({ column }) => column.field === undefined && !column.inferred)
    .map((each) => ({ ...each, guess: new ColumnGuess(each.column.label, plan), read: cellReader(each.field, plan) }));
  const loose = placed
    .filter(({ field }) => field.format === 'any' && field.type.startsWith('date'))
    .map((each) => ({ ...each, guess: new OrderGuess() }));
  const habits = declaredHabits(schema, plan);
  // Beside a field with a decimal comma, one without may have been forgotten.
  const plain = placed
    .filter(
      ({ field }) => habits.decimalMarks.has(',') && field.type === 'number' && !field.decimalChar && !field.groupChar,
    )
    .filter(({ column }) => column.field !== undefined)
    .map((each) => ({ ...each, guess: new NumberGuess(each.column.label), read: cellReader(each.field, plan) }));
  if (open.length + loose.length + plain.length === 0) return;

  // The main pass meets the same fault, and reports it.
  await attempt(async () => {
    for await (const { rows } of table.batches()) {
      const unsettled = open.filter(({ guess }) => !guess.isSettled);
      if (unsettled.length + loose.length + plain.length === 0) break;
      for (const { at, guess, read } of unsettled) {
        for (const cells of rows) if (cells[at] !== undefined && read(cells[at]) !== null) guess.see(cells[at]);
      }
      for (const { at, guess } of loose)
        for (const { [at]: cell } of rows) if (typeof cell === 'string') guess.see(cell);
      for (const { at, guess, read } of plain)
        for (const { [at]: cell } of rows)
          if (typeof cell === 'string' && guess.fits && read(cell) !== null) guess.see(cell);
    }
  });

  for (const { field, guess } of plain.filter((each) => each.guess.ambiguous?.includes('.')))
    log.warn(
      'data-warning',
      `Two readings fit ${quote(field.name)}. In ${quote(guess.ambiguous)} the "." was read as the decimal mark, but other fields have a decimal comma. Declare "groupChar": "." or "decimalChar": "." to settle it.`,
      { field: field.name },
    );
  for (const { guess } of open) {
    if (guess.numbers.decimalMark) habits.decimalMarks.add(guess.numbers.decimalMark);
    if (guess.dates.order) habits.dateOrders.add(guess.dates.order);
  }
  for (const { guess } of loose) for (const order of guess.orders) habits.dateOrders.add(order);

  for (const { column, guess } of open) {
    const { field, doubt } = guess.field(habits, schema?.missingValues);
    column.inferred = field;
    const outcome = field.type === 'string' || field.type === 'any' ? ', so it was left as text' : '';
    if (doubt)
      log.warn('data-warning', `Two readings fit ${quote(field.name)}${outcome}. ${doubt}`, { field: field.name });
  }
  if (!schema && header.from === 'rows') warnOfDataAsHeader(columns, log);
  for (const { column, field, guess } of loose) {
    const orders = guess.orders.size > 0 ? guess.orders : habits.dateOrders;
    if (orders.size === 1 && orders.has('day')) column.dayFirst = true;
    if (orders.size !== 1 && guess.ambiguous !== undefined)
      log.warn(
        'data-warning',
        `Two readings fit ${quote(field.name)}. In ${quote(guess.ambiguous)} the day or the month may come first, and the other cells do not settle it. It was read month first. Set "format" to the pattern that the cells use.`,
        { field: field.name },
      );
  }
}

/** Years or a count, 1, 2, 3, are plausible labels for columns of numbers. Other numbers are a first row. */
function warnOfDataAsHeader(columns: Column[], log: FindingLog): void {
  const labels = columns
    .filter(({ inferred }) => /^(?:integer|number|year|date)$/.test(inferred?.type ?? ''))
    .map(({ label }) => label.trim());
  if (labels.length === 0 || !labels.every((label) => /^-?\d[\d.,/-]*$/.test(label))) return;
  const areYears = labels.every((label) => /^(?:1[89]|2[01])\d\d(?:[-/]\d+)*$/.test(label));
  const areCount = labels.length > 1 && labels.every((label, at) => Number(label) === Number(labels[0]) + at);
  if (areYears || areCount) return;
  log.warn(
    'data-warning',
    `The first row was taken for the header, but looks like data, as in ${quote(labels[0])}. If it is, add a row of labels above it.`,
  );
}

function declaredHabits(schema: Schema | undefined, { format, dialect }: ReadPlan): Habits {
  const habits: Habits = { decimalMarks: new Set(), dateOrders: new Set() };
  if (isDelimited(format)) habits.delimiter = dialect.delimiter ?? ',';
  for (const { decimalChar, groupChar, format: pattern = '' } of schema?.fields ?? []) {
    if (decimalChar === ',' || groupChar === '.') habits.decimalMarks.add(',');
    else if (decimalChar === '.' || groupChar === ',') habits.decimalMarks.add('.');
    const order = orderOf(pattern);
    if (order) habits.dateOrders.add(order);
  }
  return habits;
}
