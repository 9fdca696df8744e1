import type { Field } from '../../model/schema.ts';

/** A field's type and how its cells are spelled. */
export type Shape = Omit<Field, 'name'>;

/** What the columns of a file show about the way it was written. */
export interface Habits {
  decimalMarks: Set<'.' | ','>;
  dateOrders: Set<'day' | 'month'>;
  /** Absent unless the file is delimited text. */
  delimiter?: string;
}

/** A column's type, as far as its cells and its file settle it. */
export interface Guess {
  /** Absent when the column is left as text. */
  shape?: Shape;
  /** Set when another reading fits too: what the two are, and how to settle it. */
  doubt?: string;
}
