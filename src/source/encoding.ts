import { isUtf8 } from 'node:buffer';
import { attempt, ReadError } from '../base/errors.ts';
import { type Chunks, concat } from './bytes.ts';
import { type Reading, rankCodePages } from './code-pages.ts';
import { decode, decoderFor } from './decode.ts';

const SAMPLE_BYTES = 32_000;
/** A second code page within this factor of the best, as a logarithm, fits too. */
const CLOSE = Math.log(30);
/** A declared code page is doubted only when another is this much likelier. */
const FAR = Math.log(1e6);
/** U+FFFD, and UTF-8 that was once read as Windows-1252: "Ã¼" for "ü". */
const SCARS = /\uFFFD|Ã[\xa1-\xbfŸœ–„‰]|â€[™œ“”žš¦]/;

/** How well an encoding fits a file. */
export interface Survey {
  /** The encoding that was declared or assumed, with its byte order settled. */
  assumed: string;
  /** The first line that it cannot decode. */
  badLine?: number;
  /** The encoding that reads the file best; `assumed` where that fits. */
  likely: string;
  /** Another code page that fits about as well, and a word as each reads it. */
  rival?: { encoding: string; ours: string; theirs: string };
  /** Text that is valid, but shows letters lost in an earlier conversion. */
  scar?: string;
}

/** The encoding that a byte order mark, the zero bytes of UTF-16 or an escape give away. */
export function markedEncoding(head: Uint8Array): string | undefined {
  const [a, b, c, d] = head;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  // All its bytes are ASCII, so only the escapes into and out of Japanese give it away.
  const escaped = head.includes(0x1b) ? Buffer.from(head).toString('latin1') : '';
  if (escaped.includes('\x1b$B') && /^\p{ASCII}*$/u.test(escaped)) return 'iso-2022-jp';
  const sample = head.subarray(0, 1000);
  if (!sample.includes(0)) return undefined;
  const [even = 0, odd = 0] = [0, 1].map((side) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) < Math.max(2, sample.length / 10) || Math.min(even, odd) * 5 > Math.max(even, odd))
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Reads a whole file to see whether `declared` (or else UTF-8) fits it: one bad byte may come last. */
export async function surveyEncoding(open: () => Chunks, head: Uint8Array, declared?: string): Promise<Survey> {
  const marked = markedEncoding(head);
  let assumed = declared ?? marked ?? 'utf-8';
  if (assumed === 'utf-16' || assumed === 'utf-32') assumed = marked?.startsWith(assumed) ? marked : `${assumed}le`;
  const { fits, scar } = await decodes(open, assumed);
  if (marked && marked !== assumed) {
    const isOnlyBom = marked === 'utf-8' && assumed === 'ascii';
    return { assumed, likely: marked, badLine: isOnlyBom && fits ? undefined : 1 };
  }
  if (fits && (assumed === 'utf-8' || assumed === 'ascii' || marked)) return { assumed, likely: assumed, scar };
  const sample = await nonAsciiLines(open);
  if (assumed.startsWith('utf-') && assumed !== 'utf-8' && !marked && head.includes(10) && !head.includes(0)) {
    // Any even run of bytes decodes as UTF-16, but a real line end in it has a zero byte.
    return { assumed, badLine: 1, ...guess(sample) };
  }
  if (fits)
    return {
      assumed,
      likely: sample.length > 0 && isUtf8(sample) ? 'utf-8' : (farLikelier(sample, assumed) ?? assumed),
    };
  const badLine = await firstBadLine(open, assumed);
  return { assumed, badLine, ...(marked && marked !== 'utf-8' ? { likely: marked } : guess(sample)) };
}

/** The text of a small file that declares no encoding, the encoding that it was read in, and the first line that it does not fit. */
export async function decodeDetected(
  bytes: Uint8Array,
): Promise<{ text: string; encoding: string; damagedLine?: number }> {
  if (isUtf8(bytes) && !bytes.includes(0) && !bytes.includes(0x1b))
    return { text: decode(bytes, 'utf-8'), encoding: 'utf-8' };
  const { assumed, likely, badLine } = await surveyEncoding(() => [bytes], bytes);
  return { text: decode(bytes, likely), encoding: likely, damagedLine: likely === assumed ? badLine : undefined };
}

export function damageIn(name: string, line: number): string {
  return `${name}, line ${line}: some bytes are not valid text, and are shown as "\uFFFD". Type those letters again, and save the file as UTF-8.`;
}

/** A fault of the source is not the encoding's: whoever reads the rows meets it again and reports it. */
async function eachChunk(open: () => Chunks, visit: (chunk: Uint8Array) => boolean): Promise<boolean> {
  const ended = await attempt(async () => {
    for await (const chunk of open()) if (!visit(chunk)) return false;
    return true;
  });
  return !(ended instanceof ReadError) && ended;
}

async function decodes(open: () => Chunks, encoding: string): Promise<{ fits: boolean; scar?: string }> {
  const decoder = decoderFor(encoding, true);
  let scar: string | undefined;
  let before = '';
  const look = (chunk?: Uint8Array): true => {
    const text = decoder(chunk);
    // Looking for single characters first is many times faster.
    const mayHave = ['\uFFFD', 'Ã', 'â'].some((mark) => before.includes(mark) || text.includes(mark));
    if (mayHave) scar ??= SCARS.exec(before + text)?.[0];
    before = text.length >= 2 ? text.slice(-2) : (before + text).slice(-2);
    return true;
  };
  try {
    if (await eachChunk(open, look)) look();
    return { fits: true, scar };
  } catch (error) {
    if (error instanceof TypeError) return { fits: false };
    throw error;
  }
}

async function firstBadLine(open: () => Chunks, encoding: string): Promise<number> {
  const decoder = decoderFor(encoding);
  const bad = encoding === 'ascii' ? /\P{ASCII}/u : /\uFFFD/;
  let line = 1;
  await eachChunk(open, (chunk) => {
    const text = decoder(chunk);
    const at = text.search(bad);
    line += (at < 0 ? text : text.slice(0, at)).split('\n').length - 1;
    return at < 0;
  });
  return line;
}

/** Only these lines say anything about the encoding, and they may be few and far down. */
async function nonAsciiLines(open: () => Chunks): Promise<Uint8Array> {
  const sample: number[] = [];
  let line: number[] = [];
  let telling = false;
  await eachChunk(open, (chunk) => {
    for (const byte of chunk) {
      line.push(byte);
      telling ||= byte > 127;
      if (byte !== 10 && (line.length < 400 || byte > 63) && line.length < SAMPLE_BYTES) continue;
      if (telling) for (const kept of line) sample.push(kept);
      [line, telling] = [[], false];
      if (sample.length >= SAMPLE_BYTES) return false;
    }
    return true;
  });
  return concat([Uint8Array.from(sample), Uint8Array.from(telling ? line : [])]);
}

/** Any bytes are valid in most code pages, so only the words can show that the declared one is wrong. */
function farLikelier(sample: Uint8Array, declared: string): string | undefined {
  const [best, ...others] = rankCodePages(sample);
  const ours = others.find(({ encoding }) => encoding === declared);
  return best && ours && best.score - ours.score > FAR && differing(best, ours) >= 0 ? best.encoding : undefined;
}

function differing(one: Reading, other: Reading): number {
  return one.words.findIndex((word, at) => word !== other.words[at]);
}

function guess(sample: Uint8Array): Pick<Survey, 'likely' | 'rival'> {
  const asUtf8 = decode(sample, 'utf-8');
  const broken = asUtf8.split('\uFFFD').length - 1;
  const sound = asUtf8.replace(/[\p{ASCII}\uFFFD]/gu, '').length;
  // Mostly sound UTF-8 is damaged UTF-8, and so is a file whose last character is cut off.
  if (
    sound >= broken ||
    (broken === 1 &&
      /[\xc2-\xdf]$|[\xe0-\xf4][\x80-\xbf]{1,2}$/.test(String.fromCharCode(...sample.slice(-3))) &&
      (sample.at(-1) ?? 0) < 0xc6)
  )
    return { likely: 'utf-8' };
  const [best, ...others] = rankCodePages(sample);
  if (!best) return { likely: 'windows-1252' };
  const rival = others.find((other) => best.score - other.score < CLOSE && differing(best, other) >= 0);
  if (!rival) return { likely: best.encoding };
  const at = differing(best, rival);
  return {
    likely: best.encoding,
    rival: { encoding: rival.encoding, ours: best.words[at] ?? '', theirs: rival.words[at] ?? '' },
  };
}
