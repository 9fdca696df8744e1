/** Query parameters that open something, and say nothing of which data is meant. */
const SECRET =
  /^(?:\$*[a-z_-]*(?<!page|page_|page-|next|next_|continuation|continuation-|continuation_|resumption)token|(?:x-)?api[-_]?(?:key|secret)|(?:access|app|auth|secret|subscription|private|licen[cs]e|user)[-_]?key(?:[-_]?id)?|(?:client|app)?[-_]?secret|password|passwd|pwd|authorization|credentials?|sig|signature|hmac|jwt|x-(?:amz|goog)-.+|awsaccesskeyid|googleaccessid|key-pair-id|jsessionid|phpsessid|session_?id)$/i;
/** These belong to a signature, where there is one: S3's and CloudFront's, then Azure's. */
const SIGNED = /^(?:expires|policy|sv|se|st|sp|sr|spr|sip|si|ss|srt|sdd|sk[a-z]{1,3})$/i;
/** These name a row or a table as often as they open one. */
const EITHER = /^(?:key|auth|pass|code|appid)$/i;
const SHORTEST_SECRET = 8;

type IsSecret = (name: string, value: string, url: string) => boolean;

function isCertain(name: string, url: string): boolean {
  return SECRET.test(name) || (SIGNED.test(name) && /[?&](?:sig|signature)=/i.test(url));
}

const isPossible: IsSecret = (name, value, url) => {
  if (isCertain(name, url)) return true;
  // Old links to Google Sheets name the sheet by "key".
  if (!EITHER.test(name) || url.includes('/spreadsheet')) return false;
  return value.length >= 16 && /[a-z]/i.test(value) && /\d|[a-z].*[A-Z]/.test(value) && !/[./]|%2f/i.test(value);
};

/** A URL or path without the user name, password, token or signature that it may carry. */
export function withoutSecrets(location: string): string {
  return without(location, isPossible);
}

/** What tells a URL's data from another's. A token may change while the data stays, so it is no part of that. */
export function identityOf(url: string): string {
  const isShortWord = (name: string, value: string): boolean =>
    /^(?:token|sig)$/i.test(name) && value.length < SHORTEST_SECRET;
  return without(url, (name, value) => isCertain(name, url) && !isShortWord(name, value));
}

function without(location: string, isSecret: IsSecret): string {
  if (!/[@=]/.test(location)) return location;
  const plain = location
    .replace(/^((?:[a-z][a-z+]*:)+\/\/)[^/?#]*@/i, '$1')
    // A password may hold a slash or a question mark, which makes the URL malformed, but no less secret.
    .replace(/^([a-z+]+:\/\/)[^/?#:[]+:(?!\d*(?:[/?#]|$))[^@]*@/i, '$1')
    .replace(/;([\w-]+)=[^/?#&;]*/g, (pair, name: string) => (isCertain(name, location) ? '' : pair));
  return plain.replace(/([?#])([^#]*)/g, (whole, mark: string, query: string) => {
    const pairs = query.split(/&(?:amp;)?/);
    const kept = pairs.flatMap((pair) => {
      const [name = '', value] = pair.split(/=(.*)/s);
      if (value === undefined) return [pair];
      return isSecret(decoded(name).replaceAll('\\', ''), value, location)
        ? []
        : [`${name}=${withoutNested(value, isSecret)}`];
    });
    if (kept.join() === pairs.join()) return whole;
    return kept.length === 0 ? '' : mark + kept.join('&');
  });
}

/** A value may be a URL itself, as for a proxy. */
function withoutNested(value: string, isSecret: IsSecret): string {
  const inner = decoded(value);
  const clean = /^https?:\/\//i.test(inner) ? without(inner, isSecret) : inner;
  if (clean === inner) return value;
  return inner === value ? clean : encodeURIComponent(clean);
}

function decoded(text: string): string {
  return text.replace(/%[2-7][0-9a-f]/gi, decodeURIComponent);
}

/** Any text, without the secrets of the URLs and paths in it. */
export function withoutSecretsIn(text: string): string {
  if (!/[?#;][^\s=]{1,100}=|:\/\/[^\s@]{1,500}@/.test(text)) return text;
  // Each piece starts at a scheme or a blank, and leaves out the punctuation that closes a sentence or a link.
  return text.replace(/(?:(?!\]\()[^\s"'`<>])+/g, (word) => {
    const end = word.length - (/[.,;:!)\]*]{1,5}$/.exec(word)?.[0].length ?? 0);
    const start = Math.max(0, word.search(/(?:https?|ftps?|ssh|s3|postgres(?:ql)?|mysql|mongodb(?:\+srv)?):\/\//i));
    const url = word.slice(start, end).replace(/&#(?:0*38|x0*26);/gi, '&');
    const clean = withoutSecrets(url);
    return clean === url ? word : word.slice(0, start) + clean + word.slice(end);
  });
}
