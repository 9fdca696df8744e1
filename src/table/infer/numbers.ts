import { compact } from '../../base/json.ts';
import { quote } from '../../base/text.ts';
import { detached } from '../cell-text.ts';
import { splitDecoration } from '../types/numbers.ts';
import type { Guess, Habits, Shape } from './guess.ts';

const PLAIN_INTEGER = /^-?(?:0|[1-9]\d*)$/;
/** Other currency codes, such as ALL and TOP, are words too. */
const CODES = 'EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BGN|RUB|UAH|TRY|BRL|MXN|INR|ZAR|KRW';
const MONEY = `[A-Z]{0,2}\\p{Sc}|${CODES}|zł|Kč|Ft|lei|kr\\.?|Fr\\.|TL|руб\\.?|Euro`;
const LEAD = new RegExp(`^\\s*([-+−–(]?)\\s*(${MONEY}|%)?\\s*([-+−–(]?)\\s*$`, 'u');
const TAIL = new RegExp(`^(?:[.,][-–]{1,2})?([-−)]?)\\s*(${MONEY}|%|‰)?\\s*([-)]?)\\s*$`, 'u');
/** Digits in groups under such a label name something, and count nothing. */
const CODE_LABEL =
  /(?:^|[^a-z])(?:id|ip|code|zip|plz|siren|siret|cpf|dni|isbn|fax|tel|version|nr|no)(?:$|[^a-z])|phone|telefon/i;
const DEGREES_LABEL =
  /(?:^|[^a-z])(?:lat|lon|lng|long|latitude?|longitude?|breitengrad|l(?:ä|ae)ngengrad)(?:$|[^a-z])/i;
const SPACES = /[\u00a0\u202f\u2009\u2007]/g;

/** One way to read a column's digits, and what it has met so far. A leading zero marks a code, so `007` fits neither. */
class Notation {
  fits = true;
  hasFraction = false;
  groupChar: string | undefined;
  readonly decimalChar: '.' | ',';
  readonly #spelling: RegExp;

  constructor(decimalChar: '.' | ',') {
    this.decimalChar = decimalChar;
    const grouped =
      decimalChar === '.'
        ? "[1-9]\\d{0,2}([, '])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(,)(?:\\d\\d,)+\\d{3}"
        : "[1-9]\\d{0,2}([. '])\\d{3}(?:\\1\\d{3})*()";
    this.#spelling = new RegExp(`^(?:0|[1-9]\\d*|${grouped})?(\\${decimalChar}\\d+)?([eE][+-]?\\d+)?$`);
  }

  see(digits: string): void {
    const [whole, thousands, lakhs, fraction, exponent] = (this.fits && this.#spelling.exec(digits)) || [];
    const groupChar = thousands || lakhs || undefined;
    this.groupChar ??= groupChar;
    this.fits = whole !== undefined && (groupChar === undefined || groupChar === this.groupChar);
    this.hasFraction ||= fraction !== undefined || exponent !== undefined;
  }
}

/** Finds out whether a column's cells are numbers, and how they are written. */
export class NumberGuess {
  /** Some text cell is more than bare digits. */
  isSpelled = false;
  readonly #label: string;
  readonly #point = new Notation('.');
  readonly #comma = new Notation(',');
  #fits = true;
  /** The first cell with a point or a comma. */
  #marked: string | undefined;
  #unit: string | undefined;
  /** The number of cells that are so. */
  readonly #counts = { all: 0, small: 0, unitless: 0, plus: 0, minus: 0, brackets: 0, dressed: 0, codeLike: 0 };
  #hasTypedFraction = false;
  #hasTyped = false;

  constructor(label: string) {
    this.#label = label;
  }

  get fits(): boolean {
    return this.#fits && (this.#point.fits || this.#comma.fits);
  }

  /** A cell such as 5.602, if every mark in the column may as well part thousands. */
  get ambiguous(): string | undefined {
    return this.#fits && this.#point.fits && this.#comma.fits && !DEGREES_LABEL.test(this.#label)
      ? this.#marked
      : undefined;
  }

  /** The decimal mark that this column proves, if it proves one. */
  get decimalMark(): '.' | ',' | undefined {
    if (!this.fits || this.#marked === undefined || this.#point.fits === this.#comma.fits) return undefined;
    const notation = this.#point.fits ? this.#point : this.#comma;
    return this.#isCode(notation) ? undefined : notation.decimalChar;
  }

  seeNumber(isWhole: boolean): void {
    this.#counts.all++;
    this.#hasTyped = true;
    this.#hasTypedFraction ||= !isWhole;
  }

  see(text: string): void {
    const counts = this.#counts;
    counts.all++;
    if (PLAIN_INTEGER.test(text)) {
      if (text.length <= 3) counts.small++;
      if (text !== '0') counts.unitless++;
      if (text[0] === '-') counts.minus++;
      return;
    }
    // As pandas and R write it.
    if (/^-?inf$/i.test(text) && counts.all > 1) {
      this.#hasTypedFraction = true;
      return;
    }
    this.isSpelled = true;
    const [lead, written, tail] = (text.length <= 60 && splitDecoration(text, '.')) || [];
    if (lead === undefined || written === undefined || tail === undefined) {
      this.#fits = false;
      return;
    }
    const isPlain = /^[-+]?$/.test(lead) && tail === '';
    const digits = isPlain && !/[^\d.,]/.test(written) ? written : written.replace(SPACES, ' ').replace(/[’ʼ]/g, "'");
    const hasMark = digits.includes('.') || digits.includes(',');
    if (hasMark) this.#marked ??= detached(text);
    if (lead.includes('+')) counts.plus++;
    if (/[-−–]/.test(lead)) counts.minus++;
    if (isPlain) counts.unitless++;
    else this.#fits &&= this.#seeDressing(lead, tail, hasMark);
    // A product code, a telephone number, an IP address.
    if (isPlain && /^\d+[eE]\d+$|^\d{3}(?: \d{3}){2,}$|^[12]\d\d(?:\.[0-2]\d\d){3}$/.test(digits)) counts.codeLike++;
    this.#point.see(digits);
    this.#comma.see(digits);
  }

  /** Takes what stands around the digits. False unless that is a sign and the column's one unit. */
  #seeDressing(lead: string, tail: string, hasMark: boolean): boolean {
    const [, outerSign, unitBefore, innerSign] = LEAD.exec(lead) ?? [];
    const [, innerEnd, unitAfter, outerEnd] = TAIL.exec(tail) ?? [];
    if (outerSign === undefined || innerEnd === undefined || (unitBefore && unitAfter)) return false;
    const unit = unitBefore ?? unitAfter;
    const signs = outerSign + innerSign + innerEnd + outerEnd;
    this.#counts.dressed++;
    if (unit === undefined) this.#counts.unitless++;
    if (signs === '()') this.#counts.brackets++;
    this.#unit ??= unit;
    if (unit !== undefined && unit !== this.#unit) return false;
    // "(3)" alone may be a footnote, and "2020-" an open range.
    if (signs === '()' || innerEnd + outerEnd !== '') return /^(?:\(\)|[-−])$/.test(signs) && (hasMark || !!unit);
    return signs.length <= 1 && signs !== '(';
  }

  #isCode({ groupChar, hasFraction }: Notation): boolean {
    const { all, plus, minus, codeLike } = this.#counts;
    if (this.#unit !== undefined) return false;
    if (codeLike > 0 && (codeLike === all || (this.#marked === undefined && groupChar === undefined))) return true;
    if (hasFraction) return false;
    return (plus > 0 && minus === 0) || (groupChar !== undefined && CODE_LABEL.test(this.#label));
  }

  #shapeOf({ decimalChar, groupChar, hasFraction }: Notation): Shape {
    return compact({
      type: hasFraction || this.#hasTypedFraction ? 'number' : 'integer',
      decimalChar: hasFraction && decimalChar === ',' ? ',' : undefined,
      groupChar,
      bareNumber: this.#counts.dressed > 0 ? false : undefined,
      unit: this.#unit === undefined ? undefined : { text: this.#unit },
    });
  }

  guess(habits: Habits): Guess {
    if (!this.fits) return {};
    const isOpen = this.#point.fits && this.#comma.fits && this.#marked !== undefined;
    const { notation, doubt } = isOpen ? this.#choose(habits) : this.#only(habits);
    if (!notation) return { doubt };
    if (this.#hasTyped && /[%‰]/.test(this.#unit ?? ''))
      return {
        doubt:
          'Some of its percentages are numbers, which a sheet stores as fractions, and some are text. Type those again as numbers.',
      };
    // Next to "5%", a bare 0.4 might be 40% or 0.4%.
    if (this.#isCode(notation) || (/[%‰]/.test(this.#unit ?? '') && this.#counts.unitless > 0)) return {};
    if (this.#counts.brackets === 0 || this.#unit !== undefined) return { shape: this.#shapeOf(notation), doubt };
    // Accountants write a loss in brackets; statistical offices that use a decimal comma, an uncertain figure.
    const brackets = 'A number in brackets may be negative, or merely uncertain.';
    if (notation.decimalChar === ',') return { doubt: `${brackets} If negative, give it a minus sign.` };
    return { shape: this.#shapeOf(notation), doubt: `${brackets} It was read as negative.` };
  }

  #only({ delimiter, decimalMarks }: Habits): { notation?: Notation; doubt?: string } {
    if (this.#point.fits) return { notation: this.#point };
    const mayBeList = delimiter === ',' && this.#comma.groupChar === undefined && this.#unit === undefined;
    if (!mayBeList) return { notation: this.#comma };
    const doubt = `${quote(this.#marked)} may be a number with a decimal comma, or a list of two.`;
    if (decimalMarks.has('.')) return { doubt: `${doubt} If a number, declare "decimalChar": ",".` };
    return { notation: this.#comma, doubt: `${doubt} It was read as a number.` };
  }

  /** Every mark has three digits after it, as in 5.602. The rest of the file may still show which it is. */
  #choose({ decimalMarks, delimiter }: Habits): { notation?: Notation; doubt?: string } {
    const marked = this.#marked ?? '';
    const mark = marked.includes('.') ? '.' : ',';
    if (DEGREES_LABEL.test(this.#label)) return { notation: mark === '.' ? this.#point : this.#comma };
    const settle = `Declare "decimalChar": "${mark}" or "groupChar": "${mark}" to settle it.`;
    if (decimalMarks.size === 1) {
      const notation = decimalMarks.has('.') ? this.#point : this.#comma;
      // Dollars and pounds, and files with commas between their cells, mostly have a decimal point.
      const isAgainstSigns = notation === this.#comma && (delimiter === ',' || /[$£]|USD|GBP/.test(this.#unit ?? ''));
      const isAgainstLabel = notation.decimalChar !== mark && /^(?:breite|l(?:ä|ae)nge|x|y|ph)$/i.test(this.#label);
      const reading = notation.decimalChar === mark ? 'decimals' : 'thousands';
      const doubt = `In ${quote(marked)}, the "${mark}" may mark decimals or thousands. It was read as ${reading}, as in the other columns. ${settle}`;
      return { notation, doubt: isAgainstSigns || isAgainstLabel ? doubt : undefined };
    }
    const doubt = `In ${quote(marked)}, the "${mark}" may mark decimals or thousands, and the rest of the file does not show which.`;
    // Where commas part the cells, the point is the decimal mark. Elsewhere the standard's spelling is merely likely.
    const isPointLikely = delimiter === ',' || (delimiter !== ';' && mark === '.' && decimalMarks.size === 0);
    if (!isPointLikely) return { doubt: `${doubt} ${settle}` };
    const isSure =
      delimiter === ',' &&
      mark === '.' &&
      this.#counts.small === 0 &&
      decimalMarks.size === 0 &&
      !/€|EUR/.test(this.#unit ?? '');
    const reading = mark === '.' ? 'decimals' : 'thousands';
    return { notation: this.#point, doubt: isSure ? undefined : `${doubt} It was read as ${reading}. ${settle}` };
  }
}
