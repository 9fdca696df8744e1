import { hasScheme, isUrl } from '../base/links.ts';
import type { Finding, Findings } from '../model/finding.ts';
import type { LoadedPackage } from './load-package.ts';

/** The file that `fix` would edit, if the package has one of its own on this disk. */
export function editableFileOf({ found, staleSince }: LoadedPackage): string | undefined {
  const isOwn = found && !found.isMade && !found.scope.archive && !isUrl(found.location) && staleSince === undefined;
  return isOwn && !found.isInline ? found.location : undefined;
}

/** Findings say that a mend is certain without knowing the package. This takes the promise back where `fix` will not keep it. */
export function withTrueFixes({ list, groups }: Findings, loaded: LoadedPackage): Findings {
  const specs = Map.groupBy(loaded.found?.spec.resources ?? [], ({ name }) => name);
  const damaged = new Set(
    list
      .filter(({ code }) => code === 'source-error' || code === 'stale-copy' || code === 'cache-used')
      .map(({ resource }) => resource),
  );
  const isKept = ({ code, resource }: Pick<Finding, 'code' | 'resource'>): boolean => {
    if (editableFileOf(loaded) === undefined) return false;
    if (code.startsWith('descriptor') || code === 'old-spelling') return true;
    const [spec, twin] = specs.get(resource ?? '') ?? [];
    if (!spec || twin || spec.borrows || spec.isMember || damaged.has(resource)) return false;
    // A remote file that no longer has its hash may have been tampered with.
    return code.endsWith('-count') ? !spec.places.flat().some(({ path }) => hasScheme(path)) : !spec.hasDialectFile;
  };
  const withdrawn = { fixable: undefined, setting: undefined };
  return {
    list: list.map((finding) => (finding.fixable && !isKept(finding) ? { ...finding, ...withdrawn } : finding)),
    groups: groups.map((group) =>
      group.examples.some(({ fixable }) => fixable) && !isKept(group)
        ? { ...group, examples: group.examples.map((example) => ({ ...example, fixable: undefined })) }
        : group,
    ),
  };
}
