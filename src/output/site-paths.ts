import { encodePath, hasScheme } from '../base/links.ts';
import { slugify } from '../base/slugs.ts';

/** Paths from the site's root. One that ends in a slash is a page. */
export function packagePath(slug: string, resource?: string): string {
  return resource === undefined ? `packages/${slug}/` : `packages/${slug}/${resource}/`;
}

/**
 * The page of an owner or keyword. It depends on the name alone, so a package's page need not know the others.
 * Spellings of one word share it, but "C", "C#" and "C++" do not.
 */
export function groupPath(kind: 'owners' | 'keywords', name: string): string {
  const spelled = name
    .replace(/^https?:\/\//, '')
    .replaceAll('+', '-plus-')
    .replaceAll('#', '-sharp-');
  return `${kind}/${slugify(spelled, '') || Array.from(name.slice(0, 12), (letter) => letter.codePointAt(0)?.toString(16)).join('-')}/`;
}

/** The absolute URL of a package's file or page, if the site's own is known or it needs none. */
export function absoluteUrl(href: string | undefined, slug: string, site: string | undefined): string | undefined {
  if (href === undefined || hasScheme(href)) return href;
  return site && site + encodePath(packagePath(slug) + href);
}
