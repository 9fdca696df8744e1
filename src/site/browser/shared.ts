import type { Limits } from '../../base/limits.ts';
import type { Translate } from '../../language/translate.ts';

/** What the build tells the scripts. */
export interface BrowserConfig {
  language: string;
  portable: boolean;
  isEmpty: boolean;
  hideBadges?: boolean;
  strings: Record<string, string>;
  limits: Limits;
}

/**
 * The one global through which the scripts meet. They are classic scripts, since modules do not load from disk; so
 * each script that is loaded on demand puts its exports here, under its own name.
 */
export interface Shared {
  config: BrowserConfig;
  t: Translate;
  /** The URL of a path from the site's root. */
  url(path: string): string;
  /** The URL of a page. */
  pageUrl(path: string): string;
  load<T>(name: string, path?: string): Promise<T>;
  /** `fetch`, which also works from disk. */
  fetch(url: string, init?: RequestInit): Promise<Response>;
  receive(base64: string): void;
}

declare global {
  var datashelf: Shared;
}
