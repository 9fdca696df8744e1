import type { Extent, GeoMap, Position } from '../../model/figure.ts';

export const MAP_WIDTH = 760;

/** A part of the plane, and the picture that shows it. */
export interface Viewport {
  frame: Extent;
  width: number;
  height: number;
  toPixel(position: Position): Position;
}

export function squeezeAt(latitude: number): number {
  return Math.cos((Math.min(Math.abs(latitude), 70) * Math.PI) / 180);
}

export function viewport(frame: Extent, width: number, height: number): Viewport {
  const [west, south, east, north] = frame;
  return {
    frame,
    width,
    height,
    toPixel: ([x, y]) => [((x - west) / (east - west)) * width, ((north - y) / (north - south)) * height],
  };
}

/** The part of the plane to show: the data with some room around it, in the shape of the picture. */
export function viewportOf({ extent, degrees }: GeoMap): Viewport {
  // An extent whose west is east of its east crosses the 180th meridian.
  const [west, south, east, north] = extent[0] > extent[2] ? [-180, extent[1], 180, extent[3]] : extent;
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  const squeeze = degrees && east - west < 180 ? squeezeAt(y) : 1;
  const least = east === west && north === south ? 8 : 0;
  const [wide, tall] = [Math.max((east - west) * squeeze, least) * 1.16, Math.max(north - south, least / 2) * 1.16];
  if (degrees && wide > 300) return viewport([-180, -90, 180, 90], MAP_WIDTH, MAP_WIDTH / 2);
  const height = Math.round(Math.min(480, Math.max(300, (MAP_WIDTH * tall) / wide)));
  const perPixel = Math.max(wide / MAP_WIDTH, tall / height);
  const [halfWide, halfTall] = [(MAP_WIDTH * perPixel) / squeeze / 2, (height * perPixel) / 2];
  return viewport([x - halfWide, y - halfTall, x + halfWide, y + halfTall], MAP_WIDTH, height);
}

/** Magnified by `factor` about a pixel, and then moved by so many pixels. */
export function zoomed(view: Viewport, factor: number, [x, y]: Position, [right, down]: Position = [0, 0]): Viewport {
  const { frame, width, height } = view;
  const [wide, tall] = [frame[2] - frame[0], frame[3] - frame[1]];
  const west = frame[0] + (wide * (x - (x + right) / factor)) / width;
  const north = frame[3] - (tall * (y - (y + down) / factor)) / height;
  return viewport([west, north - tall / factor, west + wide / factor, north], width, height);
}
