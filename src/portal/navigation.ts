import { decodePath, hasScheme, safeUrl } from '../base/links.ts';
import type { Log } from '../base/log.ts';
import { quote } from '../base/text.ts';
import { STRINGS } from '../language/strings.ts';
import type { Portal, SiteConfig } from '../model/portal.ts';

type Navigation = SiteConfig['navigation'];

export interface Targets {
  /** Where a path leads in the site, as it would from the home page's text. */
  resolve(path: string): string | undefined;
  /** The path may be a page or file that the owner has put in the site. */
  isOwners(path: string): boolean;
}

/** The links of the header: the owner's, checked like those in their pages, or else ours. */
export function navigationOf(
  { listings, pages, config, history }: Portal,
  given: Navigation | undefined,
  targets: Targets,
  log: Log,
): Navigation {
  if (given)
    return given.flatMap(({ title, path: written }) => {
      const path = hasScheme(written) ? safeUrl(written) : pathInSite(written, targets);
      if (path !== undefined) return [{ title, path }];
      log.warn(
        `The navigation link ${quote(title)} leads to ${quote(written)}, which is neither a page nor a file. The link is left out.`,
      );
      return [];
    });
  const text = { ...STRINGS, ...config.strings };
  return [
    { title: text['nav.packages'], path: 'packages/' },
    { title: text['search.title'], path: 'search/' },
    ...(listings.length > 0 ? [{ title: text['nav.quality'], path: 'quality/' }] : []),
    ...(history ? [{ title: text['history.all'], path: 'changes/' }] : []),
    ...pages
      .filter(({ path }) => /^[^/]+\/$/.test(path) && !(history && path === 'changes/'))
      .map(({ title, path }) => ({ title, path })),
  ];
}

function pathInSite(written: string, { resolve, isOwners }: Targets): string | undefined {
  const [, target = '', rest = ''] = /^(?:\.?\/)?([^?#]*)(.*)$/s.exec(written) ?? [];
  const path = decodePath(target);
  const isAbove = path.startsWith('../');
  const found = isAbove ? undefined : (resolve(path) ?? resolve(path.replace(/^content\//, '')));
  if (found !== undefined) return found + rest;
  return isAbove || isOwners(path) ? path.replace(/^[^.]*[^/.]$/, '$&/') + rest : undefined;
}
