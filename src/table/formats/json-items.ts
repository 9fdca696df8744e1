import { tryJson } from '../../base/json.ts';

/** The text of one item of the list, and the line where it starts. */
export interface ItemText {
  text: string;
  line: number;
}

const [QUOTE, COMMA, BACKSLASH, LINE_FEED] = [0x22, 0x2c, 0x5c, 0x0a];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Cuts the items of one list out of a JSON text as it streams by: the list at the top, or the one under a key of the
 * object at the top. It only finds where they start and end. `JSON.parse` judges each item, and what is left.
 */
export class ItemSplitter {
  /** The document without the items. */
  rest = '';
  /** The list has been met. */
  isFound = false;
  /** The start of an item that has not ended yet. */
  pending = '';
  readonly #key: string;
  #depth = 0;
  /** The depth inside the list, while in it. */
  #listDepth = 0;
  #isInString = false;
  #isEscaped = false;
  #line = 1;
  #itemLine = 1;
  #count = 0;

  constructor(key: string) {
    this.#key = key;
  }

  get isInList(): boolean {
    return this.#listDepth > 0;
  }

  /** The items that end in this piece of text. */
  push(text: string): ItemText[] {
    const items: ItemText[] = [];
    let from = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (this.#isInString) {
        this.#isInString = this.#isEscaped || code !== QUOTE;
        this.#isEscaped = !this.#isEscaped && code === BACKSLASH;
      } else if (code === QUOTE) this.#isInString = true;
      else if (code === LINE_FEED) this.#line++;
      else if (code === OPEN_LIST || code === OPEN_OBJECT) {
        if (++this.#depth > 2 || this.isFound || code !== OPEN_LIST) continue;
        const before = text.slice(from, at);
        this.rest += `${before}[`;
        from = at + 1;
        this.#enterIfWanted(before);
      } else if (code === COMMA || code === CLOSE_LIST || code === CLOSE_OBJECT) {
        const endsItem = this.#depth === this.#listDepth && this.isInList;
        if (code !== COMMA) this.#depth--;
        if (!endsItem) continue;
        this.#endItem(text.slice(from, at), code !== COMMA, items);
        from = code === COMMA ? at + 1 : at;
      }
    }
    if (this.isInList) this.pending += text.slice(from);
    else this.rest += text.slice(from);
    return items;
  }

  #enterIfWanted(before: string): void {
    const tail = before.length > 1000 ? `${before.slice(-1000)}[` : this.rest.slice(-1000);
    const key = /[{,]\s*("(?:[^"\\]|\\.)*")\s*:\s*\[$/.exec(tail)?.[1];
    if (this.#depth === 2 && tryJson(key ?? '') !== this.#key) return;
    this.isFound = true;
    this.#listDepth = this.#depth;
    this.#itemLine = this.#line;
  }

  #endItem(end: string, isLast: boolean, items: ItemText[]): void {
    const text = this.pending + end;
    const isEmptyList = isLast && this.#count === 0 && /^[ \t\r\n]*$/.test(text);
    if (!isEmptyList) items.push({ text, line: this.#itemLine });
    this.#count++;
    this.pending = '';
    this.#itemLine = this.#line;
    if (isLast) this.#listDepth = 0;
  }
}
