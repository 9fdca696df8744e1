import { parse } from 'yaml';
import { messageOf, ReadError } from '../../base/errors.ts';
import { pastLimit } from '../../base/limits.ts';
import { decode } from '../../source/decode.ts';
import { type Reader, wholeFile } from './reader.ts';
import { documentRecords } from './structured.ts';

/** YAML. The core schema leaves unquoted dates as text. */
export const read: Reader = async function* (open, plan, limits) {
  const text = decode(await wholeFile(open, limits), plan.encoding);
  let document: unknown;
  try {
    document = parse(text, exactIntegers, {
      schema: 'core',
      merge: true,
      intAsBigInt: true,
      logLevel: 'error',
      maxAliasCount: limits.maxYamlAliases,
    });
  } catch (error) {
    if (/alias count/.test(messageOf(error)))
      throw pastLimit('The expansion of YAML aliases', 'maxYamlAliases', limits);
    throw new ReadError('failed', `The file is not valid YAML: ${messageOf(error).split(':\n')[0]}. Mend its syntax.`);
  }
  yield* documentRecords(document, plan);
};

function exactIntegers(_key: unknown, value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
