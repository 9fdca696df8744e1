import { ReadError } from '../../base/errors.ts';
import { pastLimit } from '../../base/limits.ts';
import { decoderFor } from '../../source/decode.ts';
import type { Reader, Records } from './reader.ts';
import { tokenizerFor } from './tokenizer.ts';

/** CSV and TSV. */
export const read: Reader = async function* (open, plan, limits) {
  const decode = decoderFor(plan.encoding);
  const tokenize = tokenizerFor(plan.dialect);
  let pending = '';
  let count = 0;
  /** An unfinished record is split again only once it has doubled, which keeps one huge cell linear. */
  let retryAt = 0;

  function* drain(final: boolean): Generator<Records> {
    const { records, cursor, unclosed } = tokenize(pending, final);
    const mayBeLong = pending.length > limits.maxCellLength;
    const long = mayBeLong
      ? records.findIndex((record) => record?.some((cell) => cell.length > limits.maxCellLength))
      : -1;
    pending = pending.slice(cursor);
    retryAt = pending.length * 2;
    yield { records: long < 0 ? records : records.slice(0, long) };
    count += long < 0 ? records.length : long;
    if (long >= 0 || pending.length > limits.maxCellLength * (final ? 1 : 2)) {
      throw pastLimit(
        `The length of a cell in row ${count + 1} (is a closing quote missing?)`,
        'maxCellLength',
        limits,
      );
    }
    if (final && unclosed) {
      throw new ReadError(
        'failed',
        `A quote opens in row ${count + 1} and never closes, so the rest of the file cannot be read. Close it, or check "quoteChar".`,
      );
    }
  }

  for await (const chunk of open()) {
    pending += decode(chunk);
    if (pending.length >= retryAt) yield* drain(false);
  }
  // DOS programs end a file with Ctrl-Z.
  pending += decode();
  if (pending.endsWith('\x1a')) pending = pending.slice(0, -1);
  yield* drain(false);
  // A copy that is interrupted leaves the rest of the file's room unfilled.
  if (pending.endsWith('\0\0'))
    throw new ReadError(
      'failed',
      `The file ends in zero bytes from row ${count + 1} on, so it is probably cut off. Copy or export it again.`,
    );
  yield* drain(true);
};
