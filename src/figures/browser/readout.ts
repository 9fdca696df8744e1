import type { Position } from '../../model/figure.ts';
import { h } from '../../site/browser/dom.ts';

/** What is shown of a point of a chart or a feature of a map. */
export interface Reading {
  /** In the picture's own pixels. */
  at: Position;
  lines: [label: string, value: string][];
}

export function pixelOf(svg: SVGSVGElement, { clientX, clientY }: { clientX: number; clientY: number }): Position {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
  return [x, y];
}

/** The box that shows a reading beside its place, and says it to a screen reader. */
export class Readout {
  readonly #canvas: HTMLElement;
  readonly #box = h('div', { class: 'readout' });
  readonly #ring = h('div', { class: 'ring', hidden: true });

  /** `hint` says which keys work. */
  constructor(canvas: HTMLElement, hint: string) {
    this.#canvas = canvas;
    Object.assign(canvas, { tabIndex: 0, role: 'group', ariaLabel: hint });
    this.#box.ariaLive = 'polite';
    canvas.append(this.#ring, this.#box);
    canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && this.show(undefined));
    canvas.addEventListener('blur', () => this.show(undefined));
    canvas.addEventListener('keydown', ({ key }) => key === 'Escape' && this.show(undefined));
  }

  show(reading: Reading | undefined): void {
    const canvas = this.#canvas;
    const lines = reading?.lines.map(([label, value]) =>
      h('div', {}, label && h('span', {}, `${label} `), h('bdi', {}, value)),
    );
    this.#box.replaceChildren(...(lines ?? []));
    this.#ring.hidden = !reading;
    if (!reading) return;
    const frame = canvas.getBoundingClientRect();
    const point = new DOMPoint(...reading.at).matrixTransform(canvas.querySelector('svg')?.getScreenCTM() ?? undefined);
    const [x, y] = [point.x - frame.left, point.y - frame.top];
    const { offsetWidth: width, offsetHeight: height } = this.#box;
    const left = Math.max(0, x + width + 14 < frame.width ? x + 14 : x - width - 14);
    const top = Math.max(0, y > height + 10 ? y - height - 10 : Math.min(y + 14, frame.height - height));
    Object.assign(this.#ring.style, { left: `${x + canvas.scrollLeft}px`, top: `${y}px` });
    Object.assign(this.#box.style, { left: `${left + canvas.scrollLeft}px`, top: `${top}px` });
  }
}
