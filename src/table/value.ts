/** A logical value. Dates, times and durations are numbers, so that they compare as the standard asks. */
export type Value = string | number | bigint | boolean | object;

/** Turns a cell into its logical value, or `undefined` if it is not of the type. */
export type Caster = (cell: unknown) => Value | undefined;

/** Like a caster, but `null` for a missing value. */
export type CellReader = (cell: unknown) => Value | null | undefined;
