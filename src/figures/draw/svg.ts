import { parseHTML } from 'linkedom';
import { messageOf } from '../../base/errors.ts';
import { escapeMarkup } from '../../base/markup.ts';
import type { Translate } from '../../language/translate.ts';
import type { Chart } from '../../model/figure.ts';
import { asImage, plotChart } from './plot.ts';

const { document } = parseHTML('<!doctype html><html><body></body></html>');

/** A chart as inline SVG, or the reason why Plot refused it. */
export function chartSvg(chart: Chart, label: string, t: Translate): string {
  try {
    return serialize(asImage(plotChart(chart, t, document), label));
  } catch (error) {
    return `<p class="note">${escapeMarkup(`${t('figure.undrawn')} ${messageOf(error)}`)}</p>`;
  }
}

/** Our own, so that all text passes through the one escape, and coordinates lose their needless digits. */
function serialize(node: Node): string {
  if (node.nodeType !== 1) return escapeMarkup(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  const written = [...attributes].map(
    ({ name, value }) =>
      ` ${name}="${escapeMarkup(/^(?:d|transform|c?[xy][12]?|width|height)$/.test(name) ? value.replace(/(\.\d)\d+(?![\de])/g, '$1') : value)}"`,
  );
  return `<${localName}${written.join('')}>${[...childNodes].map(serialize).join('')}</${localName}>`;
}
