import * as Plot from '@observablehq/plot';
import type { Extent, GeoMap, Position } from '../../model/figure.ts';
import { landIn, type Viewport } from './outline.ts';

const WIDTH = 760;
const INSET = { width: 170, height: 120, degreesTall: 30 };
/** A map narrower than this may show no coast or border, so it gets an inset that says where it is. */
const LOCAL_DEGREES = 4;
const METRES_IN_A_DEGREE = 111_320;

function squeezeAt(latitude: number): number {
  return Math.cos((Math.min(Math.abs(latitude), 70) * Math.PI) / 180);
}

function viewport(frame: Extent, width: number, height: number): Viewport {
  const [west, south, east, north] = frame;
  return {
    frame,
    width,
    height,
    toPixel: ([x, y]) => [((x - west) / (east - west)) * width, ((north - y) / (north - south)) * height],
  };
}

/** The part of the plane to show: the data with some room around it, in the shape of the picture. */
function viewportOf({ extent, degrees }: GeoMap): Viewport {
  // An extent whose west is east of its east crosses the 180th meridian.
  const [west, south, east, north] = extent[0] > extent[2] ? [-180, extent[1], 180, extent[3]] : extent;
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  const squeeze = degrees && east - west < 180 ? squeezeAt(y) : 1;
  const least = east === west && north === south ? 8 : 0;
  const [wide, tall] = [Math.max((east - west) * squeeze, least) * 1.16, Math.max(north - south, least / 2) * 1.16];
  if (degrees && wide > 300) return viewport([-180, -90, 180, 90], WIDTH, WIDTH / 2);
  const height = Math.round(Math.min(480, Math.max(300, (WIDTH * tall) / wide)));
  const perPixel = Math.max(wide / WIDTH, tall / height);
  const [halfWide, halfTall] = [(WIDTH * perPixel) / squeeze / 2, (height * perPixel) / 2];
  return viewport([x - halfWide, y - halfTall, x + halfWide, y + halfTall], WIDTH, height);
}

function shapes(type: 'MultiLineString' | 'MultiPolygon', coordinates: unknown[], className: string): Plot.Markish {
  return coordinates.length > 0 ? Plot.geo([{ type, coordinates }], { className }) : null;
}

function draw({ width, height }: Viewport, marks: Plot.Markish[], document: Document): Element {
  return Plot.plot({ document, width, height, margin: 0, projection: { type: 'identity', clip: false }, marks });
}

/** Draws on a flat plane, where it makes no difference which way a ring winds. */
export function plotMap(map: GeoMap, document: Document): Element {
  const view = viewportOf(map);
  const [west, south, east, north] = view.frame;
  const paths = (list: Position[][]): Position[][] => list.map((path) => path.map(view.toPixel));
  const svg = draw(
    view,
    [
      shapes('MultiLineString', map.degrees ? landIn(view, east - west > 50 ? '110m' : '50m') : [], 'land'),
      shapes('MultiPolygon', map.polygons.map(paths), 'areas'),
      shapes('MultiLineString', paths(map.lines), 'routes'),
      // A line of no length with round ends is a dot, in a fraction of the markup.
      shapes(
        'MultiLineString',
        paths(map.points.map((point) => [point, point])),
        map.points.length > 300 ? 'crowd' : 'places',
      ),
      map.degrees && north - south < 15 ? scaleBar(view) : null,
    ],
    document,
  );
  if (map.degrees && north - south < LOCAL_DEGREES)
    svg.append(insetAround([(west + east) / 2, (south + north) / 2], document));
  return svg;
}

function scaleBar({ frame: [, south, , north], height }: Viewport): Plot.Markish {
  const metresInAPixel = ((north - south) * METRES_IN_A_DEGREE) / height;
  const power = 10 ** Math.floor(Math.log10(metresInAPixel * 140));
  const metres = power * ([5, 2].find((step) => step * power <= metresInAPixel * 140) ?? 1);
  const text = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
  return [
    shapes(
      'MultiLineString',
      [
        [
          [16, height - 14],
          [16 + metres / metresInAPixel, height - 14],
        ],
      ],
      'scale',
    ),
    Plot.text([[16, height - 28]], { text: () => text, textAnchor: 'start' }),
  ];
}

function insetAround([x, y]: Position, document: Document): Element {
  const { width, height, degreesTall } = INSET;
  const halfWide = (degreesTall * width) / height / squeezeAt(y) / 2;
  const view = viewport([x - halfWide, y - degreesTall / 2, x + halfWide, y + degreesTall / 2], width, height);
  const box = [
    [
      [0, 0],
      [width, 0],
      [width, height],
      [0, height],
      [0, 0],
    ],
  ];
  const marks = [
    shapes('MultiLineString', box, 'inset'),
    shapes('MultiLineString', landIn(view, '110m'), 'land'),
    shapes('MultiLineString', box, 'scale'),
    Plot.dot([view.toPixel([x, y])], { r: 5, stroke: 'var(--bad)', strokeWidth: 2 }),
  ];
  const inset = draw(view, marks, document);
  inset.setAttribute('x', String(WIDTH - width - 8));
  inset.setAttribute('y', '8');
  return inset;
}
