import { ReadError } from '../base/errors.ts';
import type { Limits } from '../base/limits.ts';
import { withoutSecrets } from '../base/secrets.ts';
import { listsHost } from './address.ts';
import type { Scope } from './paths.ts';

/** The owner's options about the network. */
export interface NetworkRules {
  offline: boolean;
  /** Only what the cache knows nothing of is fetched. */
  preferCache?: boolean;
  /** Of harvested datasets, no file is fetched. */
  metadataOnly?: boolean;
  /** So many are taken from each harvested listing. */
  maxDatasets?: number;
  onlyHosts?: string[];
  allowPrivate: string[];
  connections: number;
  retries: number;
  limits: Limits;
}

/** Why no request may go to this URL, if none may. */
export function whyNotAsked(url: URL, rules: NetworkRules): ReadError | undefined {
  const skipped = (why: string): ReadError =>
    new ReadError('skipped', `${withoutSecrets(url.href)} was not fetched: ${why}.`);
  if (url.protocol.startsWith('ftp')) return skipped('datashelf does not speak FTP. Give an http(s) copy as "cache"');
  if (rules.offline) return skipped('this run is offline and the cache has no copy');
  if (rules.onlyHosts && !listsHost(rules.onlyHosts, url))
    return skipped('its host is not in --only-hosts and the cache has no copy');
  return undefined;
}

export function assertMayAsk(url: URL, rules: NetworkRules): void {
  const refusal = whyNotAsked(url, rules);
  if (refusal) throw refusal;
}

/** For a URL whose address is private: refuses it unless the owner named its origin. */
export function assertMayReach(url: URL, trusted: Scope['trusted'], rules: Pick<NetworkRules, 'allowPrivate'>): void {
  if (trusted === 'any' || trusted.includes(url.origin) || listsHost(rules.allowPrivate, url)) return;
  throw new ReadError(
    'unsafe',
    `${url.origin} has a private or loopback address, which a remote package may not reach. If you trust it, add --allow-private ${url.host}.`,
  );
}

/** So much of an oversize file is read, for its preview. */
export function headLength({ limits }: Pick<NetworkRules, 'limits'>): number {
  return Math.min(1_000_000, limits.maxFileSize);
}
