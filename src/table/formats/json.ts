import { messageOf, ReadError } from '../../base/errors.ts';
import { decode } from '../../source/decode.ts';
import { type Reader, wholeFile } from './reader.ts';
import { documentRecords, parseExact } from './structured.ts';

/** JSON, GeoJSON and TopoJSON. */
export const read: Reader = async function* (open, plan, limits) {
  const text = decode(await wholeFile(open, limits), plan.encoding);
  let document: unknown;
  try {
    document = parseExact(text);
  } catch (error) {
    const mend = /^\s*[[{].*[\]}]\s*\n\s*[[{]/.test(text.slice(0, 20_000))
      ? 'If it has one row a line, set "format": "jsonl".'
      : 'Mend its syntax.';
    throw new ReadError('failed', `The file is not valid JSON: ${messageOf(error)}. ${mend}`);
  }
  yield* documentRecords(document, plan);
};
