import Papa from 'papaparse';
import type { Dialect } from '../../model/schema.ts';

/** The whole records at the start of a text. */
export interface Split {
  records: (string[] | null)[];
  /** Where the first unfinished record starts. */
  cursor: number;
  /** The text ends inside quotes. */
  unclosed?: boolean;
}

/** Splits text into records. Unless the text is `final`, its last record may be unfinished and is left. */
export type Tokenizer = (text: string, final: boolean) => Split;

/** Papa Parse, backed by our own for the dialects and the stray quotes that it gets wrong. */
export function tokenizerFor(dialect: Dialect): Tokenizer {
  const own: Tokenizer = (text, final) => split(text, final, dialect);
  const { delimiter = ',', quoteChar = '"' } = dialect;
  const isPlain =
    endsAtNewline(dialect) &&
    !dialect.escapeChar &&
    !dialect.commentChar &&
    !dialect.skipInitialSpace &&
    dialect.doubleQuote !== false &&
    delimiter.length === 1 &&
    !Papa.BAD_DELIMITERS.includes(delimiter) &&
    /^["']$/.test(quoteChar) &&
    delimiter !== quoteChar;
  if (!isPlain) return own;
  const parser = new Papa.Parser({ delimiter, quoteChar, newline: '\n' });
  return (text, final) => {
    // With CR before a quote, a CR at the end of a row's last cell might be data.
    if (final || text.includes(`\r${quoteChar}`)) return own(text, final);
    const whole = text.slice(0, text.lastIndexOf('\n') + 1);
    const { data, errors, meta } = parser.parse(whole, 0, true) as Papa.ParseResult<string[]>;
    if (errors.length > 0) return own(text, final);
    if (whole.includes('\r')) {
      for (const record of data) {
        const last = record[record.length - 1];
        if (last?.endsWith('\r')) record[record.length - 1] = withoutCr(last);
      }
    }
    return { records: data, cursor: meta.cursor };
  };
}

/** Python on Windows easily ends lines in CR CR LF, so all of them go. */
function withoutCr(cell: string): string {
  let end = cell.length;
  while (cell[end - 1] === '\r') end--;
  return cell.slice(0, end);
}

function endsAtNewline({ lineTerminator }: Dialect): boolean {
  return !lineTerminator || lineTerminator === '\n' || lineTerminator === '\r\n';
}

function split(text: string, final: boolean, dialect: Dialect): Split {
  const { delimiter = ',', quoteChar = '"', commentChar, skipInitialSpace, doubleQuote = true } = dialect;
  const escapeChar = dialect.escapeChar === quoteChar ? undefined : dialect.escapeChar;
  const doubles = doubleQuote || dialect.escapeChar === quoteChar;
  const terminator = endsAtNewline(dialect) ? '\n' : (dialect.lineTerminator as string);
  const records: Split['records'] = [];
  let cursor = 0;
  let at = 0;
  const startsHere = (token: string): boolean => text[at] === token[0] && text.startsWith(token, at);

  /** Reads on to `stop`, taking escapes as they come. */
  const readUntil = (stop: () => boolean): string => {
    let cell = '';
    let from = at;
    while (at < text.length && !stop()) {
      if (escapeChar && startsHere(escapeChar) && at + escapeChar.length < text.length) {
        cell += text.slice(from, at);
        at += escapeChar.length;
        from = at;
      }
      at++;
    }
    return cell + text.slice(from, at);
  };
  const atQuote = (): boolean => startsHere(quoteChar);
  const atCellEnd = (): boolean => startsHere(delimiter) || startsHere(terminator);

  while (at < text.length) {
    if (commentChar && startsHere(commentChar)) {
      const end = text.indexOf(terminator, at);
      if (end < 0 && !final) break;
      cursor = at = end < 0 ? text.length : end + terminator.length;
      records.push(null);
      continue;
    }
    const record: string[] = [];
    for (;;) {
      if (skipInitialSpace && record.length > 0) while ((text[at] === ' ' || text[at] === '\t') && !atCellEnd()) at++;
      let quoted: string | undefined;
      if (quoteChar && atQuote()) {
        for (quoted = ''; ; quoted += quoteChar) {
          at += quoteChar.length;
          quoted += readUntil(atQuote);
          if (at >= text.length) return { records, cursor, unclosed: true };
          at += quoteChar.length;
          if (!doubles || !atQuote()) break;
        }
      }
      let rest = readUntil(atCellEnd);
      const endsRecord = at >= text.length || !startsHere(delimiter);
      if (endsRecord && terminator === '\n') rest = withoutCr(rest);
      // Text after a closing quote is kept, so that nothing is lost; blanks there are only padding.
      record.push(quoted === undefined ? rest : rest.trim() === '' ? quoted : quoted + rest);
      if (endsRecord) break;
      at += delimiter.length;
    }
    if (at >= text.length && !final) break;
    cursor = at = Math.min(at + terminator.length, text.length);
    records.push(record);
  }
  return { records, cursor };
}
