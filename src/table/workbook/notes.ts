import { counted } from '../../base/text.ts';
import type { Note } from '../formats/reader.ts';
import { cellName, columnLetters, type Merge } from './workbook.ts';

/** Counts something, and remembers where it first was. */
class Tally {
  count = 0;
  first = '';

  add(where: () => string): void {
    if (this.count++ === 0) this.first = where();
  }
}

/** Gathers what the owner should know about a sheet: one warning for each kind of thing. */
export class SheetNotes {
  readonly #sheet: string;
  readonly #unsolved = new Tally();
  readonly #errors = new Tally();
  readonly #outside = new Tally();
  readonly #merges = new Tally();
  readonly #hiddenRows = new Tally();
  readonly #hiddenColumns = new Tally();

  constructor(sheet: string) {
    this.#sheet = sheet;
  }

  unsolved(column: number, row: number): void {
    this.#unsolved.add(() => cellName(this.#sheet, column, row));
  }

  error(column: number, row: number, value: unknown): void {
    this.#errors.add(() => `${cellName(this.#sheet, column, row)} (${value})`);
  }

  outside(column: number, row: number): void {
    this.#outside.add(() => cellName(this.#sheet, column, row));
  }

  merge({ top, left, bottom, right }: Merge): void {
    this.#merges.add(() => `${cellName(this.#sheet, left, top)}:${columnLetters(right)}${bottom}`);
  }

  hiddenRow(row: number): void {
    this.#hiddenRows.add(() => cellName(this.#sheet, 0, row));
  }

  hiddenColumn(column: number): void {
    this.#hiddenColumns.add(() => cellName(this.#sheet, column, 1));
  }

  get notes(): Note[] {
    const note = (code: Note['code'], { count, first }: Tally, noun: string, rest: string): Note[] =>
      count === 0 ? [] : [{ code, message: `${first}: The sheet has ${counted(count, noun)}${rest}` }];
    const published = ' in the table. What is hidden is read and published too: delete it if it is not meant to be.';
    return [
      ...note(
        'not-checked',
        this.#unsolved,
        'formula',
        ' without a stored result, read as empty. Open the workbook in a spreadsheet, have it calculate everything again (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it.',
      ),
      ...note(
        'data-warning',
        this.#outside,
        'stray cell',
        ' away from the table, which was not read. Clear it, or move it.',
      ),
      ...note('data-warning', this.#errors, 'error cell', '. Mend the formula, or clear the cell.'),
      ...note(
        'data-warning',
        this.#merges,
        'merged range',
        ' among its data. A merged value is read in the first column of each row that it covers, so a sum counts it more than once. Unmerge, and fill in each cell.',
      ),
      ...note('data-warning', this.#hiddenRows, 'hidden row', published),
      ...note('data-warning', this.#hiddenColumns, 'hidden column', published),
    ];
  }
}
