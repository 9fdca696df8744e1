import { basename, dirname, posix } from 'node:path';
import { attempt, ReadError } from '../../base/errors.ts';
import { isObject } from '../../base/json.ts';
import { fileNameOf, folderOfUrl, isUrl } from '../../base/links.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { quote } from '../../base/text.ts';
import { formatOf, servedAs } from '../../descriptor/files.ts';
import type { Copy } from '../../source/copy.ts';
import { readHead } from '../../source/disk.ts';
import { decodeDetected } from '../../source/encoding.ts';
import { listPart } from '../../source/part.ts';
import { wrongContentOf } from '../../source/wrong-content.ts';
import { isDocument } from '../document-check.ts';
import { mainFileIn } from '../find.ts';
import { gridTextOf, isWorkbookName } from '../grid.ts';
import { DESCRIPTOR_NAMES } from '../identifier.ts';
import { hasLooseEnding, kindOfFile, titleOf } from '../loose/file-kinds.ts';
import { listLoose } from '../loose/listing.ts';
import { describeLoose, type LooseFiles } from '../loose/package.ts';
import type { OpenPackage } from '../open-package.ts';
import { looksLikeCatalog } from '../sheet.ts';
import type { Source, SourceKind } from '../source.ts';
import { trustAt } from '../trust.ts';

const BYTES_LOOKED_AT = 64_000;
const CATALOG_NAME = /^(?:(?:data)?package\.|(?:catalog(?:ue)?|registry)(?:[-_ .]|$))/i;

/** A folder of ordinary files, as one package. */
export const openLooseFolder: SourceKind = async (source) => {
  const { location, stats, entry, sources } = source;
  if (!stats?.isDirectory() || mainFileIn(location)) return undefined;
  const { files, leftOut } = listLoose(location, [sources.cache.folder]);
  const title = basename(location).normalize('NFC');
  const opened = await packageOf(
    { title, location, scope: { base: location, trusted: 'any' }, files, root: entry.looseRoot },
    source,
  );
  // The folder of a whole portal has told of these already.
  const own = [...(entry.looseRoot ? [] : leftOut), ...(opened.leftOut ?? [])];
  return { ...opened, leftOut: own.map(({ path, reason }) => ({ path: `${title}/${path}`, reason })) };
};

/** One data file or document, by path or URL. */
export const openLooseFile: SourceKind = async (source) => {
  const { entry, stats } = source;
  if (entry.kind === 'catalog' || stats?.isDirectory()) return undefined;
  const copy = await source.file();
  const { location } = copy;
  const isAsked = !isUrl(location) || withoutSecrets(location) === withoutSecrets(source.location);
  if (!isAsked || !(await isLoose(copy, source))) return undefined;
  const name = fileNameOf(location);
  const kind = kindOfFile(name);
  if (typeof kind === 'object' && !isUrl(location) && !hasLooseEnding(location))
    throw new ReadError(
      'failed',
      `${quote(name)} is ${kind.reason}, so it is not published. List a descriptor, a catalog, a data file or a folder.`,
    );
  const scope = {
    base: isUrl(location) ? folderOfUrl(location) : dirname(location),
    trusted: trustAt(entry, location),
  };
  const title = titleOf(
    hasLooseEnding(location) ? withoutSecrets(location) : (copy.fileName ?? withoutSecrets(location)),
  );
  return packageOf(
    {
      title,
      location,
      scope,
      files: [{ path: isUrl(location) ? location : name, kind: 'data' }],
      root: entry.looseRoot,
    },
    source,
  );
};

async function packageOf(loose: LooseFiles, { identifier, sources }: Source): Promise<OpenPackage> {
  const { descriptor, log, leftOut, notes } = await describeLoose(loose, sources);
  if (descriptor.resources.length === 0) {
    const why = leftOut[0]
      ? `${quote(leftOut[0].path)} is ${leftOut[0].reason}.`
      : 'It has no datapackage.json, and no data file or document.';
    throw new ReadError('missing', `${quote(identifier)} holds nothing to publish. ${why}`);
  }
  const { location, scope } = loose;
  return {
    kind: 'package',
    location,
    scope,
    parsed: { value: descriptor, encoding: 'utf-8' },
    made: { findings: log.findings },
    leftOut,
    notes,
  };
}

/** Tells data from a descriptor or catalog in the same format. */
async function isLoose(copy: Copy, source: Source): Promise<boolean> {
  const { entry, sources } = source;
  const name = fileNameOf(copy.location);
  const head = readHead(copy.file, BYTES_LOOKED_AT);
  const isSaid = entry.kind === 'data';
  if (
    head.toString('latin1', 0, 4) === 'PK\x03\x04' &&
    !isWorkbookName(name) &&
    !/\.(?:docx|pptx|od[tp]|epub|kmz)$/i.test(name)
  ) {
    const members = await attempt(() => listPart({ ...copy, packing: { container: 'zip' } }, sources.limits));
    return (
      !(members instanceof ReadError) && !members.some((member) => DESCRIPTOR_NAMES.includes(posix.basename(member)))
    );
  }
  if (DESCRIPTOR_NAMES.includes(name) || (CATALOG_NAME.test(name) && !isSaid && !/\.pdf$/i.test(name))) return false;
  const format = servedAs(formatOf({}, { path: name }), copy)?.format ?? formatOf({}, { path: name });
  if (isWorkbookName(name)) {
    const grid = isSaid ? undefined : await attempt(() => gridTextOf(copy, sources, 200));
    return !grid || grid instanceof ReadError || !looksLikeCatalog(grid.text, source);
  }
  if (format !== undefined && !/^(?:csv|tsv|txt|json|yaml|html)$/.test(format)) return true;
  if (wrongContentOf(head.toString('utf8', 0, 1024))) return false;
  if (isDocument(copy))
    return copy.bytes > sources.limits.maxDescriptorSize
      ? isSaid || /^\W{0,4}\[|"Feature/.test(head.toString())
      : isDataDocument(source, isSaid);
  const { text } = await decodeDetected(head);
  return isSaid || !looksLikeCatalog(copy.bytes > head.length ? text.slice(0, text.lastIndexOf('\n')) : text, source);
}

async function isDataDocument(source: Source, isSaid: boolean): Promise<boolean> {
  const parsed = await attempt(() => source.document());
  if (parsed instanceof ReadError) return source.entry.looseRoot !== undefined;
  const { value } = parsed;
  const isDescriptor = (item: unknown): boolean => isObject(item) && ('resources' in item || 'files' in item);
  if (isDescriptor(value))
    return source.entry.looseRoot !== undefined && isObject(value) && !Array.isArray(value.resources);
  if (isSaid) return true;
  if (!Array.isArray(value))
    return isObject(value) && (value.type === 'FeatureCollection' || value.type === 'Topology');
  const isRow = (item: unknown): boolean =>
    typeof item === 'string' || isDescriptor(item) || (isObject(item) && typeof item.url === 'string');
  return value.length > 0 && !value.some(isRow);
}
