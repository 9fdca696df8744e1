import { attempt, ReadError } from '../base/errors.ts';
import type { FindingLog } from '../base/findings.ts';
import { toJson, tryJson } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { clip } from '../base/text.ts';
import type { FilePreview } from '../model/package.ts';
import { capped, concat } from '../source/bytes.ts';
import type { Part } from '../source/copy.ts';
import { decode, encodingNamed } from '../source/decode.ts';
import { decodeDetected, markedEncoding } from '../source/encoding.ts';
import { openPart } from '../source/part.ts';
import { wrongContentOf } from '../source/wrong-content.ts';
import { parseExact } from '../table/formats/structured.ts';

const BYTES_READ = 500_000;
const LINES_SHOWN = 100;
const CHARACTERS_SHOWN = 8000;

const IMAGE_SIGNS: [RegExp, string][] = [
  [/^\x89PNG/, 'png'],
  [/^\xff\xd8\xff/, 'jpeg'],
  [/^GIF8[79]a/, 'gif'],
  [/^RIFF.{4}WEBP/s, 'webp'],
  [/^.{4}ftypavif/s, 'avif'],
  [/^(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*<svg[\s>]/, 'svg'],
];

/** The kind of image that starts with these bytes, whatever its name says. */
export function imageTypeOf(head: Uint8Array): string | undefined {
  const start = Buffer.from(head.subarray(0, 1024)).toString('latin1');
  return IMAGE_SIGNS.find(([sign]) => sign.test(start))?.[1];
}

/** An SVG as a data URL, where its scripts cannot run. Nothing if that would bloat the page. */
export function svgDataUrl(bytes: Uint8Array): string | undefined {
  return bytes.length < BYTES_READ ? `data:image/svg+xml;base64,${Buffer.from(bytes).toString('base64')}` : undefined;
}

/** A look at a file that is not a table: its first lines, if it is text. An image's `src` is filled in later. */
export async function filePreviewOf(
  part: Part,
  format: string | undefined,
  encoding: string | undefined,
  limits: Limits,
  log: FindingLog,
): Promise<FilePreview | undefined> {
  const enough = new ReadError('limit', 'enough');
  const chunks: Uint8Array[] = [];
  const fault = await attempt(async () => {
    for await (const chunk of capped(openPart(part, limits), BYTES_READ, () => enough)) chunks.push(chunk);
  });
  if (fault && fault !== enough && !part.oversize) log.unread(fault);
  const bytes = concat(chunks);
  if (bytes.length === 0 || (format === 'pdf' && !wrongContentOf(Buffer.from(bytes.subarray(0, 1024)).toString())))
    return undefined;
  const image = imageTypeOf(bytes);
  if (image && part.packing)
    return fault
      ? undefined
      : {
          kind: 'image',
          src: `data:image/${image === 'svg' ? 'svg+xml' : image};base64,${Buffer.from(bytes).toString('base64')}`,
        };
  if (image) return { kind: 'image', src: '' };
  if (bytes.includes(0) && !markedEncoding(bytes)) return undefined;

  const declared = encoding && encodingNamed(encoding);
  let text = declared && !declared.startsWith('utf') ? decode(bytes, declared) : (await decodeDetected(bytes)).text;
  const wrongContent = wrongContentOf(text.slice(0, 1024));
  if (wrongContent && (wrongContent.includes('LFS') || !/^(?:x?html|md|txt|xml)$/.test(format ?? 'html'))) {
    log.error('source-error', `The file ${wrongContent}`);
    return undefined;
  }
  if (/\p{Cc}/u.test(text.slice(0, 2000).replace(/\s/g, ''))) return undefined;
  // JSON on one line is unreadable.
  const isOneLine = format === 'json' && !fault && !text.trim().includes('\n') && !/[[{]{200}/.test(text);
  if (isOneLine && tryJson(text) !== undefined) text = toJson(parseExact(text), 2);
  const shown = clip(text.split('\n', LINES_SHOWN).join('\n'), CHARACTERS_SHOWN);
  return { kind: 'text', text: shown, cut: !!fault || shown.length < text.trimEnd().length };
}
