import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { once } from '../base/concurrency.ts';

/** Loopback, private, link-local, reserved: anything but an ordinary address on the Internet. */
export function isPrivateAddress(address: string): boolean {
  const parsed = ipaddr.process(address);
  if (parsed.range() === 'rfc6052') return isPrivateAddress(parsed.toByteArray().slice(-4).join('.'));
  // ::a.b.c.d, the old way to write an IPv4 address, counts as unicast to the library.
  const compatible =
    parsed.kind() === 'ipv6' &&
    parsed
      .toByteArray()
      .slice(0, 12)
      .every((byte) => byte === 0);
  return compatible || parsed.range() !== 'unicast';
}

/** Whether a list of origins, hosts or `host:port` pairs names this URL's. */
export function listsHost(list: readonly string[], url: URL): boolean {
  return list.some((item) => [url.origin, url.host, url.hostname].includes(item.toLowerCase().replace(/\/$/, '')));
}

/** Looks each host up once, so that the address which was checked is the one connected to. */
export class AddressBook {
  readonly #known = new Map<string, Promise<LookupAddress[]>>();

  resolve(hostname: string): Promise<LookupAddress[]> {
    const host = hostname.replace(/^\[|\]$/g, '');
    return once(this.#known, host, () =>
      lookup(host, { all: true }).catch((error: unknown) => {
        this.#known.delete(host);
        throw error;
      }),
    );
  }

  /** For `net.connect`, which asks for all addresses when it picks the family itself. */
  readonly lookup: LookupFunction = (hostname, _options, done) => {
    this.resolve(hostname).then(
      (addresses) => done(null, addresses),
      (error) => done(error, []),
    );
  };
}
