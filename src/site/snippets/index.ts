import { fieldsOf } from '../../fields/fields.ts';
import type { Translate } from '../../language/translate.ts';
import type { Package, Resource } from '../../model/package.ts';
import type { SiteConfig } from '../../model/portal.ts';
import { citations } from './citation.ts';
import { elasticsearchMapping } from './elasticsearch.ts';
import { pandas } from './pandas.ts';
import { python } from './python.ts';
import { r } from './r.ts';
import { inertUrl, type Snippet, type SnippetSource, snippetSourceOf } from './source.ts';
import { createTable, duckdb } from './sql.ts';

/** Code that names each of a thousand columns is no help, and would be most of the page. */
const LONGEST_SNIPPET = 20_000;

function curl({ files }: SnippetSource): string {
  const distinct = [...new Map(files.map((file) => [file.url, file])).values()];
  const nameOf = (name: string, at: number): string =>
    distinct.findIndex((other) => other.name === name) < at ? `${at + 1}-${name}` : name;
  return distinct
    .map(
      ({ url, name }, at) =>
        `curl --fail --location${url.includes('[') ? ' --globoff' : ''} --output '${nameOf(name, at)}' '${url}'`,
    )
    .join('\n');
}

const READERS: Record<string, (source: SnippetSource) => string | undefined> = {
  curl,
  Python: python,
  pandas,
  R: r,
  DuckDB: duckdb,
};

/** Code that reads a resource, and code made from its schema. A tool that cannot read it rightly is left out. */
export function resourceSnippets(slug: string, resource: Resource, site: string | undefined): Snippet[] {
  const source = snippetSourceOf(slug, resource, site);
  const fields = fieldsOf(resource);
  const snippets = [
    ...Object.entries(READERS).map(([label, write]) => ({ label, code: source && write(source) })),
    { label: 'SQL', code: fields.length > 0 && createTable(resource.name, fields, resource.schema) },
    { label: 'Elasticsearch', code: fields.length > 0 && elasticsearchMapping(fields) },
  ];
  return snippets.filter((snippet): snippet is Snippet => !!snippet.code && snippet.code.length <= LONGEST_SNIPPET);
}

/** The citations and the install line. */
export function packageSnippets(model: Package, config: SiteConfig, t: Translate): Snippet[] {
  // A name that a shell or an option parser could misread gives way to the slug, which neither can.
  const name = /^\w[\w.@/:-]*$/.test(model.installName) ? model.installName : `packages/${model.slug}`;
  return [
    ...citations(model, config, t),
    {
      label: t('code.install'),
      code: `datashelf install ${name} --data --registry '${inertUrl(config.site ?? './')}'`,
    },
  ];
}
