import { ReadError } from '../base/errors.ts';
import { compact } from '../base/json.ts';
import { pastLimit } from '../base/limits.ts';
import { hasScheme, isUrl } from '../base/links.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { quote, quoteAll } from '../base/text.ts';
import { type FileRef, servedAs } from '../descriptor/files.ts';
import type { ResourceSpec } from '../descriptor/resource.ts';
import type { Resource } from '../model/package.ts';
import type { Copy, ExpectedFile, Part } from '../source/copy.ts';
import { DATA_FILE, headOf } from '../source/flaws.ts';
import { nearbyFile } from '../source/nearby.ts';
import { assertSafe, type Scope } from '../source/paths.ts';
import type { Fetched } from '../source/remote.ts';
import { withShapefileParts } from '../source/shapefile-parts.ts';
import { type Sources, usableCopy } from '../source/sources.ts';
import { errorMessageIn } from '../source/wrong-content.ts';

/** A file that is meant to be markup or prose. */
const PAGE: ExpectedFile = { kind: 'page', sizeLimit: 'maxFileSize', flaw: (copy) => errorMessageIn(headOf(copy)) };

export interface LocatedFiles {
  parts: Part[];
  /** The paths that the parts were read from, as the descriptor has them. */
  refs: FileRef[];
  /** The files that `bytes` and `hash` are of, where `parts` were made from them. */
  stored?: Part[];
  readFrom?: Resource['readFrom'];
  /** Why the resource's own path was not read. */
  reason?: string;
}

/** Gets a resource's bytes onto this disk: from its path, else its `cache`, else the last good copy. */
export async function locateFiles(
  spec: ResourceSpec,
  scope: Scope,
  sources: Sources,
): Promise<LocatedFiles | undefined> {
  if (spec.inline !== undefined) {
    const text = typeof spec.inline === 'string' ? spec.inline : JSON.stringify(spec.inline);
    const copy = sources.store(Buffer.from(text), '', scope.isRestricted);
    return {
      parts: [{ ...copy, location: `inline ${copy.sha256}` }],
      refs: [{ path: `${spec.name.replaceAll('/', '-').replaceAll(':', '-')}.${spec.format ?? 'txt'}` }],
    };
  }
  for (const { path, packing } of spec.places.flat()) {
    assertSafe(path, isUrl(scope.base));
    if (packing?.member !== undefined)
      assertSafe(hasScheme(packing.member) ? `/${packing.member}` : packing.member, false);
  }
  if (scope.withoutData)
    throw new ReadError('skipped', 'The file was not fetched, as only descriptions were asked for.');
  const expected = /^(?:x?html|md|xml)$/.test(spec.format ?? '') && !spec.places[0]?.[0]?.packing ? PAGE : DATA_FILE;
  const tries: { refs: FileRef[]; fetched: Fetched[] }[] = [];
  const partsOf = (refs: FileRef[], copies: Copy[]): Part[] =>
    copies.map((copy, at) => compact({ ...copy, packing: refs[at]?.packing ?? servedAs(spec.format, copy)?.packing }));
  const faultIn = (fetched: Fetched[]): ReadError | undefined =>
    fetched.map(({ current }) => current).find((current) => current instanceof ReadError);

  for (const refs of spec.places) {
    if (refs.length > sources.limits.maxResources)
      throw pastLimit('The number of files in the resource', 'maxResources', sources.limits);
    const fetched = await Promise.all(
      refs.map(({ path }) =>
        sources.fetchIn(scope, path, expected).then((each) => unlessErrorMessage(each, path, spec)),
      ),
    );
    const fault = faultIn(fetched);
    if (fault?.fault === 'unsafe') throw fault;
    tries.push({ refs, fetched });
    if (fault || fetched.some(({ fallback }) => fallback)) continue;
    const parts = partsOf(refs, fetched.map(usableCopy));
    const [primary] = tries;
    if (spec.format === 'shp' && !refs[0]?.packing) return shapefileIn(parts, refs, scope, sources);
    if (!refs[0]?.isCopy || !primary) return { parts, refs };
    const reason =
      faultIn(primary.fetched)?.message ?? primary.fetched.find(({ fallback }) => fallback)?.fallback?.stale?.reason;
    return {
      parts,
      refs,
      reason,
      readFrom: { kind: 'cache', location: refs.map(({ path }) => withoutSecrets(path)).join(', ') },
    };
  }
  for (const { refs, fetched } of tries) {
    const isWhole = fetched.every(({ current, fallback }) => fallback || !(current instanceof ReadError));
    const stale = fetched.find(({ fallback }) => fallback)?.fallback?.stale;
    if (stale && isWhole)
      return {
        parts: partsOf(refs, fetched.map(usableCopy)),
        refs,
        reason: stale.reason,
        readFrom: { kind: 'stale', date: stale.date },
      };
  }
  const faults = tries.flatMap(({ refs, fetched }) => faultOfAll(refs, fetched) ?? []);
  // The data is not known to be gone while one place has not been tried.
  const fault = faults.find((each) => each.fault === 'skipped') ?? faults[0];
  if (!fault) return undefined;
  const [first] = spec.places[0] ?? [];
  const isOnDisk = first && !isUrl(scope.base) && !hasScheme(first.path) && scope.archive === undefined;
  const near =
    isOnDisk && fault.fault === 'missing' && spec.places[0]?.length === 1 && nearbyFile(scope.base, first.path);
  if (!near) throw fault;
  throw new ReadError(
    'missing',
    `The file ${quote(first.path)} does not exist, but ${quote(near)} does. A path starts from the descriptor's folder: write that.`,
  );
}

/** The standard has no way to name a Shapefile's files, so people give the .shp alone or list them all. */
async function shapefileIn(parts: Part[], refs: FileRef[], scope: Scope, sources: Sources): Promise<LocatedFiles> {
  const at = refs.findIndex(({ path }) => /\.shp$/i.test(path));
  const [shp, ref] = [parts[at], refs[at]];
  const zipped = shp && ref && (await withShapefileParts(shp, ref.path, scope, sources));
  if (!zipped?.packing || !ref) return { parts, refs };
  return { parts: [zipped], refs: [{ path: `${ref.path.slice(0, -4)}.zip`, packing: zipped.packing }], stored: parts };
}

/** With no last good copy, an error that a server sent as the file is still not the file. Nor is one saved as a table. */
function unlessErrorMessage(fetched: Fetched, path: string, { isTable }: ResourceSpec): Fetched {
  const { current, fallback } = fetched;
  if (fallback || current instanceof ReadError || !(isTable || isUrl(current.location))) return fetched;
  const message = errorMessageIn(headOf(current));
  return message ? { current: new ReadError('failed', `The file ${quote(path)} ${message}`) } : fetched;
}

/** One fault for a resource's files, which names each that could not be had. */
function faultOfAll(refs: FileRef[], fetched: Fetched[]): ReadError | undefined {
  const [first, ...others] = refs.flatMap(({ path }, at) => {
    const { current } = fetched[at] ?? {};
    return current instanceof ReadError ? [{ path: withoutSecrets(path), fault: current }] : [];
  });
  if (!first || others.length === 0) return first?.fault;
  return new ReadError(
    first.fault.fault,
    `${first.fault.message} Also not to be had: ${quoteAll(
      others.map(({ path }) => path),
      50,
    )}.`,
  );
}
