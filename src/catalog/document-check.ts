import { attempt, ReadError } from '../base/errors.ts';
import { isObject, tryJson } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { fileNameOf } from '../base/links.ts';
import { parseDocument } from '../descriptor/parse.ts';
import type { Copy, ExpectedFile } from '../source/copy.ts';
import { readHead } from '../source/disk.ts';
import { flawIn, headOf } from '../source/flaws.ts';
import { asErrorMessage, errorMessageIn, isEnvelope, LONGEST_ERROR } from '../source/wrong-content.ts';

/** A JSON or YAML file, or a catalog. Today's is unfit if it is an error message or plainly broken. */
export const DOCUMENT: ExpectedFile = {
  kind: 'document',
  sizeLimit: 'maxDescriptorSize',
  flaw(copy, limits, good) {
    if (copy.oversize) return undefined;
    return isDocument(good ?? copy) ? documentFlaw(copy, limits, good) : flawIn(copy, good);
  },
};

/** It is JSON or YAML, by its name or its start. */
export function isDocument(copy: Copy): boolean {
  const name = fileNameOf(copy.location);
  if (/\.(?:csv|tsv|txt|xlsx?|xlsm|ods)$/i.test(name)) return false;
  return /\.(?:json|ya?ml)$/i.test(name) || /^\W{0,4}[[{]|^(?:resources|name):/m.test(readHead(copy.file).toString());
}

async function documentFlaw(copy: Copy, limits: Limits, good: Copy | undefined): Promise<string | undefined> {
  const head = headOf(copy);
  const message = errorMessageIn(head);
  if (message) return message;
  const parsed = await attempt(() => parseDocument(readHead(copy.file, copy.bytes), fileNameOf(copy.location), limits));
  if (parsed instanceof ReadError) return `no longer parses: ${parsed.message}`;
  const { value, slip } = parsed;
  if (slip) return `no longer parses: ${slip}`;
  if (typeof value !== 'object' || value === null) return 'no longer holds a descriptor.';
  if (!good || copy.bytes >= LONGEST_ERROR) return undefined;
  const before = readHead(good.file, good.bytes).toString();
  const was = tryJson(before);
  const isList = (each: unknown): boolean => Array.isArray(each) && each.length > 0 && !each.every(isEnvelope);
  const namesData = isList(value) || (isObject(value) && ('resources' in value || 'dataPackages' in value));
  if (isObject(was) && 'resources' in was && !namesData) return 'no longer holds a descriptor.';
  if (!isObject(value)) return flawIn(copy, good);
  // An error in a shape that we do not know has nothing in common with the file that it stands in for.
  const isNewEnvelope = isEnvelope(value) && !isEnvelope(was) && !/^(?:title|path)$/.test(Object.keys(value).join());
  const isUnrelated = !Object.keys(value).some(
    (key) => /^(?:resources|name|fields|dataPackages|delimiter)$/.test(key) || before.includes(key),
  );
  const isCatalog = Object.keys(value).length > 0 && Object.values(value).every(isObject);
  return isNewEnvelope || (isUnrelated && !isCatalog) ? asErrorMessage(head) : undefined;
}
