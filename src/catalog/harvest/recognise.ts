import { attempt, ReadError } from '../../base/errors.ts';
import { isUrl } from '../../base/links.ts';
import { digest } from '../../base/product.ts';
import { identityOf } from '../../base/secrets.ts';
import type { Opened } from '../opened.ts';
import type { Source } from '../source.ts';

// Anyone can host portal software under any path, and a folder of Data Packages may have the same path.

export type Software = 'ckan' | 'dcat' | 'invenio';

const keyOf = ({ location }: Source): string => digest('software', identityOf(location));

export function wasPortal(source: Source, software: Software): boolean {
  return source.sources.cache.read('descriptors', keyOf(source)) === software;
}

/** So that the next run does not look for a descriptor there first. */
export function rememberAs(source: Source, software: Software, opened: Opened): Opened {
  if (isUrl(source.location) && !wasPortal(source, software))
    source.sources.cache.write('descriptors', keyOf(source), software);
  return opened;
}

/** It is worth asking the software's API. A server that is down is asked again only if the URL has the software's shape. */
export async function mayBePortal(source: Source, software: Software, isShaped: boolean): Promise<boolean> {
  const known = source.sources.cache.read('descriptors', keyOf(source));
  if (known !== undefined) return known === software;
  if (!(await source.isWebPage())) return false;
  const file = await attempt(() => source.file());
  return isShaped || !(file instanceof ReadError) || file.fault === 'missing' || /HTTP 40\d/.test(file.message);
}

/** After the API has failed: throws if that is the likelier story, and otherwise leaves the source to other kinds. */
export function unlessPortal(faults: ReadError[], isShaped: boolean, name: string): undefined {
  const [first] = faults;
  const ownWords = faults.find(({ message }) => /refused by CKAN|start=[1-9]/.test(message));
  if (ownWords) throw ownWords;
  if (first && isShaped)
    throw new ReadError(
      first.fault,
      `There is no descriptor at this address, and ${name} gave no dataset for it. ${first.message}`,
    );
  return undefined;
}
