import { fold, quote } from '../base/text.ts';
import type { Field } from '../model/schema.ts';
import { casterFor, FALSE_VALUES, TRUE_VALUES } from './cast.ts';
import { patternsThatRead } from './types/temporal.ts';

const STANDS_FOR_MISSING =
  /^(?:n\/?a|n\.a\.|nan|null|none|nil|missing|unknown|#[a-z/0]+[!?]?|\\N|[-–—?.:*x]{1,3}|\s*)$/i;

/** Ways of writing numbers, and the line of the field that reads each. */
const NOTATIONS: [cause: string, settings: Partial<Field>][] = [
  ['a decimal comma', { decimalChar: ',' }],
  ['a thousands separator', { groupChar: ',' }],
  ['a decimal comma and a thousands separator', { decimalChar: ',', groupChar: '.' }],
  ...[' ', '\u00a0', '\u202f', "'", '’', '.'].flatMap((groupChar): [string, Partial<Field>][] => [
    ['a thousands separator', { groupChar }],
    ['a decimal comma and a thousands separator', { decimalChar: ',', groupChar }],
  ]),
];

/** The likely cause of a failed cast, and its mend. */
export function castCause(cell: unknown, field: Field): string {
  const general = 'Correct the cell, or change the type of the field.';
  if (typeof cell !== 'string' || cell.length > 200) return general;
  const castsAs = (change: Partial<Field>, text = cell): boolean =>
    casterFor({ ...field, ...change })(text) !== undefined;
  if (STANDS_FOR_MISSING.test(cell)) return `If it stands for a missing value, add ${quote(cell)} to "missingValues".`;
  if (cell !== cell.trim() && castsAs({}, cell.trim()))
    return 'It has spaces around it: remove them, or set "skipInitialSpace": true in the dialect if they follow the delimiter.';
  if (/^(?:'|=")/.test(cell) && castsAs({}, cell.replace(/^'|^="|"$/g, '')))
    return 'A spreadsheet has marked it as text: remove the mark.';
  switch (field.type) {
    case 'number':
    case 'integer':
      return numberCause(cell, field, castsAs) ?? general;
    case 'date':
    case 'time':
    case 'datetime': {
      const patterns = patternsThatRead(cell, field.type);
      if (patterns.length > 0)
        return `It is another ${field.type} spelling: set "format" to ${patterns.map(quote).join(' or ')} on the field, if all cells are so.`;
      if (/^\d{5}(?:\.\d+)?$/.test(cell))
        return "It looks like a spreadsheet's serial date: format the column as a date and export it again.";
      return `Check that it is a real ${field.type} in the format ${quote(field.format ?? { date: '%Y-%m-%d', time: '%H:%M:%S', datetime: '%Y-%m-%dT%H:%M:%S' }[field.type])}, or set "format" to the pattern that the cells use.`;
    }
    case 'boolean':
      return `The field takes ${[...(field.trueValues ?? TRUE_VALUES), ...(field.falseValues ?? FALSE_VALUES)].join(', ')}. List other spellings in "trueValues" and "falseValues".`;
    case 'array':
    case 'object':
      return field.item || field.properties
        ? 'The cell must be strict JSON, and each value in it of its declared type.'
        : 'The cell must be strict JSON, with double quotes.';
    default:
      return general;
  }
}

function numberCause(
  cell: string,
  field: Field,
  castsAs: (change: Partial<Field>, text?: string) => boolean,
): string | undefined {
  if (/^[−–(]/.test(cell) && castsAs({}, cell.replace(/^[−–(]/, '-').replace(/\)$/, '')))
    return 'It marks a negative number with a dash or brackets: use a plain minus sign, "-".';
  const isGrouped = (mark = ''): boolean =>
    !mark ||
    (cell
      .split(mark)
      .slice(1)
      .every((group) => /^\d{3}(?:\D|$)|^\d\d$/.test(group)) &&
      /\d{3}(?:\D\d*)?$/.test(cell));
  const fitting = NOTATIONS.filter(
    ([, settings]) => cell.includes(settings.groupChar ?? ',') && isGrouped(settings.groupChar) && castsAs(settings),
  ).filter(([, { decimalChar }]) => !decimalChar || (field.type === 'number' && cell.includes(decimalChar)));
  if (fitting.length > 0) {
    return `It seems to have ${fitting.map(([cause, settings]) => `${cause} (set ${JSON.stringify(settings).slice(1, -1).replaceAll('":', '": ')} on the field)`).join(' or ')}.`;
  }
  if (field.type === 'integer' && castsAs({ type: 'number' }))
    return 'It has a decimal point or an exponent: make the type "number", or write whole numbers.';
  return castsAs({ bareNumber: false })
    ? 'It has text around the number, such as a unit or a currency sign: remove that, or set "bareNumber": false on the field.'
    : undefined;
}

/** A label with case, accents, spaces and punctuation left out. */
export function looseLabel(label: string): string {
  return fold(label).replace(/[^\p{L}\p{N}]/gu, '');
}

/** The likely cause of a label that is not `name`, and its mend. */
export function labelCause(label: string, name: string, names: string[], labels: string[]): string {
  if (label.trim() === name.trim()) return 'They differ only in spaces around the name: remove those.';
  if (label.toLowerCase() === name.toLowerCase()) return 'They differ only in letter case: make them the same.';
  if (label.normalize() === name.normalize())
    return 'They differ only in how accents are encoded (Unicode normalisation): type the label again.';
  if (label !== '' && looseLabel(label) === looseLabel(name))
    return 'They differ only in case, spaces, accents or punctuation: make them the same.';
  if (names.includes(label) && !labels.includes(name))
    return `No column is labelled ${quote(name)}: add it, or remove the field from the schema.`;
  if (labels.includes(name) && !names.includes(label))
    return 'The schema has no field for this column: add one, or remove the column.';
  if (names.includes(label) && labels.length !== names.length)
    return `The header has ${labels.length} columns and the schema ${names.length} fields, so they are out of step from the first that differs.`;
  if (names.includes(label))
    return 'The columns are in another order than the fields: reorder one of them, or set "fieldsMatch": "equal".';
  if (/^[\d.,:/-]+$/.test(label))
    return 'It looks like data: if the file has no header, set "header": false in the dialect.';
  return 'Rename the column or the field.';
}
