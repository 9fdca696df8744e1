import { Parser } from 'saxen';
import { type Limits, pastLimit } from '../../base/limits.ts';
import type { Chunks } from '../../source/bytes.ts';
import { decoderFor } from '../../source/decode.ts';

/** As the file has them: a value that is shown needs `unescapeXml`. */
export type Attributes = Record<string, string | undefined>;

/** Names of elements come without their prefix, which each writer chooses for itself. */
export interface XmlHandlers {
  open?(name: string, attributes: () => Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** So much text is parsed at a time. */
const SLICE = 256 * 1024;

/** The parser's own decoder cuts off code points past U+FFFF. */
export function unescapeXml(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#x([0-9a-fA-F]{1,6})|#(\d{1,7})|(amp|lt|gt|quot|apos));/g, (whole, hex, decimal, name) => {
    const point = hex ? Number.parseInt(hex, 16) : Number(decimal);
    return ENTITIES[name] ?? (point <= 0x10ffff ? String.fromCodePoint(point) : whole);
  });
}

/** An XML document as text, a slice at a time. */
export async function* xmlText(chunks: Chunks): AsyncGenerator<string> {
  let decode: ReturnType<typeof decoderFor> | undefined;
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    decode ??= decoderFor({ 255: 'utf-16le', 254: 'utf-16be' }[chunk[0] ?? 0] ?? 'utf-8');
    for (let at = 0; at < chunk.length; at += SLICE) yield decode(chunk.subarray(at, at + SLICE));
  }
  yield decode?.() ?? '';
}

/** Parses a document, and pauses after each slice so that the caller can take what the handlers have gathered. */
export async function* parseXml(chunks: Chunks, handlers: XmlHandlers, limits: Limits): AsyncGenerator<void> {
  const { open = () => {}, text = () => {}, close = () => {} } = handlers;
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let sinceTag = 0;
  const parser = new Parser()
    .on('openTag', (name, attributes) => {
      sinceTag = 0;
      open(local(name), () => attributes() || {});
    })
    .on('closeTag', (name) => close(local(name)))
    // XML reads every line end as a line feed.
    .on('text', (raw) => text(unescapeXml(raw.includes('\r') ? raw.replace(/\r\n?/g, '\n') : raw)))
    .on('cdata', text)
    .on('error', (error) => {
      throw error;
    });
  for await (const slice of xmlText(chunks)) {
    parser.write(slice);
    if (sinceTag > limits.maxCellLength) throw pastLimit('The length of a cell', 'maxCellLength', limits);
    sinceTag += slice.length;
    yield;
  }
  parser.end();
  yield;
}

/** Parses a document to its end. */
export async function readXml(chunks: Chunks, handlers: XmlHandlers, limits: Limits): Promise<void> {
  for await (const _ of parseXml(chunks, handlers, limits));
}
