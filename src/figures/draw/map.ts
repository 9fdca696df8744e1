import type { GeoMap, Position, Shape } from '../../model/figure.ts';
import { squeezeAt, type Viewport, viewport } from './viewport.ts';

// The markup here holds nothing but numbers, so the build and the browser both use it as it is.

const INSET = { width: 170, height: 120, degreesTall: 30 };
/** A map narrower than this may show no coast or border, so it gets an inset that says where it is. */
const LOCAL_DEGREES = 4;
const METRES_IN_A_DEGREE = 111_320;

/** The scales of Natural Earth. */
export type Detail = '110m' | '50m';
export type Outline = (detail: Detail) => Position[][];

export function detailFor({ frame }: Viewport): Detail {
  return frame[2] - frame[0] > 50 ? '110m' : '50m';
}

function isOutside(path: Position[], { frame: [west, south, east, north] }: Viewport): boolean {
  return (
    path.every(([x]) => x < west) ||
    path.every(([x]) => x > east) ||
    path.every(([, y]) => y < south) ||
    path.every(([, y]) => y > north)
  );
}

/** Pixels closer than `step` are left out, and what lies well outside the picture is drawn only roughly. */
function pathData(path: Position[], view: Viewport, step: number): string {
  const { width, height, toPixel } = view;
  let data = '';
  let last: Position | undefined;
  for (const [at, position] of isOutside(path, view) ? [] : path.entries()) {
    // In half pixels, and as steps from the last: that is a third of the markup.
    const [x = 0, y = 0] = toPixel(position).map((value) => Math.round(value * 2) / 2);
    const least = Math.max(step, Math.max(-x, -y, x - width, y - height) / 2);
    if (last && at < path.length - 1 && Math.abs(x - last[0]) + Math.abs(y - last[1]) < least) continue;
    data += last ? `l${x - last[0]},${y - last[1]}` : `M${x},${y}`;
    last = [x, y];
  }
  return data;
}

/** A line of no length with round ends is a dot, in a fraction of the markup. */
export function shapeData({ kind, paths }: Shape, view: Viewport): string {
  const end = { point: 'h0', line: '', area: 'Z' }[kind];
  return paths
    .map((path) => pathData(path, view, 1.5))
    .map((data) => data && data + end)
    .join('');
}

const drawn = (className: string, data: string): string => data && `<path class="${className}" d="${data}"/>`;

function land(rings: Position[][], view: Viewport): string {
  const data = rings.map((ring) => pathData(ring, view, 3));
  return drawn('land', data.filter((each) => each.split('l').length > 3).join(''));
}

function scaleBar({ frame: [, south, , north], height }: Viewport): string {
  const metresInAPixel = ((north - south) * METRES_IN_A_DEGREE) / height;
  const power = 10 ** Math.floor(Math.log10(metresInAPixel * 140));
  const metres = power * ([5, 2].find((step) => step * power <= metresInAPixel * 140) ?? 1);
  const text = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
  const bar = drawn('scale', `M16,${height - 14}h${Math.round(metres / metresInAPixel)}`);
  return `${bar}<text x="16" y="${height - 22}" fill="currentColor">${text}</text>`;
}

/** It takes the corner that has the fewest shapes under it. */
function inset(shapes: Shape[], around: Viewport, outline: Outline): string {
  const { width, height, degreesTall } = INSET;
  const [x, y] = [(around.frame[0] + around.frame[2]) / 2, (around.frame[1] + around.frame[3]) / 2];
  const halfWide = (degreesTall * width) / height / squeezeAt(y) / 2;
  const view = viewport([x - halfWide, y - degreesTall / 2, x + halfWide, y + degreesTall / 2], width, height);
  const starts = shapes.slice(0, 5000).map(({ paths }) => around.toPixel(paths[0]?.[0] ?? [0, 0]));
  const covered = ([left, top]: Position): number =>
    starts.filter(
      ([across, down]) => across > left - 5 && across < left + width + 5 && down > top - 5 && down < top + height + 5,
    ).length;
  const [right, bottom] = [around.width - width - 8, around.height - height - 8];
  const corners: Position[] = [
    [right, 8],
    [8, 8],
    [right, bottom],
  ];
  const [left, top] = corners.reduce((best, corner) => (covered(corner) < covered(best) ? corner : best));
  const box = `M0,0H${width}V${height}H0Z`;
  const here = `<circle class="here" cx="${width / 2}" cy="${height / 2}" r="5"/>`;
  return `<svg x="${left}" y="${top}" width="${width}" height="${height}">${drawn('inset', box)}${land(outline('110m'), view)}${drawn('scale', box)}${here}</svg>`;
}

/** What goes inside a map's `<svg>`. */
export function mapMarkup({ shapes, degrees }: GeoMap, view: Viewport, outline: Outline): string {
  const tall = view.frame[3] - view.frame[1];
  const dataOf = (kind: Shape['kind']): string[] => [
    ...new Set(shapes.filter((shape) => shape.kind === kind).map((shape) => shapeData(shape, view))),
  ];
  const points = dataOf('point');
  return [
    degrees ? land(outline(detailFor(view)), view) : '',
    degrees && tall < LOCAL_DEGREES ? inset(shapes, view, outline) : '',
    drawn('areas', dataOf('area').join('')),
    drawn('routes', dataOf('line').join('')),
    drawn(points.length > 300 ? 'crowd' : 'places', points.join('')),
    degrees && tall < 15 ? scaleBar(view) : '',
  ].join('');
}
