import { existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { UsageError } from '../base/errors.ts';
import { decodeDetected } from '../source/encoding.ts';

export interface TextFile {
  text: string;
  /** The line end that the file uses. */
  eol: string;
  /** Replaces the text, in the file's own encoding and with its byte order mark. It appears whole or not at all. */
  save(text: string): Promise<void>;
}

/** A file of the user's that we edit. One that does not exist is empty UTF-8. */
export async function openText(path: string): Promise<TextFile> {
  const exists = existsSync(path);
  const file = exists ? realpathSync(path) : path;
  const bytes = exists ? readFileSync(file) : Buffer.alloc(0);
  const { text, encoding } = await decodeDetected(bytes);
  return {
    text,
    eol: /\r\n|\r|\n/.exec(text)?.[0] ?? '\n',
    async save(next) {
      const { default: iconv } = await import('iconv-lite');
      const encode = (plain: string): Buffer => iconv.encode(plain, encoding, { addBOM: false });
      const body = encode(text);
      const mark = bytes.subarray(0, Math.max(0, bytes.length - body.length));
      if (!Buffer.concat([mark, body]).equals(bytes) || iconv.decode(encode(next), encoding) !== next) {
        throw new UsageError(
          `${basename(path)} is in ${encoding}, and editing it would lose characters, so it was left alone. Save it as UTF-8 first.`,
        );
      }
      const temp = `${file}.${process.pid}.tmp`;
      try {
        writeFileSync(temp, Buffer.concat([mark, encode(next)]), { mode: exists ? statSync(file).mode : undefined });
        renameSync(temp, file);
      } finally {
        rmSync(temp, { force: true });
      }
    },
  };
}
