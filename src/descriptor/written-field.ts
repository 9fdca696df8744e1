import { compact, type JsonObject } from '../base/json.ts';
import type { Field } from '../model/schema.ts';

/** An inferred field as a descriptor spells it. */
export function writtenField({ unit, missingValues, ...field }: Field): JsonObject {
  return compact({ ...field, unit: unit?.text, missingValues: missingValues?.map(({ value }) => value) });
}
