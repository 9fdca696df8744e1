import { fold, quote, quoteAll } from '../base/text.ts';
import type { Field } from '../model/schema.ts';
import { casterFor, FALSE_VALUES, TRUE_VALUES } from './cast.ts';
import { standsForMissing } from './missing.ts';
import { isTyped } from './typed-cell.ts';
import { splitDecoration } from './types/numbers.ts';
import { patternsThatRead } from './types/temporal.ts';

/** A change of a field that might read its bad cells. */
export interface Mend {
  /** What the cell has, such as "a decimal comma". */
  cause: string;
  settings: Partial<Field>;
}

const NOTATIONS: Mend[] = [
  { cause: 'a decimal comma', settings: { decimalChar: ',' } },
  ...[',', '.', ' ', "'"].map((groupChar) => ({ cause: 'a thousands separator', settings: { groupChar } })),
  ...['.', ' ', "'"].map((groupChar) => ({
    cause: 'a decimal comma and a thousands separator',
    settings: { decimalChar: ',', groupChar },
  })),
];
const STANDARD_PATTERNS = { date: '%Y-%m-%d', time: '%H:%M:%S', datetime: '%Y-%m-%dT%H:%M:%S' };
/** Stripping these would change the number: "<5", "ca. 5", "5k", "5 million". */
const QUALIFIES =
  /[<>≤≥~≈±]|(?<!\p{L})(?:ca|approx|about|over|under|k|m|bn|mio|mrd|tsd|thousand|[mb]illions?)(?!\p{L})/iu;
const GENERAL = 'Correct the cell, or change the type of the field.';

/** The changes of a field that are worth trying on a cell that it could not cast. */
export function mendsFor(cell: unknown, field: Field): Mend[] {
  const { type } = field;
  const asNumber: Mend[] =
    type === 'integer' ? [{ cause: 'a decimal point or an exponent', settings: { type: 'number' } }] : [];
  if (isTyped(cell) && cell.form === 'date' && type === 'date')
    return [{ cause: 'a time of day', settings: { type: 'datetime' } }];
  if (typeof cell !== 'string') return asNumber;
  if (cell.length > 200 || cell !== cell.trim() || standsForMissing(cell)) return [];
  if (type === 'date' || type === 'time' || type === 'datetime') {
    return patternsThatRead(cell, type).map((format) => {
      const cause = format === STANDARD_PATTERNS[type] ? 'numbers without leading zeros' : `another ${type} spelling`;
      // A date field would drop the time in silence.
      const hasTime = type === 'date' && /%[HI]/.test(format);
      return hasTime
        ? { cause: 'a time of day', settings: { type: 'datetime', format } }
        : { cause, settings: { format } };
    });
  }
  if (type !== 'number' && type !== 'integer') return [];
  const notations = [...NOTATIONS.filter(({ settings }) => type === 'number' || !settings.decimalChar), ...asNumber];
  const [lead = '', , tail = ''] = splitDecoration(cell, '.') ?? [];
  if (/^[-+]?$/.test(lead + tail) && tail === '') return notations;
  if (QUALIFIES.test(`${lead} ${tail}`)) return [];
  const isSignOnly = /^[-−–—()\s]+$/.test(lead + tail);
  const cause = isSignOnly
    ? 'a dash or brackets in place of a plain minus sign'
    : 'text around the number, such as a unit';
  return [
    { cause, settings: { bareNumber: false } },
    ...notations.map((each) => ({
      cause: `${cause}, and ${each.cause}`,
      settings: { bareNumber: false, ...each.settings },
    })),
  ];
}

/** What to do about a failed cast that no change of the field's notation mends. */
export function castCause(cell: unknown, field: Field, missingWords: string[]): string {
  if (isTyped(cell) && (cell.form === 'date' || cell.form === 'clock'))
    return `The cell is stored as a ${cell.kind}. Correct it or its number format, or change the type of the field.`;
  const isTemporal = Object.hasOwn(STANDARD_PATTERNS, field.type);
  if (typeof cell === 'number' && isTemporal) return `It is a plain number: give the cell a ${field.type} format.`;
  if (typeof cell !== 'string' || cell.length > 200) return GENERAL;
  const casts = (text: string): boolean => casterFor(field)(text) !== undefined;
  if (/^#[A-Z/0]+[!?]$/.test(cell)) return 'It is the error of a formula. Mend the formula, or clear the cell.';
  if (standsForMissing(cell)) {
    if (field.constraints?.required) return 'The field is required: fill in the value.';
    const listed = [...new Set([...(field.missingValues?.map(({ value }) => value) ?? ['']), ...missingWords, cell])];
    return `If it stands for a missing value, set "missingValues": [${quoteAll(listed, 20)}] on the field.`;
  }
  if (cell !== cell.trim() && casts(cell.trim())) {
    const setting =
      cell.startsWith(' ') && casts(cell.trimStart()) ? ', or in CSV set "skipInitialSpace": true in the dialect' : '';
    return `It has spaces around it: remove them${setting}.`;
  }
  if (/^(?:'|=")/.test(cell) && casts(cell.replace(/^'|^="|"$/g, '')))
    return 'A spreadsheet has marked it as text: remove the mark.';
  switch (field.type) {
    case 'number':
    case 'integer':
      if (field.groupChar && cell.includes(field.groupChar) && casts(cell.replaceAll(field.groupChar, '')))
        return `Its ${quote(field.groupChar)} is the field's "groupChar", but does not part groups of three digits. Correct the cell.`;
      return GENERAL;
    case 'date':
    case 'time':
    case 'datetime':
      if (/^\d{5}(?:\.\d+)?$/.test(cell))
        return "It looks like a spreadsheet's serial date: format the column as a date and export it again.";
      return `Check that it is a real ${field.type} in the format ${quote(field.format ?? STANDARD_PATTERNS[field.type])}.`;
    case 'boolean':
      return `The field takes ${[...(field.trueValues ?? TRUE_VALUES), ...(field.falseValues ?? FALSE_VALUES)].join(', ')}. List other spellings in "trueValues" and "falseValues".`;
    case 'array':
    case 'object':
      return field.item || field.properties
        ? 'The cell must be strict JSON, and each value in it of its declared type.'
        : 'The cell must be strict JSON, with double quotes.';
    default:
      return GENERAL;
  }
}

/** A label with case, accents, spaces and punctuation left out. */
export function looseLabel(label: string): string {
  return fold(label).replace(/[^\p{L}\p{N}]/gu, '');
}

/** The likely cause of a label that is not `name`, and its mend. */
export function labelCause(label: string, name: string): string {
  if (label.trim() === name.trim()) return 'They differ only in spaces around the name: remove those.';
  if (label.toLowerCase() === name.toLowerCase()) return 'They differ only in letter case: make them the same.';
  if (label.normalize() === name.normalize())
    return 'They differ only in how accents are encoded (Unicode normalisation): type the label again.';
  if (label !== '' && looseLabel(label) === looseLabel(name))
    return 'They differ only in case, spaces, accents or punctuation: make them the same.';
  if (/^[\d.,:/-]+$/.test(label))
    return 'It looks like data: if the file has no header, set "header": false in the dialect.';
  return 'Rename the column or the field.';
}

/**
 * Why columns stand where other fields should, and the mend. Nothing if none does: then each wrong label is its own
 * fault.
 */
export function shiftCause(labels: string[], names: string[]): string | undefined {
  const [labelled, named] = [new Set(labels), new Set(names)];
  const isMisplaced = (label: string, at: number): boolean =>
    label !== names[at] && named.has(label) && labels.indexOf(label) === at;
  if (!labels.some(isMisplaced)) return undefined;
  const added = labels.filter((label) => !named.has(label));
  const gone = names.filter((name) => !labelled.has(name));
  const some = (list: string[], noun: string): string => `${noun}${list.length > 1 ? 's' : ''} ${quoteAll(list)}`;
  if (added.length + gone.length === 0)
    return 'The file has its columns in another order than the schema. Reorder one of them, or set "fieldsMatch": "equal".';
  const differences = [
    ...(added.length > 0 ? [`has the added ${some(added, 'column')}`] : []),
    ...(gone.length > 0 ? [`lacks the ${some(gone, 'column')}`] : []),
  ];
  let mend = "Make the schema's fields follow the header.";
  if (gone.length === 0) mend = 'Add a field in that place, or set "fieldsMatch": "subset".';
  if (added.length === 0) mend = 'Put it back, or remove the field from the schema.';
  return `The file ${differences.join(' and ')}, which moves the columns after it. ${mend}`;
}
