import type { Axis, Chart, Datum, Mark, Point } from '../../model/figure.ts';
import { pixelOf, type Reading, Readout } from './readout.ts';

type Plotter = typeof import('../draw/plot.ts');
type Drawing = ReturnType<Plotter['plotChart']>;

interface Spot extends Reading {
  series?: string;
}

function written(datum: Datum | undefined, { kind }: Axis): string {
  if (typeof datum !== 'number' || kind === 'year') return String(datum ?? '');
  if (kind === 'time')
    return new Date(datum)
      .toISOString()
      .replace(/(?:T00:00:00)?\.000Z$/, '')
      .replace('T', ' ');
  const [rough, exact] = [datashelf.t.rounded(datum), datashelf.t.exact(datum)];
  return Math.abs(datum) >= 1e6 ? `${rough} (${exact})` : exact;
}

/** The bars of a stack start where the one before ends. */
function stacked({ type, points, grouped }: Mark): Point[] {
  if (grouped || !/^bar|area/.test(type)) return points;
  const [band, length] = type === 'barX' ? (['y', 'x'] as const) : (['x', 'y'] as const);
  const ends = new Map<string, number>();
  return points.map((point) => {
    const key = `${Number(point[length]) < 0} ${point[band]}`;
    ends.set(key, (ends.get(key) ?? 0) + Number(point[length]));
    return { ...point, [length]: ends.get(key) };
  });
}

function spotsOf(chart: Chart, drawing: Drawing, { axisLabel }: Plotter): Spot[] {
  const pixel = (side: 'x' | 'y', point: Point): number => {
    const [scale, facet] = [drawing.scale(side), drawing.scale(side === 'x' ? 'fx' : 'fy')];
    const middle = (scale?.bandwidth ?? 0) / 2;
    if (!facet) return scale?.apply(point[side]) + middle;
    return facet.apply(point[side]) - facet.apply([...(facet.domain ?? [])][0]) + scale?.apply(point.series) + middle;
  };
  return chart.marks.flatMap((mark) => {
    const placed = stacked(mark);
    return mark.points.flatMap((point, at): Spot[] => {
      if ((point.x ?? null) === null || (point.y ?? null) === null) return [];
      const lines = (['x', 'y'] as const).map((side): Reading['lines'][number] => [
        axisLabel(chart[side], datashelf.t),
        written(point[side], chart[side]),
      ]);
      const { series } = point;
      const there = placed[at] ?? point;
      return [{ at: [pixel('x', there), pixel('y', there)], series, lines: series ? [['', series], ...lines] : lines }];
    });
  });
}

/** A chart that gives its values to a pointer, a finger or the arrow keys. */
export class LiveChart {
  readonly #canvas: HTMLElement;
  readonly #readout: Readout;
  #spots: Spot[] = [];
  #current: Spot | undefined;

  constructor(canvas: HTMLElement) {
    this.#canvas = canvas;
    this.#readout = new Readout(canvas, datashelf.t('figure.chartKeys'));
    for (const type of ['pointermove', 'pointerdown'] as const)
      canvas.addEventListener(type, (event) => this.point(event));
    canvas.addEventListener('focus', () => canvas.matches(':focus-visible') && this.start());
    canvas.addEventListener('keydown', (event) => {
      const next = this.#after(event.key);
      if (!next) return;
      event.preventDefault();
      this.#choose(next);
    });
  }

  async draw(chart: Chart | undefined, label: string, width?: number): Promise<void> {
    const plotter = await datashelf.load<Plotter>('plot');
    const drawing = chart && plotter.asImage(plotter.plotChart(chart, datashelf.t, document, width), label);
    this.#canvas.querySelector('svg')?.remove();
    if (drawing) this.#canvas.prepend(drawing);
    this.#spots =
      chart && drawing ? spotsOf(chart, drawing, plotter).filter(({ at }) => at.every(Number.isFinite)) : [];
    this.#choose(undefined);
  }

  start(): void {
    this.#choose(this.#current ?? this.#spots[0]);
  }

  point(event: PointerEvent): void {
    const svg = this.#canvas.querySelector('svg');
    if (svg) this.#choose(nearest(this.#spots, pixelOf(svg, event)));
  }

  #choose(spot: Spot | undefined): void {
    this.#current = spot;
    this.#readout.show(spot);
  }

  /** Left and right go along a series; up and down go to the next series, if there are several. */
  #after(key: string): Spot | undefined {
    const current = this.#current ?? this.#spots[0];
    if (!current) return undefined;
    const names = [...new Set(this.#spots.map(({ series }) => series))];
    const own = this.#spots.filter(({ series }) => series === current.series);
    const step = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: 1, ArrowUp: -1, Home: -own.length, End: own.length }[key];
    if (step === undefined) return undefined;
    if (names.length === 1 || !/Up|Down/.test(key))
      return own[Math.min(Math.max(own.indexOf(current) + step, 0), own.length - 1)];
    const name = names.at((names.indexOf(current.series) + step) % names.length);
    return nearest(
      this.#spots.filter(({ series }) => series === name),
      current.at,
      0,
    );
  }
}

/** Distance along the horizontal counts for more, as the eye reads a value above a place on that axis. */
function nearest(spots: Spot[], [x, y]: Reading['at'], vertical = 0.3): Spot | undefined {
  const distance = ({ at }: Spot): number => Math.hypot(at[0] - x, (at[1] - y) * vertical);
  return spots.reduce<Spot | undefined>(
    (best, spot) => (best && distance(best) <= distance(spot) ? best : spot),
    undefined,
  );
}
