import { gzipSync } from 'node:zlib';

/** A script that hands a file's bytes to the page. From disk, loading a script is the only way to read a file. */
export function asScript(bytes: Uint8Array | string): string {
  return `datashelf.receive("${gzipSync(bytes).toString('base64')}")`;
}
