import { attempt, ReadError } from '../../base/errors.ts';
import { isObject, listOf, textOf } from '../../base/json.ts';
import { isUrl } from '../../base/links.ts';
import { withoutSecrets } from '../../base/secrets.ts';
import { ANY_FILE, usableCopy } from '../../source/sources.ts';
import { ask, urlBeside } from '../harvest/api.ts';
import { Source, type SourceKind } from '../source.ts';
import { trustAt } from '../trust.ts';

const DOI = /^\/(10\.\d{4,9}\/.+)$/;

async function targetOf(url: URL, doi: string, source: Source): Promise<string | undefined> {
  const zenodo = /^(?:dx\.)?doi\.org$/.test(url.hostname) ? /^10\.5281\/zenodo\.(\d+)$/i.exec(doi)?.[1] : undefined;
  if (zenodo) return `https://zenodo.org/records/${zenodo}`;
  const read = ({ values }: Record<string, unknown>): { url: string } | string => {
    const data = listOf(values)
      .filter(isObject)
      .find(({ type }) => type === 'URL')?.data;
    const target = isObject(data) ? textOf(data.value) : undefined;
    return target ? { url: target } : 'names no address.';
  };
  const handle = await attempt(() =>
    ask(source, urlBeside(url, `/api/handles/${doi}`, { type: 'URL' }), read, { mayBeStale: true }),
  );
  if (!(handle instanceof ReadError)) return handle.value.url;
  // Every resolver redirects.
  const trusted = trustAt(source.entry, url.href);
  return usableCopy(
    await source.sources.fetch(url.href, trusted, { ...ANY_FILE, kind: 'doi', sizeLimit: 'maxDescriptorSize' }),
  ).finalUrl;
}

/** A DOI stands for whatever it leads to. That is a stranger's choice, and gets no more trust than the resolver has. */
export const openDoi: SourceKind = async (source, openOther) => {
  const { location, entry, sources } = source;
  const url = isUrl(location) ? new URL(location) : undefined;
  const doi = url && DOI.exec(url.pathname)?.[1];
  if (!url || !doi || (!url.hostname.endsWith('doi.org') && !(await source.isWebPage()))) return undefined;
  const target = await targetOf(url, doi, source);
  if (target === undefined || !isUrl(target) || DOI.test(URL.parse(target)?.pathname ?? '/10.0000/x'))
    throw new ReadError('failed', `${withoutSecrets(location)} leads to no dataset. Check the DOI in a browser.`);
  return openOther(new Source(target, { ...entry, confinedTo: trustAt(entry, location) }, sources));
};
