import { messageOf, ReadError } from '../base/errors.ts';
import { tryJson } from '../base/json.ts';
import { type Limits, pastLimit } from '../base/limits.ts';
import { clip, quote } from '../base/text.ts';
import { decodeDetected } from '../source/encoding.ts';
import { wrongContentOf } from '../source/wrong-content.ts';

/** A JSON or YAML file was there, but does not parse. */
export class SyntaxFault extends ReadError {
  /** The file, when it is a package's descriptor. */
  location?: string;

  constructor(message: string) {
    super('failed', message);
  }
}

export interface Parsed {
  value: unknown;
  /** A syntax error that leaves no doubt about the meaning, such as a trailing comma. */
  slip?: string;
  encoding: string;
  /** The first line with bytes that the encoding does not have. */
  damagedLine?: number;
}

const JSON_FAULTS: Record<string, string> = {
  InvalidSymbol: 'this is not a JSON value. Put text in straight double quotes',
  InvalidNumberFormat: 'this is not a JSON number. Mend it, or put it in double quotes',
  PropertyNameExpected: 'a property name should come here. Put it in double quotes',
  ValueExpected: 'a value should come here. Add one',
  ColonExpected: 'a colon should come here. Add it',
  CommaExpected: 'a comma should come before this. Add it',
  CloseBraceExpected: 'a closing "}" is missing. Add it',
  CloseBracketExpected: 'a closing "]" is missing. Add it',
  EndOfFileExpected: 'the document has ended, but the file goes on. Remove the rest, or a stray bracket before it',
  InvalidCommentToken: 'JSON has no comments. Remove this one',
  UnexpectedEndOfString: 'the text has no closing quote on its line. Close it, and write line breaks as \\n',
  InvalidEscapeCharacter: 'a backslash must be doubled. In a path, use forward slashes',
  InvalidCharacter: 'the text holds a tab or another control character. Write it as \\t',
};

const TRAILING_COMMA = 'nothing follows this comma. Remove it';

export function isTrailingComma(slip: string): boolean {
  return slip.includes(TRAILING_COMMA);
}

/** Parses a JSON or YAML file. `name` is its file name, for the format and for messages. */
export async function parseDocument(bytes: Uint8Array, name: string, limits: Limits): Promise<Parsed> {
  const { text, encoding, damagedLine } = await decodeDetected(bytes);
  const wrongContent = text.trim() === '' ? 'is empty.' : wrongContentOf(text.slice(0, 1024));
  if (wrongContent) throw new SyntaxFault(`${name} ${wrongContent}`);
  const isYaml = /\.ya?ml$/i.test(name) || (!/\.json$/i.test(name) && !/^\s*[[{]/.test(text));
  try {
    const parsed = isYaml ? { value: await parseYaml(text, name, limits) } : await parseJson(text, name);
    assertShallow(parsed.value, name, limits);
    return { ...parsed, encoding, damagedLine };
  } catch (error) {
    // In some code pages, half a letter looks like a backslash.
    if (error instanceof SyntaxFault && (damagedLine || !encoding.startsWith('utf')))
      throw new SyntaxFault(`${error.message} The file is not in UTF-8, which may be the cause: save it so.`);
    throw error instanceof RangeError ? pastLimit(`The nesting of ${name}`, 'maxDescriptorDepth', limits) : error;
  }
}

async function parseJson(text: string, name: string): Promise<Omit<Parsed, 'encoding'>> {
  const value = tryJson(text);
  if (value !== undefined) return { value };
  const { parse, printParseErrorCode } = await import('jsonc-parser');
  const strict: import('jsonc-parser').ParseError[] = [];
  const lenient: typeof strict = [];
  parse(text, strict, { disallowComments: true });
  const recovered = parse(text, lenient, { allowTrailingComma: true });
  const [fault] = lenient.length > 0 ? lenient : strict;
  if (!fault) throw new SyntaxFault(`${name} is not valid JSON. Look for invisible characters.`);
  const before = text.slice(0, fault.offset).trimEnd();
  const isAfterComma = before.endsWith(',') && /[\]}]/.test(text[fault.offset] ?? '');
  const lines = text.slice(0, isAfterComma ? before.length - 1 : fault.offset).split(/\r\n|\r|\n/);
  // Python writes these for a float that JSON cannot hold.
  const unwritable = /^(?:-?Infinity|NaN)\b/.exec(text.slice(fault.offset, fault.offset + 10))?.[0];
  let what = JSON_FAULTS[printParseErrorCode(fault.error)] ?? 'this cannot be read. Mend it';
  if (isAfterComma) what = TRAILING_COMMA;
  if (unwritable) what = `JSON has no such number. Write null, or "${unwritable.replace('Infinity', 'INF')}" in quotes`;
  const token = unwritable ?? text.slice(fault.offset, fault.offset + fault.length);
  const isPrivate = /"_[^"]*"\s*:[^\n]*$/.test(before.slice(-300));
  const near = isAfterComma || isPrivate || token === '' ? '' : `, at ${quote(clip(token, 30))}`;
  const message = `${name} is not valid JSON: line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}${near}: ${what}.`;
  if (lenient.length > 0) throw new SyntaxFault(message);
  // Through JSON again, so that a "__proto__" key cannot have left anything behind.
  return { value: JSON.parse(JSON.stringify(recovered)), slip: message };
}

async function parseYaml(text: string, name: string, limits: Limits): Promise<unknown> {
  if (text.length > limits.maxYamlSize) throw pastLimit(`The size of ${name}`, 'maxYamlSize', limits);
  const yaml = await import('yaml');
  // The core schema leaves unquoted dates as text.
  const document = yaml.parseDocument(text, {
    schema: 'core',
    merge: true,
    resolveKnownTags: false,
    logLevel: 'error',
  });
  const [fault] = document.errors;
  if (fault?.code === 'RESOURCE_EXHAUSTION') throw new RangeError(fault.message);
  if (fault) {
    const { line = 1, col = 1 } = fault.linePos?.[0] ?? {};
    const what = fault.message.replace(/ at line \d+[\s\S]*/, '');
    throw new SyntaxFault(
      `${name} is not valid YAML: line ${line}, column ${col}: ${what}. Check the indentation, and put text that holds ": " in quotes.`,
    );
  }
  // "version: 1.10" is not version 1.1.
  const version = document.get('version', true);
  if (yaml.isScalar(version) && typeof version.value === 'number') version.value = version.source;
  try {
    const value = document.toJS({ maxAliasCount: limits.maxYamlAliases });
    assertShallow(value, name, limits);
    // Aliases share objects, and later steps edit them in place.
    return JSON.parse(JSON.stringify(value));
  } catch (error) {
    if (error instanceof ReadError || error instanceof RangeError) throw error;
    if (/alias count/.test(messageOf(error)))
      throw pastLimit(`The expansion of aliases in ${name}`, 'maxYamlAliases', limits);
    throw new SyntaxFault(`${name} is not valid YAML: ${messageOf(error)}.`);
  }
}

function assertShallow(value: unknown, name: string, limits: Limits, depth = 1): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > limits.maxDescriptorDepth) throw pastLimit(`The nesting of ${name}`, 'maxDescriptorDepth', limits);
  for (const item of Array.isArray(value) ? value : Object.values(value)) assertShallow(item, name, limits, depth + 1);
}
