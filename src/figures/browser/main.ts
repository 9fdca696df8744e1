import type { Chart, Figure, GeoMap } from '../../model/figure.ts';
import { h } from '../../site/browser/dom.ts';
import { siteJson } from '../../site/browser/site-json.ts';
import { LiveChart } from './live-chart.ts';
import { LiveMap } from './live-map.ts';
import { seriesChooser } from './series-chooser.ts';

type Report = (error: unknown) => void;

function liveMap(canvas: HTMLElement, map: GeoMap, report: Report): LiveMap {
  const { labels = [], rows = [] } = map.properties ?? {};
  const describe = (row: number): [string, string][] =>
    labels.flatMap((label, at): [string, string][] => (rows[row]?.[at] ? [[label, rows[row][at]]] : []));
  return new LiveMap(canvas, map, describe, report);
}

async function liveChart(figure: HTMLElement, canvas: HTMLElement, chart: Chart, report: Report): Promise<LiveChart> {
  const label = canvas.querySelector('svg')?.ariaLabel ?? '';
  const live = new LiveChart(canvas);
  await live.draw(chart, label);
  const legend = figure.querySelector('.legend');
  if (!chart.choices || !legend) return live;
  const choice =
    figure.querySelector('.choice') ?? legend.insertAdjacentElement('afterend', h('p', { class: 'choice' }));
  const list = seriesChooser(chart, chart.choices, legend, (changed) => {
    const shown = legend.childElementCount;
    choice
      ?.querySelector('span')
      ?.replaceChildren(datashelf.t('figure.chosenSeries', { n: shown, total: chart.choices?.length }));
    live.draw(shown > 0 ? changed : undefined, label).catch(report);
  });
  choice?.querySelector('button')?.remove();
  choice?.prepend(list);
  return live;
}

/** Gives a figure of the page its values. `pointer` says where the visitor is pointing by then. */
export async function makeInteractive(
  figure: HTMLElement,
  pointer: () => PointerEvent | undefined,
  report: Report,
): Promise<void> {
  const { values = '', position } = figure.dataset;
  const model = (await siteJson<Figure[]>(values))[Number(position)];
  const canvas = figure.querySelector<HTMLElement>('.canvas');
  if (!canvas || (model?.kind !== 'chart' && model?.kind !== 'map')) return;
  const wasChoosing = !!document.activeElement?.closest('.choice');
  const live = model.kind === 'map' ? liveMap(canvas, model, report) : await liveChart(figure, canvas, model, report);
  const event = pointer();
  if (wasChoosing) figure.querySelector('select')?.focus();
  else if (event) live.point(event);
  else if (document.activeElement === canvas) live.start();
}
