import type { Position } from '../../model/figure.ts';
import { pixelOf } from './readout.ts';

/** A press that moves less than this many pixels is a tap. */
const TAP = 4;

export interface Gestures {
  move(factor: number, about: Position, by?: Position): void;
  point(at: Position): void;
}

/** Dragging, pinching, a double click and the wheel. The wheel alone scrolls the page, until the map has the focus. */
export function followGestures(canvas: HTMLElement, svg: SVGSVGElement, { move, point }: Gestures): void {
  const pressed = new Map<number, Position>();
  let travelled = 0;
  svg.addEventListener('pointerdown', (event) => {
    svg.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(svg, event));
    travelled = 0;
    point(pixelOf(svg, event));
  });
  svg.addEventListener('pointermove', (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(svg, event)];
    if (!from) return point(to);
    pressed.set(event.pointerId, to);
    travelled += Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (travelled < TAP) return;
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    const apart = ([x, y]: Position, [otherX, otherY]: Position): number => Math.hypot(x - otherX, y - otherY) || 1;
    if (other) move(apart(to, other) / apart(from, other), other);
    else move(1, to, [to[0] - from[0], to[1] - from[1]]);
  });
  for (const type of ['pointerup', 'pointercancel'] as const)
    svg.addEventListener(type, ({ pointerId }) => pressed.delete(pointerId));
  svg.addEventListener('dblclick', (event) => move(2, pixelOf(svg, event)));
  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && document.activeElement !== canvas) return;
    event.preventDefault();
    move(2 ** (-Math.max(-100, Math.min(100, event.deltaY)) / 200), pixelOf(svg, event));
  };
  svg.addEventListener('wheel', onWheel, { passive: false });
}
