import { countOf } from '../base/findings.ts';
import { encodePath, safeUrl } from '../base/links.ts';
import { clip } from '../base/text.ts';
import type { StringKey } from '../language/strings.ts';
import { croissantGaps } from '../metadata/croissant.ts';
import type { LongList, Metadata, Package, PageLink, Resource } from '../model/package.ts';
import type { Schema } from '../model/schema.ts';
import { groupPath, packagePath } from '../output/site-paths.ts';
import { yearsText } from './card-facts.ts';
import type { Page } from './renderer.ts';

interface Item {
  text: string;
  href?: string;
  note?: string;
  isCode?: boolean;
}

/** A labelled line in a list of facts. */
export interface Fact {
  label: string;
  items: Item[];
}

type Draft = [label: StringKey, items: (Item | string | undefined | false)[]];

/** Facts without a value are left out. */
function factsFrom(drafts: Draft[], { t }: Page): Fact[] {
  return drafts
    .map(([label, items]) => ({
      label: t(label),
      items: items.flatMap((item) => (!item ? [] : typeof item === 'string' ? { text: item } : item)),
    }))
    .filter(({ items }) => items.length > 0);
}

function web(url: string | undefined): Item | undefined {
  return url === undefined ? undefined : { text: clip(url.replace(/^https?:\/\/(?:www\.)?|\/$/g, ''), 60), href: url };
}

function code(text: string | undefined): Item | undefined {
  return text ? { text, isCode: true } : undefined;
}

function pageItem({ slug, resource, title }: PageLink, { href }: Page): Item {
  return { text: title, href: href(packagePath(slug, resource)) };
}

function allItem(list: LongList | undefined, { href, t }: Page): Item | undefined {
  return list && { text: t('list.all', { n: list.total }), href: href(list.path) };
}

function credits({ licences, sources }: Pick<Metadata, 'licences' | 'sources'>): [Draft, Draft] {
  const item = ({ title, url }: { title: string; url?: string }): Item => ({ text: clip(title, 160), href: url });
  return [
    ['package.licence', licences.map(item)],
    ['package.sources', sources.map(item)],
  ];
}

export function packageFacts(model: Package, page: Page): Fact[] {
  const { href, t } = page;
  const { slug, owner, id, doi, versions } = model;
  const [licence, sources] = credits(model);
  const versionName = (each: Package['versions'][number]): string =>
    each.version ?? t('package.unversioned', { slug: each.slug });
  const counts = (['error', 'warning'] as const).map((severity) => ({
    severity,
    n: countOf(model.findings.groups, severity),
  }));
  const tally = counts.flatMap(({ severity, n }) => (n > 0 ? t(`count.${severity}s`, { n }) : [])).join(', ');
  const files = [
    model.descriptor && 'datapackage.json',
    model.descriptor && croissantGaps(model, page.config).length === 0 && 'croissant.json',
  ];
  return factsFrom(
    [
      ['package.owner', [owner && { text: owner, href: href(groupPath('owners', owner)) }]],
      licence,
      ['package.version', [versions.length === 0 && model.version]],
      [
        'package.versions',
        [
          ...versions.map((each) =>
            each.slug === slug
              ? { text: versionName(each), note: t('package.thisVersion') }
              : pageItem({ ...each, title: versionName(each) }, page),
          ),
          allItem(model.allVersions, page),
        ],
      ],
      ['package.years', [model.years && yearsText(model.years)]],
      ['package.modified', [model.modified]],
      ['package.created', [model.created]],
      ['package.doi', [doi && { text: doi, href: `https://doi.org/${encodePath(doi)}` }]],
      ['package.id', [!(doi && id?.endsWith(doi)) && (web(safeUrl(id)) ?? code(id))]],
      ['package.homepage', [web(model.homepage)]],
      ['package.source', [model.sourceUrl !== model.homepage && web(model.sourceUrl)]],
      sources,
      [
        'package.contributors',
        model.contributors.map(({ title, url, email, roles, organization }) => ({
          text: title,
          href: url ?? (email && `mailto:${email}`),
          note: [...roles, organization].filter(Boolean).join(', '),
        })),
      ],
      [
        'package.dependsOn',
        model.dependencies.map(({ name, range, link }) => ({
          ...(link ? pageItem(link, page) : { text: name }),
          note: range,
        })),
      ],
      ['package.usedBy', [...model.usedBy.map((link) => pageItem(link, page)), allItem(model.allUsers, page)]],
      ['package.status', [{ text: t(`status.${model.status}`), note: tally }]],
      ['package.metadata', files.map((file) => file && { text: file, href: page.fileHref(slug, file) })],
    ],
    page,
  );
}

/** A resource without licences or sources of its own has its package's. */
export function resourceFacts({ licences, sources, files, table }: Resource, model: Package, page: Page): Fact[] {
  const dialect = Object.entries(table?.plan.dialect ?? {}).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  return factsFrom(
    [
      ...credits({
        licences: licences.length > 0 ? licences : model.licences,
        sources: sources.length > 0 ? sources : model.sources,
      }),
      ['resource.file', files.map(({ name }) => code(name))],
      ['resource.member', files.map(({ packing }) => code(packing?.member))],
      [
        'resource.encoding',
        [!/^(?:xlsx?|ods|parquet|sqlite|gpkg|shp)$/.test(table?.plan.format ?? '') && table?.plan.encoding],
      ],
      ['resource.dialect', [code(dialect.join(', '))]],
      ['resource.hash', files.map(({ sha256 }) => code(sha256))],
    ],
    page,
  );
}

/** A schema's keys, with links to the tables at their other ends. */
export function keyFacts(
  schema: Schema | undefined,
  {
    references,
    referencedBy,
    unlistedReferences,
  }: Pick<Resource, 'references' | 'referencedBy' | 'unlistedReferences'>,
  page: Page,
): Fact[] {
  const names = (fields: string[]): string => fields.join(', ');
  const unlinked =
    schema?.foreignKeys.filter(
      (key) =>
        !references.some(
          ({ fields, otherFields }) =>
            names(fields) === names(key.fields) && names(otherFields) === names(key.reference.fields),
        ),
    ) ?? [];
  const missing =
    schema?.missingValues?.map(({ value, label }) => ({ text: JSON.stringify(value), isCode: true, note: label })) ??
    [];
  return factsFrom(
    [
      ['schema.primaryKey', [code(names(schema?.primaryKey ?? []))]],
      ['schema.uniqueKey', schema?.uniqueKeys.map((key) => code(names(key))) ?? []],
      [
        'schema.foreignKey',
        [
          ...references.map(({ fields, other, otherFields }) => ({
            ...pageItem(other, page),
            note: `${names(fields)} → ${names(otherFields)}`,
          })),
          ...unlinked.map(({ fields, reference }) => ({
            text: reference.resource || page.t('schema.sameTable'),
            href: safeUrl(reference.package),
            note: `${names(fields)} → ${names(reference.fields)}`,
          })),
        ],
      ],
      [
        'schema.referencedBy',
        [
          ...referencedBy.map(({ fields, other, otherFields }) => ({
            ...pageItem(other, page),
            note: `${names(otherFields)} → ${names(fields)}`,
          })),
          unlistedReferences !== undefined && page.t('schema.more', { n: unlistedReferences }),
        ],
      ],
      ['schema.missingValues', missing.length === 1 && missing[0]?.text === '""' ? [] : missing],
    ],
    page,
  );
}
