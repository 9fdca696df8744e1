import { ReadError } from '../../base/errors.ts';
import { isObject, type JsonObject, tryJson } from '../../base/json.ts';
import { pastLimit } from '../../base/limits.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import type { Copy, ExpectedFile } from '../../source/copy.ts';
import { readHead } from '../../source/disk.ts';
import type { Source } from '../source.ts';
import { trustAt } from '../trust.ts';

export interface Answer<T> {
  value: T;
  copy: Copy;
}

/** Takes what is wanted from an answer, or says in the end of a sentence why it is not that. */
export type ReadAnswer<T> = (json: JsonObject) => T | string;

interface Asking {
  /** Gives the last good answer when today's fails. */
  mayBeStale?: boolean;
  stamp?: string;
}

/** Asks a portal's API, with no more trust than the row has. */
export async function ask<T extends object>(
  { entry, location, sources }: Source,
  url: string,
  read: ReadAnswer<T>,
  { mayBeStale, stamp }: Asking = {},
): Promise<Answer<T>> {
  const readCopy = ({ file, bytes }: Copy): T | string => {
    const json = tryJson(
      readHead(file, bytes)
        .toString()
        .replace(/^\uFEFF/, ''),
    );
    return isObject(json) ? read(json) : 'did not answer with a whole JSON object.';
  };
  const flaw = (copy: Copy): string | undefined => [readCopy(copy)].find((value) => typeof value === 'string');
  const want: ExpectedFile = { kind: 'api', sizeLimit: 'maxDescriptorSize', flaw, stamp };
  const { current, fallback } = await sources.fetch(url, trustAt(entry, location), want);
  const copy = mayBeStale && fallback ? fallback : current;
  if (copy instanceof ReadError) throw copy;
  if (copy.oversize)
    throw pastLimit(`The size of the answer from ${withoutSecrets(url)}`, 'maxDescriptorSize', sources.limits);
  const value = readCopy(copy);
  if (typeof value === 'string') throw new ReadError('failed', `${withoutSecrets(url)} ${value}`);
  return { value, copy };
}

/** A URL beside `page`, with its user and password if it has any. */
export function urlBeside(page: URL, path: string, query: Record<string, string> = {}): string {
  const url = new URL(page);
  url.pathname = path;
  url.search = new URLSearchParams(query).toString();
  return url.href;
}
