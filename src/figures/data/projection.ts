import type { Position } from '../../model/figure.ts';
import type { Crs } from '../../model/table.ts';
import { isInDegrees, type ToDegrees } from './map.ts';

/** Nothing if the coordinates are degrees already, or their system is not known. */
export async function toDegreesFrom(crs: Crs | undefined): Promise<ToDegrees | undefined> {
  if (!crs || isInDegrees(crs)) return undefined;
  const { default: proj4 } = await import('proj4');
  const code = Number(/EPSG\D+(\d+)$/i.exec(crs.name)?.[1]);
  const known = proj4.defs(`EPSG:${code}`) ? `EPSG:${code}` : utmZoneOf(code);
  const definition = known ?? crs.definition;
  if (!definition) return undefined;
  try {
    const converter = proj4(definition, 'EPSG:4326');
    return (position) => (position.every(Number.isFinite) ? converter.forward<Position>([...position]) : position);
  } catch {
    // The library throws plain text for a projection that it lacks. The map then says that it has no outline.
    return undefined;
  }
}

/** The UTM zones of ETRS89, NAD83, SIRGAS 2000 and GDA94, which on a small map are those of WGS 84. */
function utmZoneOf(code: number): string | undefined {
  const series = [
    { first: 25_828, last: 25_838, zone: 28, south: false },
    { first: 26_901, last: 26_923, zone: 1, south: false },
    { first: 31_977, last: 31_985, zone: 17, south: true },
    { first: 28_348, last: 28_358, zone: 48, south: true },
  ].find(({ first, last }) => code >= first && code <= last);
  return series && `+proj=utm +zone=${series.zone + code - series.first}${series.south ? ' +south' : ''} +datum=WGS84`;
}
