import { createRequire } from 'node:module';
import { once } from '../base/concurrency.ts';
import { messageOf } from '../base/errors.ts';
import { own } from '../base/json.ts';

// Loaded on first use, but synchronously, since ajv asks for patterns in the middle of compiling.
const load = createRequire(import.meta.url);

export interface Matcher {
  test(text: string): boolean;
}

/** A pattern that cannot be used: `broken` if it is no regular expression, else beyond a linear-time engine. */
export interface PatternFault {
  broken: boolean;
  reason: string;
}

/** XML Schema's classes, which cover all of Unicode where RE2's own cover only ASCII. */
const CLASSES: Record<string, string> = {
  d: '\\p{Nd}',
  w: '\\p{L}\\p{N}\\p{M}\\p{S}_',
  i: '\\p{L}_:',
  c: '\\p{L}\\p{N}\\p{M}_:.\\-',
};
const BLOCKS: Record<string, [number, number]> = {
  BasicLatin: [0, 0x7f],
  'Latin-1Supplement': [0x80, 0xff],
  'LatinExtended-A': [0x100, 0x17f],
  Greek: [0x370, 0x3ff],
  Cyrillic: [0x400, 0x4ff],
  Hebrew: [0x590, 0x5ff],
  Arabic: [0x600, 0x6ff],
  Hiragana: [0x3040, 0x309f],
  Katakana: [0x30a0, 0x30ff],
  CJKUnifiedIdeographs: [0x4e00, 0x9fff],
  HangulSyllables: [0xac00, 0xd7af],
};

const compiled = new Map<string, Matcher | PatternFault>();

/** A field's `pattern`: an XML Schema expression, which matches the whole value. Runs in linear time. */
export function wholeMatcher(pattern: string): Matcher | PatternFault {
  return once(compiled, `whole ${pattern}`, () => compile(pattern, () => fromXmlSchema(pattern), true));
}

/** A JSON Schema `pattern`, which may match anywhere. Runs in linear time. */
export function partMatcher(pattern: string): Matcher | PatternFault {
  return once(compiled, `part ${pattern}`, () => compile(pattern, () => engine().translateRegExp(pattern), false));
}

function engine(): typeof import('re2js').RE2JS {
  return load('re2js').RE2JS;
}

function compile(pattern: string, translate: () => string, whole: boolean): Matcher | PatternFault {
  try {
    const expression = engine().compile(translate());
    return { test: (text) => (whole ? expression.testExact(text) : expression.test(text)) };
  } catch (error) {
    const isBeyond =
      /\(\?<?[=!]|\\[1-9]|\\[pP]\{Is/.test(pattern) || /repeat count|too large|too deep/.test(messageOf(error));
    return { broken: !isBeyond, reason: messageOf(error).replace(/^error parsing regexp: /, '') };
  }
}

function fromXmlSchema(pattern: string): string {
  let at = 0;
  const hex = (point: number): string => `\\x{${point.toString(16)}}`;

  const readEscape = (inClass: boolean): string => {
    const token = /^\\(?:[pP]\{[^}]*\}|u[0-9a-fA-F]{4}|.?)/su.exec(pattern.slice(at))?.[0] ?? '\\';
    at += token.length;
    const letter = token[1] ?? '';
    if (letter === 'u' && token.length === 6) return `\\x{${token.slice(2)}}`;
    const block = own(BLOCKS, /^\\.\{Is(.*)\}$/.exec(token)?.[1] ?? '');
    const members = block ? `${hex(block[0])}-${hex(block[1])}` : own(CLASSES, letter.toLowerCase());
    if (members === undefined) return token;
    if (letter === letter.toLowerCase()) return inClass ? members : `[${members}]`;
    return inClass ? rangesOf((text) => !matches(`[${members}]`, text)) : `[^${members}]`;
  };

  /** RE2 cannot subtract or nest classes, so such a class is spelled out range by range. */
  const rangesOf = (holds: (text: string) => boolean): string => {
    let ranges = '';
    for (let point = 0, from = -1; point <= 0x20000; point++) {
      const isIn = point < 0x20000 && holds(String.fromCodePoint(point));
      if (isIn && from < 0) from = point;
      if (!isIn && from >= 0)
        [ranges, from] = [`${ranges}${hex(from)}-${hex(point === 0x20000 ? 0x10ffff : point - 1)}`, -1];
    }
    return ranges;
  };
  const classes = new Map<string, ReturnType<ReturnType<typeof engine>['compile']>>();
  const matches = (source: string, text: string): boolean =>
    once(classes, source, () => engine().compile(source)).testExact(text);

  const readClass = (): string => {
    let body = '';
    for (at++; at < pattern.length && pattern[at] !== ']'; ) {
      if (pattern.startsWith('-[', at) && body !== '') {
        at++;
        const taken = readClass();
        const kept = `[${body}]`;
        body = rangesOf((text) => matches(kept, text) && !matches(taken, text));
      } else if (pattern[at] === '\\') body += readEscape(true);
      else body += pattern[at++] === '[' ? '\\[' : pattern[at - 1];
    }
    return `[${body}${pattern[at++] ?? ''}`;
  };

  let source = '';
  while (at < pattern.length) {
    const letter = pattern[at] as string;
    if (letter === '\\') source += readEscape(false);
    else if (letter === '[') source += readClass();
    else {
      // Away from the ends of a branch, these two are plain characters.
      const isLiteral =
        (letter === '^' && !/(?:^|[|(]|\(\?:|\(\?[a-z]+\))$/.test(source)) ||
        (letter === '$' && !/^[|)]?$/.test(pattern[at + 1] ?? ''));
      source += isLiteral ? `\\${letter}` : letter;
      at++;
    }
  }
  return source;
}
