import type { FindingLog } from '../base/findings.ts';
import { counted, quote } from '../base/text.ts';
import type { Copy } from './copy.ts';
import { hashFiles } from './disk.ts';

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
      `The file has ${counted(size, 'byte')}, but "bytes" says ${bytes}. If it was changed on purpose, set "bytes": ${size}. Changed line ends cause this too.`,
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
  if (actual !== expected) {
    log.error(
      'hash-count',
      `The file's ${algorithm} hash is not the declared ${expected}. If it was changed on purpose, set "hash": "${prefix ? `${algorithm}:` : ''}${actual}".`,
    );
  }
}
