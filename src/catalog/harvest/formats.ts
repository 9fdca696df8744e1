import { own, textOf } from '../../base/json.ts';
import { extensionOf, fileNameOf } from '../../base/links.ts';
import { formatNamed, mediatypeOf } from '../../descriptor/files.ts';
import { hasLooseEnding } from '../loose/file-kinds.ts';

const SERVICE =
  /\b(?:html?|web ?(?:page|site|map)|api|rest|geoservices?|wms|wfs|wcs|wmts|csw|sparql|odata|dashboard|url|link)\b/i;
const SERVICE_URL =
  /\/(?:rest\/services\/.*(?:Feature|Map|Image)Server(?:\/\d+)?\/?(?:\?|$))|[?&]request=GetCapabilities/i;
const MEDIATYPES: Record<string, string> = { 'vnd.google-earth.kml+xml': 'kml', 'rdf+xml': 'rdf' };

export interface Offer {
  url: string;
  format?: unknown;
  mediatype?: unknown;
}

/** A web page or a service, as against a file. */
export function isLink({ url, format, mediatype }: Offer): boolean {
  if (SERVICE_URL.test(url) || (/^(?:html?|aspx?)$/.test(extensionOf(url)) && !textOf(format))) return true;
  return !hasLooseEnding(url) && SERVICE.test(textOf(format) ?? textOf(mediatype) ?? '');
}

/** Portals label a zipped CSV "CSV" and an xlsx "XLS", so a file's own ending counts first. */
export function formatOfOffer({ url, format, mediatype }: Offer): string | undefined {
  const ending = hasLooseEnding(url)
    ? formatNamed(extensionOf(fileNameOf(url).replace(/\.(?:gz|bz2|xz|zst)$/i, '')))
    : undefined;
  const [byLabel, byType] = [format, mediatype].map((each) =>
    formatNamed(textOf(each)?.replace(/^.*(?:file-type\/|ftype:)/, '')),
  );
  const isZip = /\.zip$/i.test(fileNameOf(url)) || /zip/i.test(`${textOf(mediatype)} ${textOf(format)}`);
  if (isZip) return 'zip';
  const isVague = (ending === 'json' && byLabel === 'geojson') || (ending === 'txt' && byLabel === 'csv');
  if (ending && !isVague) return ending;
  const known = [byLabel, byType].find((each) => mediatypeOf(each)) ?? own(MEDIATYPES, byType ?? '');
  return known ?? [byLabel, byType].find((each) => /^[a-z0-9]{2,8}$/.test(each ?? ''));
}
