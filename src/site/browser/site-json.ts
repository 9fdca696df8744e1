import { once } from '../../base/concurrency.ts';

const loaded = new Map<string, Promise<unknown>>();

/** A JSON file of the site, loaded once. After a failure the next call asks again. */
export function siteJson<T>(path: string): Promise<T> {
  const load = async (): Promise<unknown> => {
    const response = await datashelf.fetch(datashelf.url(path));
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return response.json();
  };
  return once(loaded, path, () =>
    load().catch((error: unknown) => Promise.reject(loaded.delete(path) && error)),
  ) as Promise<T>;
}
