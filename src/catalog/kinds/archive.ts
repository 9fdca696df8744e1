import { posix } from 'node:path';
import { ReadError } from '../../base/errors.ts';
import { fileNameOf } from '../../base/links.ts';
import { quote } from '../../base/text.ts';
import { parseDocument } from '../../descriptor/parse.ts';
import { readHead } from '../../source/disk.ts';
import { listPart } from '../../source/part.ts';
import { assertSafe } from '../../source/paths.ts';
import { usableCopy } from '../../source/sources.ts';
import { DOCUMENT } from '../document-check.ts';
import { DESCRIPTOR_NAMES } from '../identifier.ts';
import type { SourceKind } from '../source.ts';

/** A zip file with a package in it. The descriptor nearest to its top is taken. */
export const openArchive: SourceKind = async (source) => {
  const { sources } = source;
  const copy = await source.file();
  const { location, stale, isRestricted } = copy;
  if (readHead(copy.file, 4).toString('latin1') !== 'PK\x03\x04' || /\.(?:xlsx|ods|csv)$/i.test(location))
    return undefined;
  const members = await listPart({ ...copy, packing: { container: 'zip' } }, sources.limits);
  const rank = (member: string): number =>
    member.split('/').length * 10 + DESCRIPTOR_NAMES.indexOf(posix.basename(member));
  const [member] = members
    .filter((name) => DESCRIPTOR_NAMES.includes(posix.basename(name)))
    .sort((a, b) => rank(a) - rank(b));
  if (member === undefined)
    throw new ReadError(
      'missing',
      `The archive ${quote(fileNameOf(location))} holds no datapackage.json. Zip the package's whole folder.`,
    );
  assertSafe(member, false);
  const scope = { base: posix.dirname(member), trusted: source.scopeOf(copy).trusted, archive: location, isRestricted };
  const name = posix.basename(member);
  const parsed = await parseDocument(
    sources.bytesOf(usableCopy(await sources.fetchIn(scope, name, DOCUMENT))),
    name,
    sources.limits,
  );
  return { kind: 'package', location, parsed, scope, stale };
};
