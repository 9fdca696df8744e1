import { once } from '../base/concurrency.ts';
import { quote, quoteAll } from '../base/text.ts';
import type { Field } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';
import { cellReader } from './cast.ts';
import { castCause, type Mend, mendsFor } from './causes.ts';
import { cellText, detached } from './cell-text.ts';
import { keyOf } from './keys.ts';
import { standsForMissing } from './missing.ts';
import type { CellReader } from './value.ts';

/** So many of a column's bad cells may each propose mends. */
const MOST_PROPOSERS = 120;
const MOST_MISSING_WORDS = 10;

interface Trial {
  mend: Mend;
  read: CellReader;
  /** The bad cells that it reads. */
  mended: number;
  /** It fails a cell that is right as it is, or makes numbers of different kinds look alike. */
  doesHarm: boolean;
  /** A cell that passes as it is, but whose mark the mend takes for a thousands separator; and what it then is. */
  changed?: string;
}

/** Advises on a column's bad cells. A change of the field is advised only after it has been tried on the whole column. */
export class Adviser {
  readonly #field: Field;
  readonly #plan: ReadPlan;
  readonly #read: CellReader;
  readonly #trials = new Map<string, Trial>();
  #proposers = 0;
  #bad = 0;
  /** A cell that is right. */
  #example: string | undefined;
  /** What stands around the digits of the bad cells, signs aside. */
  readonly #units = new Set<string>();
  #hasTypedNumbers = false;
  /** Some bad cell has a comma, which shows that a point elsewhere is no decimal mark. */
  #hasCommas = false;
  readonly #missingWords = new Set<string>();

  constructor(field: Field, plan: ReadPlan) {
    this.#field = field;
    this.#plan = plan;
    this.#read = cellReader(field, plan);
  }

  /** Some mend is still worth trying on more cells. */
  get isTrying(): boolean {
    return this.#trials.values().some(({ doesHarm }) => !doesHarm);
  }

  /** Takes a cell that failed its cast. */
  propose(cell: unknown): void {
    if (typeof cell === 'string' && this.#missingWords.size < MOST_MISSING_WORDS && standsForMissing(cell))
      this.#missingWords.add(detached(cell));
    if (this.#proposers++ >= MOST_PROPOSERS) return;
    this.#hasCommas ||= typeof cell === 'string' && cell.includes(',');
    for (const mend of mendsFor(cell, this.#field)) {
      const read = cellReader({ ...this.#field, ...mend.settings }, this.#plan);
      if (read(cell) !== undefined)
        once(this.#trials, JSON.stringify(mend.settings), () => ({ mend, read, mended: 0, doesHarm: false }));
    }
  }

  /** Tries the proposed mends on a cell of the column, good or bad. */
  try(cell: unknown): void {
    const value = this.#read(cell);
    if (value === null) return;
    if (value === undefined) this.#bad++;
    else if (typeof cell === 'string') this.#example ??= detached(cell);
    else this.#hasTypedNumbers = true;
    for (const trial of this.#trials.values()) {
      const other = trial.doesHarm ? undefined : trial.read(cell);
      if (value === undefined) {
        if (other === undefined) continue;
        trial.mended++;
        if (trial.mend.settings.bareNumber === false && this.#units.size < 5) this.#units.add(unitOf(cellText(cell)));
      } else if (other === undefined || other === null) trial.doesHarm = true;
      else if (!Object.is(keyOf(other), keyOf(value))) {
        trial.doesHarm = trial.mend.settings.decimalChar !== ',' || !this.#hasCommas;
        trial.changed ??= `${quote(cell)} as ${other}`;
      }
    }
  }

  /** Why the text around the numbers cannot just be dropped, if it cannot. */
  get #unitFault(): string | undefined {
    const units = [...this.#units].filter(Boolean);
    if (units.length > 1)
      return `The numbers of the column have different text around them (${quoteAll(units)}). Bring them to one unit, and remove that text.`;
    const isMixed = this.#hasTypedNumbers && /[%‰]/.test(units[0] ?? '');
    return isMixed
      ? 'It is text, among percentages that the sheet stores as fractions. Type it again as a number.'
      : undefined;
  }

  /** The likely cause of a failed cast, and its mend. */
  advise(cell: unknown): string {
    const fitting = [...this.#trials.values()].filter(({ read }) => read(cell) !== undefined);
    const unitFault = fitting.some(({ mend }) => mend.settings.bareNumber === false) && this.#unitFault;
    if (unitFault) return unitFault;
    const possible = fitting.filter(({ doesHarm }) => !doesHarm);
    const harmless = possible.some(({ changed }) => !changed) ? possible.filter(({ changed }) => !changed) : possible;
    const most = Math.max(...harmless.map(({ mended }) => mended));
    // Of mends that do the same, one that changes less is enough.
    const tied = harmless.filter(({ mended }) => mended === most);
    const fewest = Math.min(...tied.map(({ mend }) => Object.keys(mend.settings).length));
    const best = tied.filter(({ mend }) => Object.keys(mend.settings).length === fewest);
    const [first] = best;
    if (first) {
      const choices = [...Map.groupBy(best, ({ mend }) => mend.cause)].map(
        ([cause, same]) =>
          `${cause} (set ${same.map(({ mend }) => settingsText(mend.settings)).join(' or ')} on the field)`,
      );
      const reach = most < this.#bad ? ` That reads ${most} of the column's ${this.#bad} bad cells.` : '';
      const change = first.changed ? ` That also reads ${first.changed}.` : '';
      return `It seems to have ${choices.join(' or ')}.${reach}${change}`;
    }
    if (fitting.length > 0 && this.#example !== undefined)
      return `It is spelled unlike the cells that are right, such as ${quote(this.#example)}. Write ${quote(cellText(cell))} as they are written.`;
    return castCause(cell, this.#field, [...this.#missingWords]);
  }
}

function unitOf(text: string): string {
  return detached(text.replace(/[\d.,'\s()+−–—-]+/g, ''));
}

function settingsText(settings: Partial<Field>): string {
  return Object.entries(settings)
    .map(([name, value]) => `"${name}": ${JSON.stringify(value)}`)
    .join(', ');
}
