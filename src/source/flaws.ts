import { isObject, tryJson } from '../base/json.ts';
import type { Copy, ExpectedFile } from './copy.ts';
import { readHead, readTail } from './disk.ts';
import {
  areErrorKeys,
  asErrorMessage,
  ERROR_WORDS,
  endsInError,
  errorMessageIn,
  isEnvelope,
  LONGEST_ERROR,
  wrongContentOf,
} from './wrong-content.ts';

const DELIMITER = /[,;\t|]/;
const SHORT = 600;

/** A data file, which an error message or an empty answer must not replace. */
export const DATA_FILE: ExpectedFile = {
  kind: 'data',
  sizeLimit: 'maxFileSize',
  flaw: (copy, _limits, good) => flawIn(copy, good),
};

type Shape = 'binary' | 'markup' | 'json' | 'text';

export function headOf({ file }: Copy): string {
  return readHead(file, LONGEST_ERROR)
    .toString()
    .replace(/^\uFEFF/, '');
}

function shapeOf(head: string): Shape {
  if (/^(?:PAR1|%PDF|BZh)/.test(head) || head.includes('\0')) return 'binary';
  if (/^\s*<[a-z?!]/i.test(head)) return 'markup';
  return /^\s*(?:\{\s*["}]|\[\s*[[{"\]\d-])/.test(head) ? 'json' : 'text';
}

function labelsOf(head: string): string[] {
  const [line = ''] = head.trim().split(/[\r\n]/);
  return line.split(DELIMITER).map((label) => label.replaceAll('"', '').trim().toLowerCase());
}

/**
 * Why a download cannot be the file that was asked for, as the end of a sentence. An error in words that we do not
 * know shows beside the last good copy: it is small, and of another kind. Other columns or fewer rows are no flaw.
 */
export function flawIn(copy: Copy, good: Copy | undefined): string | undefined {
  if (copy.bytes === 0) return 'is empty.';
  const head = headOf(copy);
  const known = wrongContentOf(head) ?? errorMessageIn(head);
  if (known || !good) return known;
  const before = headOf(good);
  const [shape, was] = [shapeOf(head), shapeOf(before)];
  if (shape === 'markup' && was !== 'markup') return asErrorMessage(head);
  if (isCutOff(copy, shape, good)) return 'breaks off before its end. Try again later.';
  if (copy.bytes < SHORT && isErrorAsRows(head, shape, before)) return asErrorMessage(head);
  if (shape === 'json' && was !== 'json' && copy.bytes < LONGEST_ERROR && tryJson(head) === undefined)
    return asErrorMessage(head);
  if (copy.bytes >= LONGEST_ERROR || shape === 'binary') return undefined;
  if (shape === 'json') return isStrayObject(tryJson(head), before) ? asErrorMessage(head) : undefined;
  if (shape !== 'text') return undefined;
  if (was === 'text') return isProseForTable(copy, head, good, before) ? asErrorMessage(head) : undefined;
  return isTabular(head) ? undefined : asErrorMessage(head);
}

/** Without a length, a server that closes the connection early looks done. Only the content can show it. */
function isCutOff(copy: Copy, shape: Shape, good: Copy): boolean {
  const tailOf = ({ file, bytes }: Copy): string => readTail(file, bytes, 1000).toString().trimEnd();
  if (copy.oversize || shape === 'binary') return false;
  const [tail, before] = [tailOf(copy), tailOf(good)];
  if (endsInError(tail)) return !endsInError(before);
  if (shape !== 'json' || !/[\]}]$/.test(before)) return false;
  const closer = headOf(copy).trimStart().startsWith('[') ? ']' : '}';
  return !tail.endsWith(closer);
}

/** A row or two whose columns are all new, and are those of an error or say one. */
function isErrorAsRows(head: string, shape: Shape, before: string): boolean {
  if (shape === 'json') {
    const value = tryJson(head);
    const keys = Array.isArray(value) ? value.filter(isObject).flatMap(Object.keys) : [];
    return areErrorKeys(keys) && !keys.some((key) => before.includes(JSON.stringify(key)));
  }
  const labels = labelsOf(head);
  const isNew =
    shape === 'text' &&
    head.trim().split('\n').length <= 3 &&
    !labels.some((label) => labelsOf(before).includes(label));
  return isNew && (areErrorKeys(labels) || ERROR_WORDS.test(head));
}

/** An object without a list of anything, where there was a list, another format, or an object with other keys. */
function isStrayObject(value: unknown, before: string): boolean {
  if (!isObject(value)) return false;
  if (isEnvelope(value)) return !isEnvelope(tryJson(before));
  const holdsList = Object.values(value).some(Array.isArray);
  const isRelated =
    before.trimStart().startsWith('{') && Object.keys(value).some((key) => before.includes(JSON.stringify(key)));
  const isMap = Object.keys(value).length > 5;
  return !holdsList && !isRelated && !isMap;
}

function isTabular(head: string): boolean {
  const lines = head.trim().split(/[\r\n]+/);
  return lines.length > 1 && lines.slice(0, 3).every((line) => DELIMITER.test(line));
}

function isProseForTable(copy: Copy, head: string, good: Copy, before: string): boolean {
  const [labels, old] = [labelsOf(head), labelsOf(before)];
  if (isTabular(head) || labels.some((label) => old.includes(label))) return false;
  if (copy.mediatype === 'text/html' && good.mediatype !== 'text/html') return true;
  const lines = head.trim().split(/[\r\n]+/).length;
  // One line alone, or a few sentences, where a table was.
  const isSentences = lines <= 5 && /\S+ \S+ \S+/.test(labels[0] ?? '');
  const wasTable = isTabular(before);
  const wasList = before.trim().includes('\n') && !/\S+ \S+ \S+/.test(before);
  return (wasTable && (isSentences || (lines === 1 && labels.length === 1))) || (wasList && lines === 1);
}
