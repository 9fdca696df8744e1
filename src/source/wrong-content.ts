import { isObject, tryJson } from '../base/json.ts';
import { clip } from '../base/text.ts';

/** No error message is longer than this. */
export const LONGEST_ERROR = 8000;

export const ERROR_WORDS =
  /service (?:temporarily |is )?unavailable|temporarily unavailable|bad (?:gateway|request)|gateway time-?out|internal (?:server )?error|(?:^|page |file |resource |40\d:? )not found|too many requests|(?:rate limit|quota) (?:exceeded|reached)|access (?:is )?denied|^(?:40\d:? )?(?:forbidden|unauthori[sz]ed)|(?:under|down for) maintenance|try again later|upstream connect error|no healthy upstream|timed out|connection (?:refused|failed)|(?:could not|cannot|unable to|failed to) connect|an? (?:\w+ )?error (?:has )?occurred|error establishing|invalid (?:api key|token)|^(?:\w+ )?(?:error|exception)(?: code| \d+)?[:!]|^(?:http )?[45]\d\d[ :]+[a-z]/i;
const PHP_MESSAGE =
  /^\s*(?:<br ?\/?>\s*)*(?:<b>)?(?:PHP )?(?:Warning|Notice|Deprecated|Fatal error|Parse error)(?:<\/b>)?: .* (?:on line |in \S+:)(?:<b>)?\d/s;
const XML_ERROR =
  /^\s*(?:<\?xml[^>]*>\s*)?<(?:\w+:)?(?:Error|Errors|ErrorResponse|ExceptionReport|ServiceExceptionReport)[\s>]/i;
/** The keys that an API wraps around an error. */
const ENVELOPE =
  /^(?:errors?|error_?(?:message|code|description|type)|message|msg|details?|status|status_?code|code|success|ok|title|type|instance|help|documentation_url|request_?id|trace_?id|timestamp|path|reason|exception|fault)$/i;

export function isLfsPointer(head: string): boolean {
  return head.startsWith('version https://git-lfs.github.com/spec/');
}

/** What stands in place of the data, if the start of the file gives it away. The end of a sentence about the file. */
export function wrongContentOf(head: string): string | undefined {
  if (isLfsPointer(head))
    return 'is a Git LFS pointer, not the data. Run "git lfs pull", give actions/checkout "lfs: true", or give the URL of the real file.';
  if (/^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[\s\S]*?-->\s*)?<(?:!doctype\s+html|html|head|body)[\s>]/i.test(head))
    return 'is an HTML page, not the data: perhaps an error or sign-in page. Give the address of the raw file.';
  return undefined;
}

/** Like `impostorOf`, for the errors that servers send as if they were the file. `head` is its first `LONGEST_ERROR` bytes. */
export function errorMessageIn(head: string): string | undefined {
  const text = head.trim();
  const lines = text.split(/\s*\n/);
  // A table's header may hold such words too, but has rows of like shape under it.
  const isSentence = text.length < 500 && lines.length <= 3 && ERROR_WORDS.test(lines[0] ?? '') && !/^[[{#]/.test(text);
  const isTable = lines.length > 1 && [',', ';', '\t', '|'].some((mark) => lines.every((line) => line.includes(mark)));
  const isError =
    (isSentence && !isTable) || PHP_MESSAGE.test(text.slice(0, 1000)) || XML_ERROR.test(text) || isJsonError(text);
  return isError ? asErrorMessage(text) : undefined;
}

export function asErrorMessage(text: string): string {
  const words = text
    .replace(/<[^<>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  return `is an error message from a server, not the data: ${clip(words, 120).replace(/\.$/, '')}. Try again later, or check the URL in a browser.`;
}

/** A JSON object that holds nothing but a status and words about it. */
export function isEnvelope(value: unknown): value is Record<string, unknown> {
  return isObject(value) && Object.keys(value).length > 0 && Object.keys(value).every((key) => ENVELOPE.test(key));
}

/** A script that died while it wrote the file. `tail` is the file's end. */
export function endsInError(tail: string): boolean {
  return PHP_MESSAGE.test(tail.slice(Math.max(0, tail.search(/(?:<b>|PHP |^)(?:Fatal|Parse) error/m))));
}

export function areErrorKeys(keys: string[]): boolean {
  return (
    keys.every((key) => ENVELOPE.test(key)) && keys.some((key) => /^(?:err|message|msg|exception|fault)/i.test(key))
  );
}

function isJsonError(text: string): boolean {
  const value = text.startsWith('{') ? tryJson(text) : undefined;
  if (!isObject(value)) return false;
  const isFilled = (item: unknown): boolean => !!item && (typeof item !== 'object' || Object.keys(item).length > 0);
  const holdsData = Object.entries(value).some(([key, item]) => !ENVELOPE.test(key) && isFilled(item));
  if (holdsData) return false;
  if (isFilled(value.error) || isFilled(value.fault) || value.success === false || value.ok === false) return true;
  const status = value.status ?? value.statusCode ?? value.code;
  const words = [value.message, value.detail, value.title].filter((item) => typeof item === 'string');
  return (
    isFilled(value.errors) ||
    /^(?:[45]\d\d|error|fail(?:ed|ure)?)$/i.test(JSON.stringify(status ?? '').replaceAll('"', '')) ||
    words.some((each) => ERROR_WORDS.test(each))
  );
}
