import { compact, own, unlessEmpty } from '../base/json.ts';
import { encodePath } from '../base/links.ts';
import { Namer, slugify } from '../base/slugs.ts';
import { fieldOf } from '../fields/fields.ts';
import type { Package } from '../model/package.ts';
import type { SiteConfig } from '../model/portal.ts';
import type { FieldType } from '../model/schema.ts';
import { absoluteUrl } from '../output/site-paths.ts';
import { creatorsOf, type Download, descriptionOf, downloadsOf, modifiedOf } from './provenance.ts';
import { agentOf, licenceOf } from './schema-org.ts';

const TERMS =
  'citeAs column extract field fileObject fileProperty fileSet format includes isLiveDataset jsonPath key md5 parentField path recordSet references regex repeated replace separator source subField transform'.split(
    ' ',
  );
const CONTEXT = {
  '@vocab': 'https://schema.org/',
  sc: 'https://schema.org/',
  cr: 'http://mlcommons.org/croissant/',
  dct: 'http://purl.org/dc/terms/',
  conformsTo: 'dct:conformsTo',
  data: { '@id': 'cr:data', '@type': '@json' },
  dataType: { '@id': 'cr:dataType', '@type': '@vocab' },
  ...Object.fromEntries(TERMS.map((term) => [term, `cr:${term}`])),
};
/** The names by which mlcroissant knows these formats. */
const MEDIATYPES: Record<string, string> = {
  'application/vnd.apache.parquet': 'application/x-parquet',
  'application/jsonl': 'application/jsonlines',
};
const DATA_TYPES: Partial<Record<FieldType, string>> = {
  integer: 'sc:Integer',
  year: 'sc:Integer',
  number: 'sc:Float',
  boolean: 'sc:Boolean',
  date: 'sc:Date',
  datetime: 'sc:Date',
};

function hashed(model: Package, site: string | undefined): Download[] {
  return downloadsOf(model, site).filter(({ file }) => file.sha256);
}

/** What Croissant requires and the package lacks. */
export function croissantGaps(model: Package, { info, site }: SiteConfig): string[] {
  const needs = {
    '--site': site,
    'a licence': model.licences[0],
    'a contributor or owner': creatorsOf(model, info)[0],
    'a date': modifiedOf(model, info),
    'a readable file': hashed(model, site)[0],
  };
  return Object.entries(needs).flatMap(([need, value]) => (value ? [] : [need]));
}

/** A package as Croissant 1.0, for machine-learning tools. */
export function croissantOf(model: Package, { info, site }: SiteConfig): object {
  const namer = new Namer();
  const files = hashed(model, site).map((download) => ({
    ...download,
    id: encodePath(namer.take(`${download.resource.slug}-file`)),
  }));
  return compact({
    '@context': { '@language': model.language ?? info.language, ...CONTEXT },
    '@type': 'sc:Dataset',
    conformsTo: 'http://mlcommons.org/croissant/1.0',
    name: model.name,
    alternateName: model.title,
    description: descriptionOf(model, info),
    url: absoluteUrl('', model.slug, site),
    license: licenceOf(model),
    creator: creatorsOf(model, info).map(agentOf),
    datePublished: model.created ?? modifiedOf(model, info),
    dateModified: model.modified,
    version: model.version,
    keywords: unlessEmpty(model.keywords),
    citeAs: model.citation,
    distribution: files.map(({ id, file, url, mediatype }) => ({
      '@type': 'cr:FileObject',
      '@id': id,
      name: file.name,
      contentUrl: url,
      encodingFormat: own(MEDIATYPES, mediatype ?? '') ?? mediatype,
      contentSize: `${file.bytes} B`,
      sha256: file.sha256,
    })),
    recordSet: unlessEmpty(files.flatMap(({ id, ...download }) => recordSetOf(download, id))),
  });
}

/** Croissant has no dialects or missing values, so it describes only the tables and columns that its readers get right. */
function recordSetOf({ resource, file }: Download, fileId: string): object[] {
  const { table, schema, slug, files } = resource;
  if (
    !table ||
    files.length > 1 ||
    file.packing ||
    !/^(?:csv|tsv|parquet|jsonl)$/.test(table.plan.format) ||
    table.plan.encoding !== 'utf-8'
  )
    return [];
  const {
    delimiter = ',',
    header = true,
    headerRows = [1],
    quoteChar = '"',
    commentChar,
    commentRows,
    escapeChar,
    nullSequence,
    skipInitialSpace,
    itemType,
  } = table.plan.dialect;
  if (
    delimiter !== (table.plan.format === 'tsv' ? '\t' : ',') ||
    !header ||
    String(headerRows) !== '1' ||
    quoteChar !== '"' ||
    commentChar ||
    commentRows ||
    escapeChar ||
    nullSequence ||
    skipInitialSpace ||
    itemType === 'array'
  )
    return [];
  const namer = new Namer();
  const labels = Map.groupBy(table.columns, ({ label }) => label);
  const readable = table.columns.filter(
    ({ label, needsSchema }) => !needsSchema && label !== '' && labels.get(label)?.length === 1,
  );
  if (readable.length === 0) return [];
  const field = readable.map((column) => {
    const { label } = column;
    const { type, description, format } = fieldOf(column, schema);
    const dataType = (format ? undefined : DATA_TYPES[type]) ?? 'sc:Text';
    return compact({
      '@type': 'cr:Field',
      '@id': encodePath(`${slug}/${namer.take(slugify(label, 'field'))}`),
      name: label,
      description,
      dataType,
      source: { fileObject: { '@id': fileId }, extract: { column: label } },
    });
  });
  return [
    compact({
      '@type': 'cr:RecordSet',
      '@id': encodePath(`${slug}-records`),
      name: resource.name,
      description: resource.description,
      field,
    }),
  ];
}
