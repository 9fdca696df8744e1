import { isObject } from '../base/json.ts';
import type { Field } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';
import { casterFor } from './cast.ts';
import { isDelimited } from './formats/index.ts';
import { isGeoJson } from './types/geo.ts';

type Shape = Omit<Field, 'name'>;

interface Candidate {
  shape: Shape;
  fits(cell: unknown): boolean;
  /** It is chosen only if some cell is like this. */
  proof?: RegExp;
}

const YEAR_LABEL = /(?:^|[^a-z])(?:year|yr|jahr|ann[ée]e|anno|año|ano)(?:$|[^a-z])|^年度?$/i;

function casts(shape: Shape): Candidate {
  const cast = casterFor({ name: '', ...shape });
  return { shape, fits: (cell) => cast(cell) !== undefined };
}

function spelled(shape: Shape, spelling: RegExp, proof?: RegExp): Candidate {
  return { shape, proof, fits: (cell) => typeof cell === 'string' && spelling.test(cell) };
}

const TEMPORAL = [
  casts({ type: 'date' }),
  casts({ type: 'datetime' }),
  casts({ type: 'datetime', format: '%Y-%m-%d %H:%M:%S' }),
  casts({ type: 'time' }),
  casts({ type: 'yearmonth' }),
];
const STRING: Candidate = { shape: { type: 'string' }, fits: (cell) => typeof cell === 'string' };

/** The narrowest first. A leading zero or plus sign marks a code, so `007` and `+44` stay text. */
const FROM_TEXT: Candidate[] = [
  spelled({ type: 'integer' }, /^-?(?:0|[1-9]\d*)$/),
  spelled({ type: 'number' }, /^-?(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/, /[.+-]/),
  // "1,234" alone might be a thousand.
  spelled({ type: 'number', decimalChar: ',' }, /^-?(?:0|[1-9]\d*)(?:,\d+)?$/, /,(?!\d{3}$)|^-?0,/),
  spelled({ type: 'boolean' }, /^(?:true|True|TRUE|false|False|FALSE)$/),
  ...TEMPORAL,
  casts({ type: 'date', format: '%Y/%m/%d' }),
  casts({ type: 'date', format: '%d.%m.%Y' }),
  // Only a day past the 12th shows which number is the month.
  { ...casts({ type: 'date', format: '%d/%m/%Y' }), proof: /^(?:1[3-9]|[23]\d)\// },
  { ...casts({ type: 'date', format: '%m/%d/%Y' }), proof: /\/(?:1[3-9]|[23]\d)\// },
  STRING,
];

/** In JSON a quoted number is text on purpose. */
const FROM_VALUES: Candidate[] = [
  { shape: { type: 'integer' }, fits: (cell) => typeof cell === 'bigint' || Number.isInteger(cell) },
  { shape: { type: 'number' }, fits: (cell) => typeof cell === 'bigint' || typeof cell === 'number' },
  { shape: { type: 'boolean' }, fits: (cell) => typeof cell === 'boolean' },
  { shape: { type: 'geojson' }, fits: isGeoJson },
  { shape: { type: 'object' }, fits: isObject },
  { shape: { type: 'array' }, fits: Array.isArray },
  ...TEMPORAL,
  STRING,
];

/** Finds the narrowest type that every cell of a column has. */
export class TypeGuess {
  readonly #name: string;
  #left: Candidate[];
  readonly #proven = new Set<Candidate>();
  #isEmpty = true;
  #allYears: boolean;

  constructor(name: string, plan: ReadPlan) {
    this.#name = name;
    this.#left = isDelimited(plan.format) ? FROM_TEXT : FROM_VALUES;
    // Where commas part the cells, a comma inside one is more likely a list.
    if ((plan.dialect.delimiter ?? ',') === ',') this.#left = this.#left.filter(({ shape }) => !shape.decimalChar);
    this.#allYears = YEAR_LABEL.test(name);
  }

  /** Takes a cell that is not missing. */
  see(cell: unknown): void {
    this.#isEmpty = false;
    this.#allYears &&= typeof cell !== 'object' && /^[12]\d{3}$/.test(String(cell));
    for (const candidate of this.#left) {
      if (!candidate.fits(cell)) this.#left = this.#left.filter((other) => other !== candidate);
      else if (candidate.proof && !this.#proven.has(candidate) && candidate.proof.test(cell as string))
        this.#proven.add(candidate);
    }
  }

  get field(): Field {
    const shape = this.#left.find((candidate) => !candidate.proof || this.#proven.has(candidate))?.shape ?? {
      type: 'any',
    };
    if (this.#isEmpty) return { name: this.#name, type: 'any' };
    return { name: this.#name, ...(this.#allYears && shape.type === 'integer' ? { type: 'year' } : shape) };
  }
}
