import { attempt, messageOf, ReadError } from '../../base/errors.ts';
import { type Limits, pastLimit } from '../../base/limits.ts';
import { decoderFor } from '../../source/decode.ts';
import type { Open, Reader } from './reader.ts';
import { parseExact, RowShape } from './structured.ts';

/** JSON Lines. A first pass gathers the keys, since the last row may bring a new one. */
export const read: Reader = async function* (open, plan, limits) {
  const shape = new RowShape(plan.dialect);
  let sound = 0;
  const fault = await attempt(async () => {
    for await (const lines of linesOf(open, plan.encoding, limits)) {
      for (const line of lines) {
        if (line.trim() !== '') shape.see(parseLine(line, sound + 1));
        sound++;
      }
    }
  });
  const { keys, toRecord } = shape;
  yield { keys, records: [] };
  if (sound > 0) {
    for await (const lines of linesOf(open, plan.encoding, limits)) {
      yield {
        keys,
        records: lines.slice(0, sound).map((line) => (line.trim() === '' ? null : toRecord(parseExact(line)))),
      };
      sound -= lines.length;
      if (sound <= 0) break;
    }
  }
  if (fault) throw fault;
};

function parseLine(line: string, number: number): unknown {
  try {
    return parseExact(line);
  } catch (error) {
    throw new ReadError(
      'failed',
      `Line ${number} is not valid JSON: ${messageOf(error)}. Each line holds one whole row.`,
    );
  }
}

async function* linesOf(open: Open, encoding: string, limits: Limits): AsyncGenerator<string[]> {
  const decode = decoderFor(encoding);
  let pending = '';
  for await (const chunk of open()) {
    const lines = decode(chunk).split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop() ?? '';
    yield lines;
    if (pending.length > limits.maxCellLength) throw pastLimit('The length of a line', 'maxCellLength', limits);
  }
  yield [pending + decode()];
}
