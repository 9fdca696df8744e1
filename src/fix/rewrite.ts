import { isDeepStrictEqual } from 'node:util';
import { stringify } from 'yaml';
import { isObject, type JsonObject } from '../base/json.ts';
import { quote } from '../base/text.ts';
import type { Renames } from './mend.ts';
import type { Outline, Span } from './outline.ts';

/** Turns a file's text from one value into another, and touches only what differs: layout and comments stay. */
export class Rewriter {
  /** What was changed, for people. */
  readonly changes: string[] = [];
  readonly #text: string;
  readonly #isYaml: boolean;
  readonly #renames: Renames;
  readonly #eol: string;
  readonly #edits: (Span & { text: string })[] = [];

  constructor(text: string, isYaml: boolean, renames: Renames) {
    this.#text = text;
    this.#isYaml = isYaml;
    this.#renames = renames;
    this.#eol = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  }

  get text(): string {
    const edits = this.#edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
    const pieces = edits.map(({ start, text }, at) => this.#text.slice(edits[at - 1]?.end ?? 0, start) + text);
    return pieces.join('') + this.#text.slice(edits.at(-1)?.end ?? 0);
  }

  rewrite(node: Outline, before: unknown, after: unknown, path = ''): void {
    if (isSame(before, after)) return;
    if (node.entries && isObject(before) && isObject(after) && this.#rewriteObject(node, before, after, path)) return;
    if (node.items && Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
      for (const [at, item] of node.items.entries()) this.rewrite(item, before[at], after[at], `${path}[${at}]`);
      return;
    }
    // A block may start at its key's own indentation, where nothing else may.
    this.#replace(node, (node.isBlock ? '  ' : '') + this.#written(after, node.start, false));
    this.changes.push(`${path || 'The descriptor'}: ${quote(before)} is now ${quote(after)}`);
  }

  /** False if no property stays, so that there is no layout to keep. */
  #rewriteObject(
    { entries = [], isBlock = false }: Outline,
    before: JsonObject,
    after: JsonObject,
    path: string,
  ): boolean {
    const placeOf = (key: string): string => (path === '' ? key : `${path}.${key}`);
    const newNames = new Map([...(this.#renames.get(after) ?? [])].map(([to, from]) => [from, to]));
    const nameOf = (key: string): string =>
      after[newNames.get(key) ?? key] === undefined ? key : (newNames.get(key) ?? key);
    const taken = new Set(entries.filter(({ key }) => nameOf(key) !== key).map(({ key }) => nameOf(key)));
    const stays = ({ key }: { key: string }): boolean =>
      key === '<<' || nameOf(key) !== key || (after[key] !== undefined && !taken.has(key));
    const kept = entries.filter(stays);
    const [first] = kept;
    const last = kept.at(-1);
    if (!first || !last) return false;

    for (const [at, entry] of entries.entries()) {
      const name = nameOf(entry.key);
      if (!stays(entry)) {
        this.#remove(entry, entries[at + 1], isBlock);
        this.changes.push(`${placeOf(entry.key)} is removed`);
        continue;
      }
      if (name !== entry.key) {
        this.#replace(entry.keySpan, this.#keyText(name));
        this.changes.push(`${placeOf(entry.key)} is now "${name}"`);
      }
      if (entry.key !== '<<') this.rewrite(entry.value, before[entry.key], after[name], placeOf(name));
    }
    const indent = this.#indentAt(last.start);
    const isOnOwnLine = isBlock || this.#lead(last.start).trim() === '';
    const added = Object.keys(after).filter(
      (key) =>
        after[key] !== undefined &&
        !kept.some((entry) => nameOf(entry.key) === key) &&
        !isSame(before[key], after[key]),
    );
    const lines = added.map(
      (key) => `${this.#keyText(key)}: ${this.#written(after[key], last.start, !isBlock && !isOnOwnLine)}`,
    );
    for (const key of added) this.changes.push(`${placeOf(key)} is set to ${quote(after[key])}`);
    const gap = isOnOwnLine ? this.#eol + indent : ' ';
    const hadFollower = entries.at(-1) !== last;
    if (!isBlock && hadFollower) this.#removeCommaAfter(last);
    if (lines.length === 0) return true;
    // After a comment on the line, so that it stays with what it is about.
    const comment = isOnOwnLine
      ? (/^[ \t]*(?:#|\/\/)[^\r\n]*/.exec(this.#text.slice(last.end, last.end + 1000))?.[0] ?? '')
      : '';
    const comma = isBlock ? '' : ',';
    this.#replace({ start: last.end, end: last.end + comment.length }, comma + comment + gap + lines.join(comma + gap));
    return true;
  }

  #remove(entry: Span, next: Span | undefined, isBlock: boolean): void {
    const lead = this.#lead(entry.start);
    const [tail = ''] =
      (isBlock ? /^[ \t]*/ : /^[ \t]*,?[ \t]*/).exec(this.#text.slice(entry.end, entry.end + 100)) ?? [];
    const end = entry.end + tail.length;
    const isWholeLine = lead.trim() === '' && /^[\r\n]|^$/.test(this.#text.slice(end, end + 1));
    if (isWholeLine && entry.start > lead.length)
      this.#replace({ start: entry.start - lead.length - this.#eol.length, end }, '');
    else this.#replace({ start: entry.start, end: isBlock && next && lead.trim() !== '' ? next.start : end }, '');
  }

  #removeCommaAfter({ end }: Span): void {
    const [comma = ''] = /^[ \t]*,(?: (?=\S))?/.exec(this.#text.slice(end, end + 100)) ?? [];
    this.#replace({ start: end, end: end + comma.length }, '');
  }

  #replace({ start, end }: Span, text: string): void {
    this.#edits.push({ start, end, text });
  }

  /** The text between the start of a line and a position in it. */
  #lead(position: number): string {
    const start = Math.max(
      this.#text.lastIndexOf('\n', position - 1),
      this.#eol === '\r' ? this.#text.lastIndexOf('\r', position - 1) : -1,
    );
    return position === 0 ? '' : this.#text.slice(start + 1, position);
  }

  #indentAt(position: number): string {
    return (/^[ \t-]*/.exec(this.#lead(position))?.[0] ?? '').replaceAll('-', ' ');
  }

  #keyText(key: string): string {
    return this.#isYaml && /^[\w$]+$/.test(key) ? key : JSON.stringify(key);
  }

  #written(value: unknown, position: number, isTight: boolean): string {
    if (this.#isYaml) {
      const isPlain = typeof value !== 'string' || /^[\w][\w.-]*$/.test(value);
      const options = {
        collectionStyle: 'flow',
        flowCollectionPadding: false,
        lineWidth: 0,
        blockQuote: false,
      } as const;
      return isPlain ? stringify(value, options).trim().replace(/\n\s*/g, ' ') : JSON.stringify(value);
    }
    const spread = JSON.stringify(value, null, /^[ \t]+/m.exec(this.#text)?.[0] ?? '  ');
    const flat = spread
      .replace(/([[{])\n\s*/g, '$1')
      .replace(/\n\s*([\]}])/g, '$1')
      .replace(/\n\s*/g, ' ');
    return isTight || flat.length <= 60 || !this.#text.trim().includes(this.#eol)
      ? flat
      : spread.replaceAll('\n', this.#eol + this.#indentAt(position));
  }
}

/** Equal as JSON, in any order of keys. */
export function isSame(one: unknown, other: unknown): boolean {
  if (isDeepStrictEqual(one, other)) return true;
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value) ?? '0');
  return typeof one === 'object' && typeof other === 'object' && isDeepStrictEqual(plain(one), plain(other));
}
