import { compact, isObject } from '../../base/json.ts';
import type { Field } from '../../model/schema.ts';
import type { ReadPlan } from '../../model/table.ts';
import { detached } from '../cell-text.ts';
import { isDelimited, isWorkbook } from '../formats/index.ts';
import { standsForMissing } from '../missing.ts';
import { isTyped } from '../typed-cell.ts';
import { isGeoJson } from '../types/geo.ts';
import { DateGuess } from './dates.ts';
import type { Guess, Habits, Shape } from './guess.ts';
import { NumberGuess } from './numbers.ts';

const YEAR_LABEL = /(?:^|[^a-z])(?:year|yr|jahr|ann[ée]e|anno|año|ano)(?:$|[^a-z])|^年度?$/i;
const BOOLEAN = /^(?:true|True|TRUE|false|False|FALSE)$/;
const MOST_MISSING_WORDS = 8;

/** What a cell is before anything is read into it. */
type Kind =
  | 'text'
  | 'number'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'time'
  | 'duration'
  | 'geojson'
  | 'object'
  | 'array'
  | 'bytes'
  | 'code';

/** The type of a column whose typed cells are all of these kinds, the narrowest first. */
const TYPES: [Kind[], Shape][] = [
  [['boolean'], { type: 'boolean' }],
  [['date'], { type: 'date' }],
  [['date', 'datetime'], { type: 'datetime' }],
  [['time'], { type: 'time' }],
  [['time', 'duration'], { type: 'duration' }],
  [['geojson'], { type: 'geojson' }],
  [['geojson', 'object'], { type: 'object' }],
  [['array'], { type: 'array' }],
];

export function mayBeYear(label: string): boolean {
  return YEAR_LABEL.test(label);
}

/** Finds the narrowest type that every cell of a column has. */
export class ColumnGuess {
  readonly numbers: NumberGuess;
  readonly dates = new DateGuess();
  readonly #label: string;
  readonly #source: 'text' | 'sheet' | 'values';
  readonly #kinds = new Set<Kind>();
  /** They mean "missing" only if the rest of the column is no text: "NA" is Namibia among country codes. */
  readonly #missingWords = new Set<string>();
  #areBooleans = true;
  /** As text, such a cell would lose the digits that its format hides. */
  #hasFormatted = false;
  #areYears: boolean;

  constructor(label: string, { format }: ReadPlan) {
    this.#label = label;
    this.numbers = new NumberGuess(label);
    this.#areYears = mayBeYear(label);
    this.#source = isWorkbook(format) ? 'sheet' : 'values';
    if (isDelimited(format)) this.#source = 'text';
  }

  /** No further cell can change the guess. */
  get isSettled(): boolean {
    return this.#source === 'text' && this.#isProse;
  }

  get #isProse(): boolean {
    return !this.numbers.fits && !this.dates.fits && !this.#areBooleans;
  }

  /** Takes a cell that is not missing. */
  see(cell: unknown): void {
    if (typeof cell === 'string') {
      this.#seeText(cell);
      return;
    }
    const kind = kindOf(cell);
    this.#kinds.add(kind);
    if (kind !== 'number') return;
    this.#hasFormatted ||= isTyped(cell) && cell.form === 'formatted';
    const value = isTyped(cell) ? Number(cell.textIn()) : cell;
    this.numbers.seeNumber(typeof value === 'bigint' || Number.isInteger(value));
    this.#areYears &&= typeof value === 'number' && value >= 1000 && value < 3000;
  }

  #seeText(text: string): void {
    if (this.#isProse) return;
    const hasRoom = this.#missingWords.size < MOST_MISSING_WORDS;
    if (standsForMissing(text) && (hasRoom || this.#missingWords.has(text))) {
      this.#missingWords.add(detached(text));
      return;
    }
    this.#kinds.add('text');
    this.#areBooleans &&= BOOLEAN.test(text);
    this.#areYears &&= /^[12]\d{3}$/.test(text);
    if (this.numbers.fits) this.numbers.see(text);
    if (this.dates.fits) this.dates.see(text);
  }

  /** `missing` are the missing values that the schema declares for all fields. */
  field(habits: Habits, missing: Field['missingValues']): { field: Field; doubt?: string } {
    const { shape = this.#fallback(), doubt } = this.#guess(habits);
    const words = shape.type === 'string' || shape.type === 'any' ? [] : [...this.#missingWords];
    const missingValues = [...(missing ?? [{ value: '' }]), ...words.map((value) => ({ value }))];
    const isYear = this.#areYears && shape.type === 'integer';
    const field = { name: this.#label, ...(isYear ? { type: 'year' as const } : shape) };
    return { field: compact({ ...field, missingValues: words.length > 0 ? missingValues : undefined }), doubt };
  }

  #guess(habits: Habits): Guess {
    const hasText = this.#kinds.has('text');
    const typed = [...this.#kinds].filter((kind) => kind !== 'text');
    if (this.#kinds.size === 0) return {};
    if (typed.every((kind) => kind === 'number') && this.numbers.fits && this.#mayTextBeNumbers(typed.length > 0)) {
      const guess = this.numbers.guess(habits);
      if (guess.shape ?? guess.doubt) return guess;
    }
    const shape = TYPES.find(([kinds]) => typed.every((kind) => kinds.includes(kind)))?.[1];
    if (!hasText) return { shape };
    if (shape?.type === 'boolean' && this.#areBooleans && this.#source !== 'values') return { shape };
    const spelled = this.dates.guess(habits);
    // A sheet may have some dates typed in as text among its real ones.
    return typed.length === 0 || (shape && shape.type === spelled.shape?.type) ? spelled : {};
  }

  /** In JSON a quoted number is text on purpose, and so in a sheet is a whole column of digits. */
  #mayTextBeNumbers(hasNumbers: boolean): boolean {
    if (!this.#kinds.has('text') || this.#source === 'text') return true;
    return this.#source === 'sheet' && (hasNumbers || this.numbers.isSpelled);
  }

  #fallback(): Shape {
    const kinds = [...this.#kinds];
    if (kinds.length === 0 && this.#missingWords.size === 0) return { type: 'any' };
    if (this.#hasFormatted) return { type: 'any' };
    if (this.#kinds.has('bytes')) return { type: 'string', format: 'binary' };
    return {
      type: this.#source === 'values' && kinds.some((kind) => kind !== 'text' && kind !== 'code') ? 'any' : 'string',
    };
  }
}

function kindOf(cell: unknown): Kind {
  if (typeof cell === 'number' || typeof cell === 'bigint') return 'number';
  if (typeof cell === 'boolean') return 'boolean';
  if (!isTyped(cell)) {
    if (isGeoJson(cell)) return 'geojson';
    return isObject(cell) ? 'object' : 'array';
  }
  switch (cell.form) {
    case 'formatted':
      return cell.format.isCode ? 'code' : 'number';
    case 'binary':
      return cell.readable === undefined ? 'bytes' : 'code';
    case 'boolean':
      return 'boolean';
    case 'stray':
      return 'code';
    default:
      return cell.kind;
  }
}
