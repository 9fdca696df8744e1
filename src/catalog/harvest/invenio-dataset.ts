import { attempt, ReadError } from '../../base/errors.ts';
import { FindingLog } from '../../base/findings.ts';
import { compact, isObject, type JsonObject, listOf, textOf, unlessEmpty } from '../../base/json.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { identify, writtenLicence } from '../../descriptor/licences.ts';
import { parseDocument } from '../../descriptor/parse.ts';
import { pathProblem } from '../../source/paths.ts';
import { usableCopy } from '../../source/sources.ts';
import { DOCUMENT } from '../document-check.ts';
import { DESCRIPTOR_NAMES } from '../identifier.ts';
import type { Source } from '../source.ts';
import { trustAt } from '../trust.ts';
import { urlBeside } from './api.ts';
import { contributor, type Dataset, instantOf, keywordsOf, plain, urlIn } from './dataset.ts';
import { markdownOf } from './prose.ts';

// Zenodo answers in its old shape, and other InvenioRDM sites in the common one. Each value is looked for in both.

interface RecordFile {
  key: string;
  url: string;
  bytes: number;
  checksum?: string;
}

function at(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((inner, key) => (isObject(inner) ? inner[key] : undefined), value);
}

/** What all versions of a record share. */
export function conceptOf(record: JsonObject): string {
  return String(textOf(record.conceptrecid) ?? textOf(at(record, 'parent', 'id')) ?? textOf(record.id));
}

export function titleOf(record: JsonObject): string {
  return plain(at(record, 'metadata', 'title')) ?? '';
}

export function pageOf(root: URL, record: JsonObject): string {
  return withoutSecrets(urlBeside(root, `${root.pathname}records/${textOf(record.id)}`));
}

function filesOf(record: JsonObject, root: URL): RecordFile[] {
  const entries = at(record, 'files', 'entries') ?? record.files;
  const listed = (isObject(entries) ? Object.values(entries) : listOf(entries)).filter(isObject);
  return listed
    .filter(({ key }) => typeof key === 'string')
    .map((file) => {
      const key = String(file.key);
      const given = urlIn(at(file, 'links', 'content')) ?? urlIn(at(file, 'links', 'self'));
      const usual = urlBeside(
        root,
        `${root.pathname}api/records/${textOf(record.id)}/files/${encodeURIComponent(key)}/content`,
      );
      return {
        key,
        url: given?.endsWith('/content') ? given : usual,
        bytes: Number(textOf(file.size)),
        checksum: textOf(file.checksum),
      };
    })
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

function authorsOf(metadata: unknown): JsonObject[] {
  return listOf(at(metadata, 'creators')).flatMap((creator) => {
    const person = at(creator, 'person_or_org') ?? creator;
    const identifier = listOf(at(person, 'identifiers')).find((each) => at(each, 'scheme') === 'orcid');
    const orcid = plain(at(person, 'orcid') ?? at(identifier, 'identifier'))?.match(/[\dX-]{19}/)?.[0];
    const name =
      at(person, 'name') ??
      ['family_name', 'given_name']
        .map((part) => plain(at(person, part)))
        .filter(Boolean)
        .join(', ');
    const organization = plain(at(creator, 'affiliation') ?? at(listOf(at(creator, 'affiliations'))[0], 'name'));
    return contributor(name, 'author', { path: orcid && `https://orcid.org/${orcid}`, organization });
  });
}

function licencesOf(metadata: unknown): JsonObject[] | undefined {
  const licences = listOf(at(metadata, 'rights') ?? at(metadata, 'license')).flatMap((right) => {
    const [id, title] = [plain(at(right, 'id') ?? right), plain(at(right, 'title', 'en') ?? at(right, 'title'))];
    const path = urlIn(at(right, 'props', 'url') ?? at(right, 'link'));
    const standard = [id, path].map((each) => each && identify(each)).find(Boolean);
    if (standard) return [writtenLicence(standard)];
    return id || title ? [compact({ name: id?.replace(/[^-\w.]+/g, '-') ?? 'other', title, path })] : [];
  });
  return unlessEmpty(licences);
}

async function descriptorAmong(
  files: RecordFile[],
  { entry, location, sources }: Source,
  log: FindingLog,
): Promise<JsonObject | undefined> {
  const file = DESCRIPTOR_NAMES.slice(0, -1).flatMap((name) =>
    files.filter(({ key }) => key.toLowerCase() === name),
  )[0];
  if (!file) return undefined;
  const parsed = await attempt(async () => {
    const copy = usableCopy(
      await sources.fetch(file.url, trustAt(entry, location), { ...DOCUMENT, stamp: file.checksum }),
    );
    return parseDocument(sources.bytesOf(copy), file.key, sources.limits);
  });
  if (!(parsed instanceof ReadError) && isObject(parsed.value) && 'resources' in parsed.value) return parsed.value;
  const why = parsed instanceof ReadError ? parsed.message : 'It has no "resources".';
  log.warn('not-checked', `The record's ${file.key} could not be used, so its files were read without it. ${why}`);
  return undefined;
}

export async function invenioDataset(record: JsonObject, root: URL, source: Source): Promise<Dataset> {
  const { metadata } = record;
  const log = new FindingLog();
  const isOpen =
    at(record, 'access', 'files') !== 'restricted' &&
    !/^(?:closed|restricted|embargoed)$/.test(String(at(metadata, 'access_right')));
  if (!isOpen) log.warn('not-checked', "The record's files are restricted or under embargo.");
  const files = isOpen ? filesOf(record, root) : [];
  const own = await descriptorAmong(files, source, log);
  const subjects = listOf(at(metadata, 'subjects')).map((each) => at(each, 'subject') ?? at(each, 'term'));
  const authors = authorsOf(metadata);
  const others = listOf(own?.contributors).filter(
    (person) => !authors.some(({ title }) => title === at(person, 'title')),
  );
  const publisher = plain(at(metadata, 'publisher')) ?? ('conceptrecid' in record ? 'Zenodo' : undefined);
  const properties = {
    title: titleOf(record) || undefined,
    description: await markdownOf(at(metadata, 'description')),
    keywords: keywordsOf([...listOf(at(metadata, 'keywords')), ...subjects]),
    ...own,
    // A citation follows the record, which is what the DOI leads to.
    ...compact({
      doi: plain(record.doi ?? at(record, 'pids', 'doi', 'identifier')),
      version: plain(at(metadata, 'version')),
      created: instantOf(at(metadata, 'publication_date')),
      licenses: licencesOf(metadata),
      contributors: unlessEmpty([...authors, ...others, ...contributor(publisher, 'publisher')]),
    }),
  };
  const page = pageOf(root, record);
  const described = JSON.stringify(own ?? '');
  const isPlain = (key: string): boolean => !pathProblem(key, true) && !/[#?%]/.test(key);
  const data = files.filter(({ key }) => !/^(?:readme\.md|datapackage\.(?:json|ya?ml))$/i.test(key));
  return {
    identity: page,
    page,
    properties,
    resources: data.map(({ key, url, bytes }) => ({
      title: key,
      path: isPlain(key) ? key : url,
      format: /\.(\w+)$/
        .exec(key)?.[1]
        ?.toLowerCase()
        .match(/^(?!gz|bz2|xz|zst).*/)?.[0],
      bytes,
    })),
    links: own
      ? data.filter(({ key }) => !described.includes(key)).map(({ key, url }) => ({ title: key, path: url }))
      : [],
    files: new Map(files.map(({ key, url }) => [key, url])),
    stamps: new Map(files.flatMap(({ url, checksum }) => (checksum ? [[url, checksum]] : []))),
    log,
  };
}
