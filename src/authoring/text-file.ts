import { existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { decodeDetected } from '../source/encoding.ts';

export interface TextFile {
  text: string;
  /** The line end that the file uses. */
  eol: string;
  /** A text in the file's own encoding, and with its byte order mark. */
  encode(text: string): Promise<Buffer>;
  save(text: string): Promise<void>;
}

/** A file of the user's that we edit. One that does not exist is empty UTF-8. */
export async function openText(
  path: string,
  bytes: Uint8Array = existsSync(path) ? readFileSync(path) : Buffer.alloc(0),
): Promise<TextFile> {
  const { text, encoding } = await decodeDetected(bytes);
  async function encode(next: string): Promise<Buffer> {
    const { default: iconv } = await import('iconv-lite');
    const plain = (each: string): Buffer => iconv.encode(each, encoding, { addBOM: false });
    const body = iconv.encodingExists(encoding) ? plain(text) : undefined;
    const mark = bytes.subarray(0, Math.max(0, bytes.length - (body?.length ?? 0)));
    if (!body || !Buffer.concat([mark, body]).equals(bytes) || iconv.decode(plain(next), encoding) !== next)
      throw new UsageError(
        `${basename(path)} is in ${encoding}, and editing it would lose characters, so it was left alone. Save it as UTF-8 first.`,
      );
    return Buffer.concat([mark, plain(next)]);
  }
  return {
    text,
    eol: /\r\n|\r|\n/.exec(text)?.[0] ?? '\n',
    encode,
    save: async (next) => replaceFile(path, await encode(next)),
  };
}

/** The new content appears whole or not at all, and a link and the file's mode stay. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const exists = existsSync(path);
  const file = exists ? realpathSync(path) : path;
  const temp = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(temp, bytes, { mode: exists ? statSync(file).mode : undefined });
    renameSync(temp, file);
  } finally {
    rmSync(temp, { force: true });
  }
}
