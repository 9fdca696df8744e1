import { encodePath, hasScheme } from '../../base/links.ts';
import { unicodeEscape } from '../../base/markup.ts';
import type { Resource } from '../../model/package.ts';
import type { Field } from '../../model/schema.ts';
import type { Packing, ReadPlan } from '../../model/table.ts';
import { packagePath } from '../../output/site-paths.ts';

export interface Snippet {
  label: string;
  code: string;
}

/** What code has to know to read a resource. */
export interface SnippetSource {
  /** Nothing in a URL or a name needs escaping inside any kind of quotes. */
  files: { url: string; name: string; packing?: Packing }[];
  plan?: ReadPlan;
  columns: { label: string; field: Field }[];
  missingValues: string[];
}

/** Other readers would take its cells for other numbers, as 5.602 for five and a bit. So they are told to keep the text. */
export function staysText({ type, groupChar, bareNumber }: Field): boolean {
  return type === 'string' || groupChar !== undefined || bareNumber === false;
}

/** A URL that is safe between any quotes, in a shell too. */
export function inertUrl(url: string): string {
  return url.replace(/[^\w.~:/?&=%+,@;[\]-]/gu, (mark) =>
    mark < '\x80' ? `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}` : encodePath(mark),
  );
}

/** A string literal of Python or R. */
export function literal(text: string): string {
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g, unicodeEscape);
}

/** A call with its arguments, on several lines if it is long. */
export function call(name: string, args: (string | false | undefined)[], indent = '    '): string {
  const given = args.filter(Boolean);
  const flat = `${name}(${given.join(', ')})`;
  return flat.length <= 80 ? flat : `${name}(\n${given.map((arg) => indent + arg).join(',\n')}\n)`;
}

/** Where the site's URL is not known, a copy's URL is its path from the site's root, which the browser completes. */
export function snippetSourceOf(
  slug: string,
  { files, table, schema }: Resource,
  site: string | undefined,
): SnippetSource | undefined {
  if (files.length === 0 || files.some(({ href }) => !href)) return undefined;
  const nullSequence = table?.plan.dialect.nullSequence;
  return {
    files: files.map(({ href = '', name, packing }) => ({
      url: inertUrl(hasScheme(href) ? href : (site ?? './') + encodePath(packagePath(slug) + href)),
      name: name.replace(/[^\p{L}\p{N}._-]+/gu, '_').replace(/^[.-]+/, '') || 'data',
      packing,
    })),
    plan: table?.plan,
    columns:
      table?.columns.map(({ label, field, inferred }) => ({
        label,
        field: (schema?.fields[field ?? -1] ?? inferred) as Field,
      })) ?? [],
    missingValues: [
      ...(schema?.missingValues?.map(({ value }) => String(value)) ?? ['']),
      ...(nullSequence === undefined ? [] : [nullSequence]),
    ],
  };
}

/**
 * How a delimited file or sheet starts, in the terms that readers have: rows to skip, then perhaps one header row.
 * `isPlain` says that nothing else about its rows needs code of its own.
 */
export function layoutOf({ dialect }: ReadPlan): { skip: number; hasHeader: boolean; isPlain: boolean } {
  const { commentRows = [], commentChar, lineTerminator = '\n' } = dialect;
  const headerRows = dialect.header === false ? [] : (dialect.headerRows ?? [1]);
  const hasHeader = headerRows.length === 1;
  let skip = Math.max(0, ...headerRows) - (hasHeader ? 1 : 0);
  while (commentRows.includes(skip + 1)) skip++;
  return {
    skip,
    hasHeader,
    isPlain:
      /^(?:\r\n|\r|\n)$/.test(lineTerminator) && commentRows.every((row) => row <= skip) && !(commentChar && skip > 0),
  };
}
