import { posix } from 'node:path';
import { ReadError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import { mainFileIn } from '../find.ts';
import { packagesUnder } from '../folder.ts';
import { isBareName } from '../identifier.ts';
import type { SourceKind } from '../source.ts';

/** A folder on this disk that is not itself a package or a portal: a catalog of the packages under it. */
export const openFolder: SourceKind = async ({ identifier, location, entry, stats }) => {
  if (!stats?.isDirectory() || mainFileIn(location)) return undefined;
  const folders = packagesUnder(location);
  if (folders.length === 0)
    throw new ReadError(
      'missing',
      `The folder ${quote(identifier)} holds no datapackage.json, at any depth. Make one with "datashelf init".`,
    );
  const entries = folders.map((folder) => ({
    ...entry,
    name: undefined,
    base: undefined,
    url_optional: undefined,
    url: posix.join(identifier.replaceAll('\\', '/'), folder, isBareName(folder) && identifier === '.' ? '/' : ''),
  }));
  return { kind: 'catalog', location, entries, notes: [] };
};
