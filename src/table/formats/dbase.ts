import { ReadError } from '../../base/errors.ts';
import type { Field } from '../../model/schema.ts';
import { decode, encodingNamed } from '../../source/decode.ts';

// The libraries for this format turn dates into local times, round long numbers and keep deleted rows.

const FIELD_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;
/** Code pages by the header's "language driver", as ESRI lists them. */
const DRIVERS: Record<number, string> = {
  19: 'shift_jis',
  38: 'ibm866',
  77: 'gbk',
  78: 'euc-kr',
  79: 'big5',
  101: 'ibm866',
  124: 'windows-874',
  200: 'windows-1250',
  201: 'windows-1251',
  202: 'windows-1254',
  203: 'windows-1253',
  204: 'windows-1257',
};

export interface DbaseTable {
  names: string[];
  types: (Omit<Field, 'name'> | undefined)[];
  count: number;
  /** Nothing for a row that is marked as deleted. */
  row(at: number): unknown[] | undefined;
}

/** The attributes of a Shapefile. `codePage` is the text of its .cpg file. */
export function readDbase(bytes: Uint8Array, codePage: string | undefined): DbaseTable {
  const cutOff = new ReadError('failed', 'The .dbf file of the Shapefile is cut off. Copy it again.');
  if (bytes.length < FIELD_BYTES) throw cutOff;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [count, start, width] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  if (start + count * width > bytes.length || (width === 0 && count > 0)) throw cutOff;
  const decoder = new TextDecoder(encodingOf(bytes, start, codePage));
  const textAt = (at: number, length: number): string =>
    decoder
      .decode(bytes.subarray(at, at + length))
      .replace(/\0.*/s, '')
      .trimEnd();

  const columns: { name: string; kind: string; offset: number; length: number }[] = [];
  for (let at = FIELD_BYTES, offset = 1; at + FIELD_BYTES <= start && bytes[at] !== END_OF_FIELDS; at += FIELD_BYTES) {
    const length = view.getUint8(at + 16);
    columns.push({ name: textAt(at, 11), kind: textAt(at + 11, 1), offset, length });
    offset += length;
  }
  return {
    names: columns.map(({ name }) => name),
    types: columns.map(({ kind }) => (kind === 'C' ? { type: 'string' } : undefined)),
    count,
    row(at) {
      const first = start + at * width;
      return bytes[first] === DELETED
        ? undefined
        : columns.map(({ kind, offset, length }) => cellOf(textAt(first + offset, length), kind));
    },
  };
}

function encodingOf(bytes: Uint8Array, start: number, codePage = ''): string {
  const written = codePage.trim().replace(/^ansi ?/i, '');
  const spellings = [
    written,
    `windows-${written}`,
    `cp${written}`,
    written.replace(/^8859-?/, 'iso-8859-'),
    written === '65001' ? 'utf-8' : '',
  ];
  const named =
    spellings.map(encodingNamed).find((name) => name && !/^(?:utf-(?:16|32)|ascii)/.test(name)) ??
    DRIVERS[bytes[29] ?? 0];
  return named ?? (decode(bytes.subarray(start), 'utf-8').includes('\uFFFD') ? 'windows-1252' : 'utf-8');
}

function cellOf(written: string, kind: string): unknown {
  if (kind === 'C') return written;
  const text = written.trim();
  if (/^(?:\**|\?|0{8})$/.test(text) && (kind !== 'N' || !text.startsWith('0'))) return null;
  if (kind === 'L') return /^[TY]/i.test(text);
  if (kind === 'D') return text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  if (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text);
  return Number.isNaN(Number(text)) ? text : Number(text);
}
