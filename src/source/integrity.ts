import type { FindingLog } from '../base/findings.ts';
import { counted, quote } from '../base/text.ts';
import type { Copy } from './copy.ts';
import { hashFiles, readChunks, readHead } from './disk.ts';

const ALGORITHMS = ['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'];

/** Checks a resource's `bytes` and `hash`, which are of its stored files one after the other. */
export function checkIntegrity(
  parts: Copy[],
  { bytes, hash }: { bytes?: number; hash?: string },
  log: FindingLog,
): void {
  if (parts.some(({ oversize }) => oversize)) return;
  const size = parts.reduce((sum, part) => sum + part.bytes, 0);
  if (bytes !== undefined && bytes !== size) {
    log.error(
      'byte-count',
      `The file has ${counted(size, 'byte')}, but "bytes" says ${bytes}. If it was changed on purpose, set "bytes": ${size}.${cause(parts, bytes - size)}`,
      { fixable: true, setting: [['bytes'], size] },
    );
  }
  if (hash === undefined) return;
  const [, prefix, expected = ''] = /^(?:(.*):)?(.*)$/s.exec(hash.toLowerCase()) ?? [];
  const algorithm = prefix?.replace('-', '') ?? 'md5';
  if (!ALGORITHMS.includes(algorithm)) {
    log.warn('not-checked', `The hash was not checked, as ${quote(prefix)} is not one of ${ALGORITHMS.join(', ')}.`);
    return;
  }
  const actual = algorithm === 'sha256' && parts.length === 1 ? parts[0]?.sha256 : hashFiles(algorithm, parts);
  const written = `${prefix ? `${algorithm}:` : ''}${actual}`;
  if (actual !== expected) {
    log.error(
      'hash-count',
      `The file's ${algorithm} hash is not the declared ${expected}. If it was changed on purpose, set "hash": "${written}".`,
      { fixable: true, setting: [['hash'], written] },
    );
  }
}

/** Names the line ends or a byte order mark, if changing them back would give the declared size. */
function cause(parts: Copy[], lacking: number): string {
  const counts = { lineFeeds: 0, pairs: 0 };
  let last = 0;
  for (const { file, bytes } of parts) {
    for (const chunk of readChunks(file, bytes)) {
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1))
        counts[(chunk[at - 1] ?? last) === 13 ? 'pairs' : 'lineFeeds']++;
      last = chunk.at(-1) ?? 0;
    }
  }
  const mend = 'Git does that unless a .gitattributes file says "* -text".';
  if (lacking === counts.lineFeeds) return ` It is as if the line ends had been changed from CRLF to LF. ${mend}`;
  if (lacking === -counts.pairs) return ` It is as if the line ends had been changed from LF to CRLF. ${mend}`;
  const hasMark = parts.some(({ file }) => readHead(file, 3).toString() === '\uFEFF');
  return lacking === -3 && hasMark ? ' It is as if a byte order mark had been added.' : '';
}
