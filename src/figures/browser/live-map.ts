import type { GeoMap, Position, Shape } from '../../model/figure.ts';
import { button, h } from '../../site/browser/dom.ts';
import { type Detail, detailFor, mapMarkup, shapeData } from '../draw/map.ts';
import { type Viewport, viewportOf, zoomed } from '../draw/viewport.ts';
import { followGestures } from './gestures.ts';
import { middleOf, shapeAt } from './hit.ts';
import { pixelOf, type Reading, Readout } from './readout.ts';

const SVG = 'http://www.w3.org/2000/svg';
const MOST_ZOOM = 100_000;
/** In pixels of the screen. */
const REACH = 14;
const PAN: Record<string, Position> = {
  ArrowLeft: [80, 0],
  ArrowRight: [-80, 0],
  ArrowUp: [0, 80],
  ArrowDown: [0, -80],
};

const outlines = new Map<Detail, Position[][]>();

async function loadOutline(detail: Detail): Promise<void> {
  if (outlines.has(detail)) return;
  const rings = (await datashelf.load<number[][]>(`land${detail}`)).map((steps) => {
    let [x, y] = [0, 0];
    return Array.from({ length: steps.length / 2 }, (_, at): Position => {
      [x, y] = [x + (steps[at * 2] ?? 0), y + (steps[at * 2 + 1] ?? 0)];
      return [x / 100, y / 100];
    });
  });
  outlines.set(detail, rings);
}

/** A map that zooms and pans, and says what each feature is. */
export class LiveMap {
  readonly #svg: SVGSVGElement;
  readonly #mark = document.createElementNS(SVG, 'path');
  readonly #readout: Readout;
  readonly #describe: (row: number) => Reading['lines'];
  readonly #onFailure: (error: unknown) => void;
  readonly #whole: Viewport;
  #map: GeoMap;
  #view: Viewport;
  #current: Shape | undefined;
  #frame = 0;

  constructor(
    canvas: HTMLElement,
    map: GeoMap,
    describe: (row: number) => Reading['lines'],
    onFailure: (error: unknown) => void,
  ) {
    const { t } = datashelf;
    this.#map = map;
    this.#describe = describe;
    this.#onFailure = onFailure;
    this.#whole = viewportOf(map);
    this.#view = this.#whole;
    this.#svg = canvas.querySelector('svg') ?? canvas.appendChild(document.createElementNS(SVG, 'svg'));
    this.#svg.ariaLabel ??= t('figure.map');
    this.#svg.role = 'img';
    this.#svg.setAttribute('class', 'plot');
    this.#svg.setAttribute('viewBox', `0 0 ${this.#view.width} ${this.#view.height}`);
    this.#mark.setAttribute('class', 'chosen');
    this.#readout = new Readout(canvas, t('figure.mapKeys'));
    followGestures(canvas, this.#svg, { move: (...how) => this.#move(...how), point: (at) => this.#pointAt(at) });
    canvas.addEventListener('focus', () => canvas.matches(':focus-visible') && this.start());
    canvas.addEventListener(
      'keydown',
      (event) => event.target === canvas && this.#press(event) && event.preventDefault(),
    );
    const control = (text: string, label: string, act: () => void): HTMLElement =>
      Object.assign(button('button small', text, act), { ariaLabel: label, title: label });
    const controls = h(
      'div',
      { class: 'zoom' },
      control('+', t('figure.zoomIn'), () => this.#move(2)),
      control('−', t('figure.zoomOut'), () => this.#move(0.5)),
      control('⤢', t('figure.zoomAll'), () => this.#look(this.#whole)),
    );
    canvas.after(controls);
  }

  show(shapes: Shape[]): void {
    this.#map = { ...this.#map, shapes };
    this.#look(this.#view);
  }

  start(): void {
    this.#step(0);
  }

  point(event: PointerEvent): void {
    this.#pointAt(pixelOf(this.#svg, event));
  }

  #pointAt(pixel: Position): void {
    const shape = shapeAt(this.#map.shapes, pixel, this.#view, (REACH * this.#view.width) / this.#svg.clientWidth);
    this.#choose(shape, shape?.kind === 'point' ? undefined : pixel);
  }

  #choose(shape: Shape | undefined, pixel?: Position): void {
    this.#current = shape;
    this.#mark.setAttribute('d', shape && shape.kind !== 'point' ? shapeData(shape, this.#view) : '');
    this.#svg.append(this.#mark);
    this.#readout.show(shape && { at: pixel ?? this.#view.toPixel(middleOf(shape)), lines: this.#describe(shape.row) });
  }

  /** To another of the features in view. */
  #step(by: number): void {
    const { width, height, toPixel } = this.#view;
    const inView = this.#map.shapes.filter((shape) => {
      const [x, y] = toPixel(middleOf(shape));
      return x >= 0 && x <= width && y >= 0 && y <= height;
    });
    const at = this.#current ? inView.indexOf(this.#current) + by : 0;
    this.#choose(inView.at(at % inView.length));
  }

  /** False for a key that does nothing here. */
  #press({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    const pan = PAN[key];
    if (ctrlKey || metaKey || altKey || !(pan || /^[-+=0]$/.test(key))) return false;
    if (pan && shiftKey) this.#move(1, undefined, pan);
    else if (pan) this.#step(-Math.sign(pan[0] + pan[1]));
    else if (key === '0') this.#look(this.#whole);
    else this.#move(key === '-' ? 0.5 : 2, this.#current && this.#view.toPixel(middleOf(this.#current)));
    return true;
  }

  #move(factor: number, about: Position = [this.#view.width / 2, this.#view.height / 2], by?: Position): void {
    const widthOf = ({ frame }: Viewport): number => frame[2] - frame[0];
    const widest = this.#map.degrees ? Math.max(360, widthOf(this.#whole)) : widthOf(this.#whole) * 4;
    const narrowest = widthOf(this.#whole) / MOST_ZOOM;
    const width = widthOf(this.#view);
    this.#look(zoomed(this.#view, Math.min(Math.max(factor, width / widest), width / narrowest), about, by));
  }

  #look(view: Viewport): void {
    this.#view = view;
    this.#choose(undefined);
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => void this.#draw().catch(this.#onFailure));
  }

  async #draw(): Promise<void> {
    if (this.#map.degrees) await Promise.all([loadOutline('110m'), loadOutline(detailFor(this.#view))]);
    this.#svg.innerHTML = mapMarkup(
      this.#map,
      this.#view,
      (detail) => outlines.get(detail) ?? outlines.get('110m') ?? [],
    );
    // Once zoomed in, a finger moves the map and not the page.
    this.#svg.classList.toggle('moved', this.#view !== this.#whole);
  }
}
