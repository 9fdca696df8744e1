import { once } from '../../base/concurrency.ts';
import { attempt, messageOf, ReadError } from '../../base/errors.ts';
import { isObject, listOf, own } from '../../base/json.ts';
import { type Limits, pastLimit } from '../../base/limits.ts';
import type { ReadPlan } from '../../model/table.ts';
import { decoderFor } from '../../source/decode.ts';
import { FeatureShape } from './geo.ts';
import { ItemSplitter, type ItemText } from './json-items.ts';
import { type Open, perFile, type Reader, type Records } from './reader.ts';
import { documentRecords, NotATable, parseExact, RowShape } from './structured.ts';

/** What a first pass learns: the last row may bring a new key, and "type" may come after the features. */
interface Survey {
  /** The document without its rows. */
  outline: unknown;
  isStreamed: boolean;
  features: FeatureShape;
  rows: RowShape;
  /** Why the items cannot be rows, and why they cannot be features. */
  faults: { rows?: ReadError; features?: ReadError };
}

/** JSON, GeoJSON and TopoJSON. A list of rows or features is streamed. */
export const read: Reader = async function* (open, plan, limits) {
  const { outline, isStreamed, features, rows, faults } = await surveys(open, plan, limits);
  const { property } = plan.dialect;
  const isCollection = property === undefined && isObject(outline) && outline.type === 'FeatureCollection';
  const isRows = property === undefined ? Array.isArray(outline) : isObject(outline);
  if (!isStreamed || !(isCollection || isRows)) return yield* documentRecords(outline, plan);
  const fault = isCollection ? faults.features : faults.rows;
  if (fault) throw fault;
  const { toRecord, ...shared }: Omit<Records, 'records'> & Pick<RowShape, 'toRecord'> = isCollection
    ? features.reader(plan, outline)
    : { keys: rows.keys, toRecord: rows.toRecord };
  yield { ...shared, records: [] };
  for await (const items of itemsOf(open, plan, limits, new ItemSplitter(property ?? 'features')))
    yield { ...shared, records: items.map(toRecord) };
};

const surveysOf = perFile(() => new Map<string, Promise<Survey>>());

function surveys(open: Open, plan: ReadPlan, limits: Limits): Promise<Survey> {
  return once(surveysOf(open), JSON.stringify(plan), () => survey(open, plan, limits));
}

async function survey(open: Open, plan: ReadPlan, limits: Limits): Promise<Survey> {
  const key = plan.dialect.property ?? 'features';
  const splitter = new ItemSplitter(key);
  const shapes = { features: new FeatureShape(), rows: new RowShape(plan.dialect) };
  const faults: Survey['faults'] = {};
  for await (const items of itemsOf(open, plan, limits, splitter)) {
    for (const kind of ['rows', 'features'] as const) {
      faults[kind] ??= await attempt(() => {
        for (const item of items) shapes[kind].see(item);
        return undefined;
      });
    }
  }
  if (splitter.isInList) throw notJson('it ends in the middle of its list', 'The file is cut off: get it again.');
  let outline: unknown;
  try {
    outline = parseExact(splitter.rest);
  } catch (error) {
    const isLines = /^\s*[[{].*[\]}]\s*\n\s*[[{]/.test(splitter.rest.slice(0, 20_000));
    // Without the rows, a position in the text would mislead.
    const reason = splitter.isFound ? withoutPosition(error) : messageOf(error);
    const isCutOff =
      /^\s*[[{]/.test(splitter.rest) &&
      new RegExp(`end of JSON|position ${splitter.rest.length}\\b`).test(messageOf(error));
    if (isCutOff) throw notJson('it ends too soon', 'The file is cut off: get it again.');
    const Fault = splitter.isFound || isLines ? ReadError : NotATable;
    throw notJson(reason, isLines ? 'If it has one row a line, set "format": "jsonl".' : 'Mend its syntax.', Fault);
  }
  if (splitter.isFound && isObject(outline) && listOf(own(outline, key)).length > 0)
    throw notJson(`it has the key "${key}" twice`, 'Remove one.');
  return { outline, isStreamed: splitter.isFound, ...shapes, faults };
}

async function* itemsOf(open: Open, plan: ReadPlan, limits: Limits, splitter: ItemSplitter): AsyncGenerator<unknown[]> {
  const decode = decoderFor(plan.encoding);
  for await (const chunk of open()) {
    const items = splitter.push(decode(chunk));
    if (Math.max(splitter.rest.length, splitter.pending.length) > limits.maxDocumentSize)
      throw pastLimit('The size of a row, or of the document around the rows,', 'maxDocumentSize', limits);
    yield items.map(parseItem);
  }
  yield splitter.push(decode()).map(parseItem);
}

function parseItem({ text, line }: ItemText): unknown {
  try {
    return parseExact(text);
  } catch (error) {
    const start = line + (/^\s*/.exec(text)?.[0] ?? '').split('\n').length - 1;
    if (text.trim() === '') throw notJson(`nothing follows the comma in line ${line}`, 'Remove it.');
    const isPython = /[:[,]\s*(?:NaN|-?Infinity)\s*[,}\]]/.test(text);
    throw notJson(
      `${withoutPosition(error)}, in the row that starts in line ${start}`,
      isPython ? 'JSON has no NaN or Infinity: write null, or put them in quotes.' : 'Mend its syntax.',
    );
  }
}

function withoutPosition(error: unknown): string {
  return messageOf(error).replace(/ (?:in JSON )?at position.*| is not valid JSON$/s, '');
}

function notJson(reason: string, mend: string, Fault = ReadError): ReadError {
  return new Fault('failed', `The file is not valid JSON: ${reason}. ${mend}`);
}
