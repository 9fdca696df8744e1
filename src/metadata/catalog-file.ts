import type { Package } from '../model/package.ts';
import type { Portal, SiteConfig } from '../model/portal.ts';

/** Says what a package lacks, and so why it is left out. */
export interface Gaps {
  lacks: string[];
}

/** A file about the whole catalog. It is written one package at a time, so that memory does not grow. */
export interface CatalogFile {
  file: string;
  /** What the portal as a whole lacks for this file, if anything. */
  lacks?(config: SiteConfig): string | undefined;
  /** The format does not allow a file without entries. */
  needsEntries?: boolean;
  head(portal: Portal): string;
  /** A package's entry. Nothing for one that does not belong in the file. */
  entry(model: Package, config: SiteConfig): string | Gaps | undefined;
  separator: string;
  tail: string;
}

/** The frame of a JSON object whose last property, `key`, lists the entries. */
export function jsonList(
  key: string,
  others: (config: SiteConfig, portal: Portal) => object = () => ({}),
): Pick<CatalogFile, 'head' | 'separator' | 'tail'> {
  return {
    head: (portal) => `${JSON.stringify({ ...others(portal.config, portal), [key]: [] }).slice(0, -2)}\n`,
    separator: ',\n',
    tail: '\n]}\n',
  };
}

export function needsSite({ site }: SiteConfig): string | undefined {
  return site ? undefined : '--site';
}
