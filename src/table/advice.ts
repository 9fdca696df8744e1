import { once } from '../base/concurrency.ts';
import { quote } from '../base/text.ts';
import type { Field } from '../model/schema.ts';
import type { ReadPlan } from '../model/table.ts';
import { type CellReader, cellReader } from './cast.ts';
import { castCause, type Mend, mendsFor } from './causes.ts';
import { cellText, detached } from './cell-text.ts';
import { keyOf } from './keys.ts';

/** So many of a column's bad cells may each propose mends. */
const MOST_PROPOSERS = 120;

interface Trial {
  mend: Mend;
  read: CellReader;
  /** The bad cells that it reads. */
  mended: number;
  /** It fails or changes a cell that is right as it is. */
  doesHarm: boolean;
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
    if (this.#proposers++ >= MOST_PROPOSERS) return;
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
    for (const trial of this.#trials.values()) {
      const other = trial.doesHarm ? undefined : trial.read(cell);
      if (value !== undefined)
        trial.doesHarm = other === undefined || other === null || !Object.is(keyOf(other), keyOf(value));
      else if (other !== undefined) trial.mended++;
    }
  }

  /** The likely cause of a failed cast, and its mend. */
  advise(cell: unknown): string {
    const fitting = [...this.#trials.values()].filter(({ read }) => read(cell) !== undefined);
    const harmless = fitting.filter(({ doesHarm }) => !doesHarm);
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
      return `It seems to have ${choices.join(' or ')}.${reach}`;
    }
    if (fitting.length > 0 && this.#example !== undefined)
      return `It is spelled unlike the cells that are right, such as ${quote(this.#example)}. Write ${quote(cellText(cell))} as they are written.`;
    return castCause(cell, this.#field);
  }
}

function settingsText(settings: Partial<Field>): string {
  return Object.entries(settings)
    .map(([name, value]) => `"${name}": ${JSON.stringify(value)}`)
    .join(', ');
}
