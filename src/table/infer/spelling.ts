import { attempt } from '../../base/errors.ts';
import { FindingLog } from '../../base/findings.ts';
import { compact } from '../../base/json.ts';
import type { Limits } from '../../base/limits.ts';
import { quote } from '../../base/text.ts';
import type { Field, FieldType } from '../../model/schema.ts';
import type { ReadPlan } from '../../model/table.ts';
import { casterFor, FALSE_VALUES, TRUE_VALUES } from '../cast.ts';
import { detached } from '../cell-text.ts';
import { loadReader } from '../formats/load.ts';
import { keyOf } from '../keys.ts';
import { standsForMissing } from '../missing.ts';
import type { TableSource } from '../plan.ts';
import { readRows } from '../rows.ts';
import { scanTable } from '../scan.ts';
import { orderOf, patternsThatRead } from '../types/temporal.ts';
import type { Shape } from './guess.ts';

const MOST_SAMPLES = 2000;
const YES = /^(?:yes|y|ja|j|oui|s[ií]|sim|wahr|vrai|verdadero|verdadeiro|x)$/i;
const NO = /^(?:no|n|nein|non|n[ãa]o|falsch|faux|falso)$/i;
const WITH_POINT: Partial<Shape>[] = [{}, { groupChar: ',' }, { groupChar: ' ' }, { groupChar: "'" }];
const WITH_COMMA: Partial<Shape>[] = [
  { decimalChar: ',' },
  ...['.', ' '].map((groupChar) => ({ decimalChar: ',', groupChar })),
];

export interface Spelled {
  field: Field;
  /** Set when another reading fits too. */
  doubt?: string;
}

export interface SpelledTable {
  fields: Spelled[];
  /** Its lines end in empty columns, which have no field. */
  isPadded: boolean;
}

/**
 * A field for each column of a table without a schema. Where `typeOf` gives a type, the field has it, in the spelling
 * that most of its cells have; the others are inferred. Nothing if the table cannot be read.
 */
export async function spelledFields(
  source: TableSource,
  typeOf: (label: string) => FieldType | undefined,
  limits: Limits,
): Promise<SpelledTable | undefined> {
  const log = new FindingLog();
  const { table } = await scanTable(source, { limits }, log);
  if (!table) return undefined;
  const inferred = table.columns.map(({ label, inferred: field = { name: label, type: 'any' as const } }) => field);
  const differing = [...inferred.keys()].filter(
    (at) => (typeOf(inferred[at]?.name ?? '') ?? inferred[at]?.type) !== inferred[at]?.type,
  );
  const samples = await samplesOf(source, table.plan, differing, limits);
  const isContinental = table.plan.dialect.delimiter === ';' || inferred.some(({ decimalChar }) => decimalChar === ',');
  const fields = inferred.map((field, at): Spelled => {
    const [type, sample] = [typeOf(field.name), samples.get(at)];
    if (type && sample) return spelledAs(field, type, [...sample], isContinental);
    const doubt = log.findings.list.find(
      (each) => each.field === field.name && each.message.startsWith('Two readings'),
    );
    return compact({ field, doubt: type === 'string' ? undefined : doubt?.message });
  });
  return { fields, isPadded: table.isPadded === true };
}

/** The distinct texts of some columns. */
async function samplesOf(
  { parts }: TableSource,
  plan: ReadPlan,
  columns: number[],
  limits: Limits,
): Promise<Map<number, Set<string>>> {
  const samples = new Map(columns.map((at) => [at, new Set<string>()]));
  if (samples.size === 0) return samples;
  // The check of the table meets the same fault, and reports it.
  await attempt(async () => {
    for await (const { rows } of readRows(parts, plan, await loadReader(plan.format), limits)) {
      for (const [at, sample] of samples)
        for (const { [at]: cell } of rows)
          if (typeof cell === 'string' && cell !== '' && (sample.size < MOST_SAMPLES || standsForMissing(cell)))
            sample.add(detached(cell));
    }
  });
  return samples;
}

function spelledAs({ name, unit }: Field, type: FieldType, sample: string[], isContinental: boolean): Spelled {
  if (type === 'string' || type === 'any') return { field: { name, type } };
  const [missing, cells] = [sample.filter(standsForMissing), sample.filter((cell) => !standsForMissing(cell))];
  const readings = spellingsOf(type, cells, isContinental).map((spelling) => {
    const values = cells.map(casterFor({ name, type, ...spelling }));
    return { spelling, values, read: values.filter((value) => value !== undefined).length };
  });
  const most = Math.max(...readings.map(({ read }) => read));
  const [best, ...tied] = readings.filter(({ read }) => read === most);
  const isOtherwise = (at: number): boolean =>
    tied.some(({ values }) => values[at] !== undefined && keyOf(values[at]) !== keyOf(best?.values[at] ?? values[at]));
  const open = cells.find((_, at) => isOtherwise(at));
  const missingValues = missing.length > 0 ? ['', ...missing].map((value) => ({ value })) : undefined;
  return compact({
    field: compact({ name, type, ...best?.spelling, unit, missingValues }),
    doubt:
      open &&
      `Two readings fit ${quote(name)}, as in ${quote(open)}. It was read with ${JSON.stringify(best?.spelling)}.`,
  });
}

/** The likeliest first. */
function spellingsOf(type: FieldType, cells: string[], isContinental: boolean): Partial<Shape>[] {
  if (type === 'boolean')
    return [
      {
        trueValues: [...TRUE_VALUES, ...cells.filter((cell) => YES.test(cell))],
        falseValues: [...FALSE_VALUES, ...cells.filter((cell) => NO.test(cell))],
      },
    ];
  if (type === 'date' || type === 'time' || type === 'datetime') {
    const patterns = [...new Set(cells.slice(0, 100).flatMap((cell) => patternsThatRead(cell, type)))];
    // A date field would drop a time in silence.
    const fitting = patterns.filter((pattern) => type !== 'date' || !/%[HI]/.test(pattern));
    const rank = (pattern: string): number =>
      Number((orderOf(pattern) === 'day') !== (isContinental || pattern.includes('.')));
    return [{}, ...fitting.sort((a, b) => rank(a) - rank(b)).map((format) => ({ format }))];
  }
  if (type !== 'number' && type !== 'integer') return [{}];
  const notations = isContinental ? [...WITH_COMMA, ...WITH_POINT] : [...WITH_POINT, ...WITH_COMMA];
  const units = cells.flatMap((cell) => /[%\p{Sc}]/u.exec(cell)?.[0] ?? []);
  const hasOneUnit = units.length * 2 > cells.length && new Set(units).size === 1;
  return hasOneUnit ? notations.map((notation) => ({ ...notation, bareNumber: false })) : notations;
}
