import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { attempt, ReadError, UsageError } from '../base/errors.ts';
import { isObject, type JsonObject } from '../base/json.ts';
import { DEFAULT_LIMITS } from '../base/limits.ts';
import { parseDocument } from './parse.ts';

/** A JSON or YAML file of the user's own, in which a fault stops the command. */
export async function readObject(file: string): Promise<JsonObject> {
  const parsed = await attempt(() => parseDocument(readFileSync(file), basename(file), DEFAULT_LIMITS));
  if (parsed instanceof ReadError) throw new UsageError(parsed.message);
  if (!isObject(parsed.value)) throw new UsageError(`${basename(file)} must hold an object, in { }.`);
  return parsed.value;
}
