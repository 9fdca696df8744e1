import { parse } from 'yaml';
import { once } from '../../base/concurrency.ts';
import { messageOf, ReadError } from '../../base/errors.ts';
import { type Limits, pastLimit } from '../../base/limits.ts';
import { collect } from '../../source/bytes.ts';
import { decode } from '../../source/decode.ts';
import { type Open, perFile, type Reader } from './reader.ts';
import { documentRecords, NotATable } from './structured.ts';

/** YAML, which is held whole. */
export const read: Reader = async function* (open, plan, limits) {
  yield* documentRecords(
    await once(documents(open), plan.encoding, () => documentIn(open, plan.encoding, limits)),
    plan,
  );
};

const documents = perFile(() => new Map<string, Promise<unknown>>());

async function documentIn(open: Open, encoding: string, limits: Limits): Promise<unknown> {
  const bytes = await collect(open(), limits.maxYamlSize, () =>
    pastLimit('The size of the YAML', 'maxYamlSize', limits),
  );
  const text = decode(bytes, encoding);
  try {
    // The core schema leaves unquoted dates as text.
    return parse(text, exactIntegers, {
      schema: 'core',
      merge: true,
      intAsBigInt: true,
      logLevel: 'error',
      maxAliasCount: limits.maxYamlAliases,
    });
  } catch (error) {
    if (/alias count/.test(messageOf(error)))
      throw pastLimit('The expansion of YAML aliases', 'maxYamlAliases', limits);
    const Fault = /^- /m.test(text) ? ReadError : NotATable;
    throw new Fault('failed', `The file is not valid YAML: ${messageOf(error).split(':\n')[0]}. Mend its syntax.`);
  }
}

function exactIntegers(_key: unknown, value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
