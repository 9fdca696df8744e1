import { compareText } from '../../../base/text.ts';
import type { Status } from '../../../model/finding.ts';
import { FACETS, type Facet } from '../../../search/card.ts';
import { button, h } from '../dom.ts';
import type { Counts, Query } from './engine.ts';

const SHOWN = 6;
const expanded = new Set<Facet>();

/** Draws the facets into `container`, and leaves the focus on the box that had it. */
export function drawFacets(container: HTMLElement, counts: Counts, chosen: Query['chosen']): void {
  const { t } = datashelf;
  const focused = document.activeElement as HTMLInputElement;
  const labelOf = (facet: Facet, value: string): string =>
    facet === 'status' ? t(`status.${value as Status}`) : facet === 'format' ? value.toUpperCase() : value;
  const boxes = (): HTMLInputElement[] => [...container.querySelectorAll('input')];
  const sets = FACETS.flatMap((facet) => {
    const picked = chosen[facet] ?? [];
    const all = new Map([
      ...picked.map((value): [string, number] => [value, 0]),
      ...Object.entries(counts[facet] ?? {}),
    ]);
    const values = [...all]
      .filter(([value, count]) => count > 0 || picked.includes(value))
      .sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
    const shown = values.filter(([value], at) => at < SHOWN || expanded.has(facet) || picked.includes(value));
    const labels = shown.map(([value, count]) =>
      h(
        'label',
        { title: value },
        h('input', { type: 'checkbox', name: facet, value, checked: picked.includes(value) }),
        h('bdi', {}, labelOf(facet, value)),
        ' ',
        h('span', { class: 'count' }, t.number(count)),
      ),
    );
    const more = button('link', t('search.moreValues', { n: values.length }), () => {
      expanded.add(facet);
      drawFacets(container, counts, chosen);
      boxes()
        .filter(({ name }) => name === facet)
        [SHOWN]?.focus();
    });
    return values.length === 0
      ? []
      : h('fieldset', {}, h('legend', {}, t(`facet.${facet}`)), ...labels, shown.length < values.length && more);
  });
  const hadFocus = container.contains(focused);
  container.replaceChildren(...sets);
  if (hadFocus)
    boxes()
      .find(({ name, value }) => name === focused.name && value === focused.value)
      ?.focus();
}
