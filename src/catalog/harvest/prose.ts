import type TurndownService from 'turndown';
import { compact, type JsonObject } from '../../base/json.ts';
import { isUrl } from '../../base/links.ts';
import { clip } from '../../base/text.ts';
import { identify, writtenLicence } from '../../descriptor/licences.ts';
import { plainText } from '../../markdown/text.ts';
import { plain } from './dataset.ts';

const LONGEST_HTML = 200_000;
const HTML =
  /<\/?(?:p|div|span|br|a|b|i|u|s|del|strike|em|strong|font|[ou]l|li|h\d|table|img|script|style|iframe)(?:\s[^<>]*)?\/?>/i;
const TAGS =
  'p div br a b i em strong ul ol li h1 h2 h3 h4 h5 h6 blockquote pre code table thead tbody tr th td sub sup s del'.split(
    ' ',
  );
/** Words by which terms add to the licence that they link to, or take from it. */
const QUALIFIED =
  /\b(?:not?|non|only|but|except\w*|exclud\w+|unless|reserved|prohibit\w*|restrict\w*|permission|nicht|nur|sauf|solo|sólo|apenas)\b/i;

let converter: Promise<(html: string) => string> | undefined;

async function loadConverter(): Promise<(html: string) => string> {
  const [{ default: Turndown }, { default: sanitize }] = await Promise.all([
    import('turndown'),
    import('sanitize-html'),
  ]);
  const service: TurndownService = new Turndown({ headingStyle: 'atx', bulletListMarker: '-' }).keep([
    'table',
    'sub',
    'sup',
    's',
    'del',
  ]);
  const escapeMarks = service.escape.bind(service);
  service.escape = (text) => escapeMarks(text).replace(/<(?=[a-z/!])/gi, '&lt;');
  const options = {
    allowedTags: TAGS,
    allowedAttributes: { a: ['href'] },
    allowedSchemes: ['http', 'https', 'ftp', 'mailto'],
    transformTags: { strike: 'del' },
    nestingLimit: 50,
  };
  return (html) => service.turndown(sanitize(html, options)).replaceAll('\u00a0', ' ').trim();
}

/** A portal's description as Markdown. HTML is sanitised on the way. */
export async function markdownOf(written: unknown): Promise<string | undefined> {
  const text = plain(written);
  if (text === undefined || !(HTML.test(text) || /&(?:\w+|#\d+);/.test(text))) return text;
  converter ??= loadConverter();
  // Where there is no paragraph in the markup, the line breaks are meant.
  const html = /<(?:p|div|br|li)\b/i.test(text) ? text : text.replace(/\r?\n/g, '<br>');
  return (await converter)(html.slice(0, LONGEST_HTML)) || undefined;
}

/** Of a text that is Markdown already, only what would run or style a page is taken out. */
export function withoutScripts(written: unknown): Promise<string | undefined> | string | undefined {
  const text = plain(written);
  return text && /^<|<(?:script|style|iframe)\b|<[^<>]+\son\w+\s*=/i.test(text) ? markdownOf(text) : text;
}

/** A licence from a name, a URL or a page of terms. Terms get a standard name only if they are short, link to that one licence and do not qualify it. */
export async function licenceIn(written: unknown): Promise<{ licenses?: JsonObject[]; readme?: string }> {
  const text = plain(written);
  if (text === undefined || /^(?:none|unknown|notspecified|not specified)$/i.test(text)) return {};
  if (/^https?:\/\/(?:www\.)?usa\.gov\/(?:publicdomain|government-works)/.test(text))
    return { licenses: [{ name: 'us-pd', path: text, title: 'US public domain' }] };
  if (isUrl(text) && URL.canParse(text) && !/\s/.test(text)) return { licenses: [writtenLicence(text)] };
  const terms = (await markdownOf(text)) ?? '';
  const words = plainText(terms);
  const isQualified = QUALIFIED.test(words.replace(/-non.?commercial|-no.?deriv/gi, ''));
  const named = words.length <= 80 && !isQualified ? identify(words) : undefined;
  if (named) return { licenses: [writtenLicence(named)] };
  if (/^[\w.-]+$/.test(words)) return { licenses: [{ name: words }] };
  const linked = new Set(terms.match(/https?:\/\/[^\s)>]+/g)?.flatMap((url) => identify(url) ?? []));
  const [only] = linked.size === 1 && words.length <= 400 && !isQualified ? linked : [];
  const licence = only ? writtenLicence(only) : compact({ name: 'other', title: clip(words, 80) || undefined });
  return compact({ licenses: [licence], readme: words.length > 80 ? terms : undefined });
}
