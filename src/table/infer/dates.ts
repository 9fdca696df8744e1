import { quote } from '../../base/text.ts';
import { casterFor } from '../cast.ts';
import { detached } from '../cell-text.ts';
import { orderOf, patternsThatRead } from '../types/temporal.ts';
import type { Caster } from '../value.ts';
import type { Guess, Habits, Shape } from './guess.ts';

const DAYS = [
  ...['%Y-%m-%d', '%Y/%m/%d', '%Y.%m.%d', '%d.%m.%Y', '%d. %m. %Y', '%Y. %m. %d.', '%d.%m.%Y.', '%Y年%m月%d日'],
  ...['%d/%m/%Y', '%m/%d/%Y', '%d-%m-%Y', '%m-%d-%Y', '%d.%m.%y', '%d/%m/%y', '%m/%d/%y'],
  ...['%d %b %Y', '%d %B %Y', '%d-%b-%Y', '%d-%b-%y', '%b %d, %Y', '%B %d, %Y'],
];
const CLOCKS = ['%H:%M:%S', '%H:%M', '%H:%M:%S.%f', '%I:%M %p', '%I:%M:%S %p'];
const ZONED = ['%H:%M:%S%z', '%H:%M:%S.%f%z', '%H:%M:%S %z', '%H:%M%z'];
const MOMENTS = [
  ...DAYS.flatMap((day) => CLOCKS.flatMap((clock) => [`${day} ${clock}`, `${day}, ${clock}`])),
  ...ZONED.map((clock) => `%Y-%m-%d ${clock}`),
  '%Y-%m-%dT%H:%M',
  '%Y-%m-%dT%H:%M%z',
];

/** The standard's own spellings first. */
const STANDARD: Shape[] = [{ type: 'date' }, { type: 'datetime' }, { type: 'time' }, { type: 'yearmonth' }];
const LOCAL: Shape[] = [
  ...DAYS.map((format): Shape => ({ type: 'date', format })),
  ...MOMENTS.map((format): Shape => ({ type: 'datetime', format })),
  ...CLOCKS.slice(1).map((format): Shape => ({ type: 'time', format })),
];

interface Candidate {
  shape: Shape;
  cast: Caster;
}

const candidateFor = (shape: Shape): Candidate => ({ shape, cast: casterFor({ name: '', ...shape }) });
let all: Candidate[] | undefined;

/** Finds the one spelling of a date or time that all of a column's text has. */
export class DateGuess {
  #left: Candidate[] | undefined;
  #first = '';
  /** 2:10 may be a score or a ratio, and 1.2.10 a version. */
  #isPadded = true;

  get fits(): boolean {
    return this.#left?.length !== 0;
  }

  /** The order of day and month that this column proves, if it proves one. */
  get order(): 'day' | 'month' | undefined {
    const [only, other] = this.#left ?? [];
    return other ? undefined : orderOf(only?.shape.format ?? '');
  }

  see(text: string): void {
    this.#isPadded &&= /^\d\d\D\d\d/.test(text);
    if (this.#left) {
      if (!this.#left.every(({ cast }) => cast(text) !== undefined))
        this.#left = this.#left.filter(({ cast }) => cast(text) !== undefined);
      return;
    }
    this.#first = detached(text);
    this.#left = [];
    if (text.length > 50 || !/\d[-/.:年].*\d[-/.:月]|\d:\d\d|^\d{4}-\d\d$|\d,? \d{4}|[a-z][ -]\d\d/i.test(text)) return;
    all ??= [...STANDARD, ...LOCAL].map(candidateFor);
    this.#left = all.filter(({ cast }) => cast(text) !== undefined);
  }

  guess({ dateOrders }: Habits): Guess {
    const shapes = (this.#left ?? []).map(({ shape }) => shape);
    const ordered = shapes.filter(({ format = '' }) => orderOf(format));
    const isOpen = ordered.length > 1;
    const [shape] = isOpen ? ordered.filter(({ format = '' }) => dateOrders.has(orderOf(format) ?? 'day')) : shapes;
    const declare = (choices: Shape[]): string =>
      `Declare "type": "${choices[0]?.type}" with "format": ${choices.map(({ format }) => quote(format)).join(' or ')}.`;
    if (isOpen && dateOrders.size !== 1)
      return {
        doubt: `In ${quote(this.#first)} the day or the month may come first, and no cell shows which. ${declare(ordered)}`,
      };
    if (!shape || ((shape.format === '%H:%M' || shape.format === '%d.%m.%y') && !this.#isPadded)) return {};
    if (!shape.format?.includes('%y')) return { shape };
    return {
      doubt: `${quote(this.#first)} looks like a date, but its year has no century. Write four digits. Or, if all are from 1969 to 2068: ${declare([shape])}`,
    };
  }
}

/** Finds out which comes first, day or month, in a column whose format is `any`. */
export class OrderGuess {
  readonly orders = new Set<'day' | 'month'>();
  /** The first cell that is two different days. */
  ambiguous: string | undefined;

  see(text: string): void {
    const [, first = 0, second = 0] = /^\s*(\d\d?)[/-](\d\d?)[/-]/.exec(text)?.map(Number) ?? [];
    if (first === second) return;
    if (first <= 12 && second <= 12) this.ambiguous ??= detached(text);
    const order = first > 12 ? 'day' : 'month';
    if (Math.max(first, second) > 12 && !this.orders.has(order) && patternsThatRead(text.trim(), 'date').length > 0)
      this.orders.add(order);
  }
}
