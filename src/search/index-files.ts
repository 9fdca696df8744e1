import { compareText } from '../base/text.ts';
import { asScript } from '../output/as-script.ts';
import type { Output } from '../output/output.ts';
import { type Bounds, SEARCH_FOLDER } from './layout.ts';

const FILE_CHARACTERS = 24_000;

/** A row of a sorted list: its key, and all of it as JSON. */
export type KeyedRow = [key: string, json: string];

/** Writes the JSON files that the search page reads. */
export class IndexFiles {
  readonly #output: Output;
  readonly #isPortable: boolean;

  constructor(output: Output, isPortable: boolean) {
    this.#output = output;
    this.#isPortable = isPortable;
  }

  write(name: string, value: unknown): void {
    this.#writeJson(name, JSON.stringify(value));
  }

  /** Sorts rows and cuts them into small files. */
  writeSorted(name: string, rows: KeyedRow[]): Bounds {
    const files: KeyedRow[][] = [];
    let characters = FILE_CHARACTERS;
    for (const row of rows.sort((a, b) => compareText(a[0], b[0]))) {
      if (characters + row[1].length > FILE_CHARACTERS) {
        files.push([]);
        characters = 0;
      }
      characters += row[1].length;
      files.at(-1)?.push(row);
    }
    for (const [at, file] of files.entries())
      this.#writeJson(`${name}/${at}`, `[${file.map(([, json]) => json).join()}]`);
    return files.map(([first]) => first?.[0] ?? '');
  }

  #writeJson(name: string, json: string): void {
    const path = `${SEARCH_FOLDER}${name}.json`;
    if (this.#isPortable) this.#output.write(`${path}.js`, asScript(json));
    else this.#output.write(path, json);
  }
}
