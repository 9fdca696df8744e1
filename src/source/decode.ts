import { own } from '../base/json.ts';
import { concat } from './bytes.ts';

/** Names from Python, R and Windows that the Encoding Standard does not list. */
const ALIASES: Record<string, string> = {
  'utf-8-sig': 'utf-8',
  'utf-8-bom': 'utf-8',
  'utf8-sig': 'utf-8',
  'us-ascii': 'ascii',
  ascii: 'ascii',
  'latin-1': 'windows-1252',
  ansi: 'windows-1252',
  'latin-2': 'iso-8859-2',
  'latin-9': 'iso-8859-15',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  cp874: 'windows-874',
  macroman: 'macintosh',
  'mac-roman': 'macintosh',
  utf16: 'utf-16',
  'utf-16': 'utf-16',
  'utf-16-le': 'utf-16le',
  'utf-16-be': 'utf-16be',
  'utf-32': 'utf-32',
  'utf-32le': 'utf-32le',
  'utf-32be': 'utf-32be',
};

/** The one name that we use for an encoding, or nothing if we cannot read it. */
export function encodingNamed(name: string): string | undefined {
  const plain = name.trim().toLowerCase();
  const alias = own(ALIASES, plain.replace(/[_ ]/g, '-'));
  if (alias) return alias;
  for (const label of [plain, plain.replace(/[_ ]/g, '-')]) {
    try {
      return new TextDecoder(label).encoding;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return undefined;
}

/** Decodes chunk by chunk; a call without a chunk ends the text. */
export type Decoder = (chunk?: Uint8Array) => string;

/** A decoder that drops a byte order mark. A `fatal` one throws a TypeError at invalid bytes. */
export function decoderFor(encoding: string, fatal = false): Decoder {
  const decode = rawDecoder(encoding, fatal);
  let started = false;
  return (chunk) => {
    const text = decode(chunk);
    if (started || text === '') return text;
    started = true;
    return text.replace(/^\uFEFF+/, '');
  };
}

/** Decodes all of `bytes`. */
export function decode(bytes: Uint8Array, encoding: string): string {
  const decoder = decoderFor(encoding);
  return decoder(bytes) + decoder();
}

function rawDecoder(encoding: string, fatal: boolean): Decoder {
  if (encoding.startsWith('utf-32')) {
    return inWholeUnits(
      (bytes) => bytes.length - (bytes.length % 4),
      (bytes) => decodeUtf32(bytes, encoding !== 'utf-32be', fatal),
    );
  }
  if (encoding === 'utf-8' || encoding === 'ascii') {
    // Cutting between characters ourselves is several times faster than the decoder's streaming mode.
    const decoder = new TextDecoder('utf-8', { fatal, ignoreBOM: true });
    return inWholeUnits(wholeUtf8, (bytes) => {
      const text = decoder.decode(bytes);
      if (fatal && encoding === 'ascii' && text.length !== bytes.length) throw new TypeError('Not ASCII');
      return text;
    });
  }
  const decoder = new TextDecoder(encoding, { fatal });
  if (encoding.startsWith('utf')) return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  // A program may start a file with UTF-8's mark, and another go on in a code page.
  let start: Uint8Array | undefined = new Uint8Array();
  return (chunk) => {
    let bytes = chunk;
    if (start) {
      start = concat([start, chunk ?? new Uint8Array()]);
      if (chunk && start.length < 3) return '';
      bytes = start.subarray(start[0] === 0xef && start[1] === 0xbb && start[2] === 0xbf ? 3 : 0);
      start = undefined;
    }
    return decoder.decode(bytes, { stream: true }) + (chunk ? '' : decoder.decode());
  };
}

function inWholeUnits(wholeLength: (bytes: Uint8Array) => number, decodeWhole: (bytes: Uint8Array) => string): Decoder {
  let rest: Uint8Array = new Uint8Array();
  return (chunk) => {
    const bytes = chunk && rest.length === 0 ? chunk : concat(chunk ? [rest, chunk] : [rest]);
    const length = chunk ? wholeLength(bytes) : bytes.length;
    rest = bytes.subarray(length);
    return decodeWhole(bytes.subarray(0, length));
  };
}

function wholeUtf8(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    const byte = bytes[at] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return at;
  }
  return bytes.length;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean, fatal: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const point = at + 4 <= bytes.length ? view.getUint32(at, littleEndian) : Number.POSITIVE_INFINITY;
    if (fatal && point > 0x10ffff) throw new TypeError('Not UTF-32');
    text += point > 0x10ffff ? '\uFFFD' : String.fromCodePoint(point);
  }
  return text;
}
