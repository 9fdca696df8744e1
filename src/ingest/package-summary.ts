import { hash } from 'node:crypto';
import { countOf } from '../base/findings.ts';
import { compact } from '../base/json.ts';
import { isUrl } from '../base/links.ts';
import { digest } from '../base/product.ts';
import { FIELDS_PER_PAGE, fieldsOf } from '../fields/fields.ts';
import type { Package } from '../model/package.ts';
import type { Listing } from '../model/portal.ts';
import { type Cache, RESTRICTED } from '../source/cache.ts';
import type { LoadedPackage } from './load-package.ts';
import type { Relations } from './relations.ts';
import type { PackageSummary } from './remembered.ts';
import { causesOf, headlineOf } from './verdict.ts';

export function packageSummaryOf(
  { model, unmirrored }: { model: Package; unmirrored: string[] },
  loaded: LoadedPackage,
  relations: Relations,
  cache: Cache,
): PackageSummary {
  const tableFiles = model.resources.flatMap(({ table, files }) => (table ? files : []));
  return {
    listing: listingOf(model, store(model, cache), loaded, relations),
    unmirrored,
    hasArchives: tableFiles.some(({ packing }) => packing),
    hasRemoteTables: tableFiles.some(({ href = '' }) => isUrl(href)),
    hasMaps: model.resources.some(({ hasMap }) => hasMap),
    hasHiddenSheets: model.findings.list.some(({ message }) => /^The workbook has .* hidden sheet/.test(message)),
  };
}

function store(model: Package, cache: Cache): string {
  const json = JSON.stringify(model);
  // A model may quote what a token opened, and can be made anew.
  const key = RESTRICTED + hash('sha256', json).slice(0, 40);
  if (!cache.readText('packages', key)) cache.writeText('packages', key, json);
  return key;
}

function listingOf(model: Package, key: string, loaded: LoadedPackage, relations: Relations): Listing {
  const { slug, source, name, title, summary, owner, keywords, version, status, resources, findings } = model;
  const { catalog, line } = loaded.entry;
  const { verdict } = model;
  const count = resources.reduce((sum, { values }) => sum + (values?.count ?? 0), 0);
  const manyFields = resources
    .map((resource) => [resource.slug, fieldsOf(resource).length] as const)
    .filter(([, count]) => count > FIELDS_PER_PAGE);
  const headline = headlineOf(verdict, findings.groups);
  return compact({
    slug,
    key,
    source,
    name,
    title,
    summary,
    owner,
    keywords,
    version,
    status,
    verdict,
    causes: causesOf(findings.groups),
    origin: catalog && !isUrl(catalog) ? compact({ file: catalog, line }) : undefined,
    licences: model.licences.map(({ id }) => id),
    formats: [...new Set(resources.flatMap(({ format }) => format ?? []))],
    modified: model.modified ?? model.created,
    newest: relations.newerThan(loaded) === undefined,
    resources: resources.map((resource) => resource.slug),
    manyFields: manyFields.length > 0 ? Object.fromEntries(manyFields) : undefined,
    rows: resources.reduce((sum, { table }) => sum + (table?.rows ?? 0), 0),
    isOverdue: model.history?.dueBy ? true : undefined,
    hasTables: resources.some(({ table }) => table) || undefined,
    years: model.years,
    values: count > 0 ? { count, digest: digest(resources.map(({ values }) => values?.digest)) } : undefined,
    errors: countOf(findings.groups, 'error'),
    warnings: countOf(findings.groups, 'warning'),
    stale: findings.groups.some(({ code }) => code === 'stale-copy') || undefined,
    headline: headline && [headline.resource, headline.examples[0]?.message].filter(Boolean).join(': '),
  });
}
