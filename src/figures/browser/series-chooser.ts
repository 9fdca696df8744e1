import type { Chart, Series } from '../../model/figure.ts';
import { button, h } from '../../site/browser/dom.ts';
import { linesOf } from '../data/series-lines.ts';
import { SERIES_COLOURS, seriesOf } from '../draw/series.ts';

export function legendItems(
  names: string[],
  contentOf = (name: string): HTMLElement => h('bdi', {}, name),
): HTMLElement[] {
  return names.map((name, at) => h('li', { style: `--colour:${SERIES_COLOURS[at]}` }, contentOf(name)));
}

/** Makes a legend's entries remove their lines, and gives the list that adds one. */
export function seriesChooser(
  chart: Chart,
  choices: Series[],
  legend: Element,
  onChange: (chart: Chart) => void,
): HTMLElement {
  const { t } = datashelf;
  let chosen = seriesOf(chart);
  const list = h('select', { 'aria-label': t('figure.addSeries') });
  const change = (names: string[]): void => {
    chosen = names.slice(-SERIES_COLOURS.length);
    show();
    list.focus();
    onChange({
      ...chart,
      marks: [linesOf(chosen.flatMap((name) => choices.find((each) => each.name === name) ?? []))],
    });
  };
  const remover = (name: string): HTMLElement => {
    const element = button('', name, () => change(chosen.filter((each) => each !== name)));
    element.ariaLabel = t('figure.removeSeries', { name });
    return element;
  };
  const show = (): void => {
    legend.replaceChildren(...legendItems(chosen, remover));
    const others = choices.filter(({ name }) => !chosen.includes(name));
    list.replaceChildren(
      h('option', { value: '' }, t('figure.addSeries')),
      ...others.map(({ name }) => h('option', { value: name }, name)),
    );
  };
  list.addEventListener('change', () => list.value !== '' && change([...chosen, list.value]));
  show();
  return list;
}
