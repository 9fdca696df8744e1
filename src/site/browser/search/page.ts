import { messageOf } from '../../../base/errors.ts';
import { FACETS, type Facet } from '../../../search/card.ts';
import { button, debounced, h, setQuery } from '../dom.ts';
import { type Found, hasFilters, type Query, SORTS, search } from './engine.ts';
import { drawFacets } from './facets.ts';
import { correctedText, resultOf, walkWithArrows } from './result.ts';

const PAGE = 20;

interface State extends Query {
  /** How many results are shown. */
  shown: number;
}

const yearIn = (text: string | null): number | undefined => (/^\d{1,4}$/.test(text ?? '') ? Number(text) : undefined);

function readState(): State {
  const params = new URLSearchParams(location.search);
  return {
    text: params.get('q') ?? '',
    chosen: Object.fromEntries(FACETS.map((facet) => [facet, params.getAll(facet)])),
    sort: SORTS.find((sort) => sort === params.get('sort')) ?? 'relevance',
    from: yearIn(params.get('from')),
    to: yearIn(params.get('to')),
    isLiteral: params.has('exact'),
    shown: Math.max(PAGE, Number(params.get('n')) || 0),
  };
}

function paramsOf({ text, chosen, sort, from, to, isLiteral, shown }: State): URLSearchParams {
  const pairs = [
    ['q', text],
    ...FACETS.flatMap((facet) => chosen[facet]?.map((value) => [facet, value]) ?? []),
    ['from', String(from ?? '')],
    ['to', String(to ?? '')],
    ['exact', isLiteral ? '1' : ''],
    ['sort', sort === 'relevance' ? '' : sort],
    ['n', shown > PAGE ? String(shown) : ''],
  ];
  return new URLSearchParams(pairs.filter(([, value]) => value));
}

/** What was made of the query, and where to go when it found nothing. */
function adviceFor(state: State, { concepts, leftOut, total, unfiltered }: Found): HTMLElement[] {
  const { t, pageUrl } = datashelf;
  const link = (next: Partial<State>, text: string): HTMLElement =>
    h('a', { href: `?${paramsOf({ ...state, shown: PAGE, ...next })}` }, text);
  const corrected = correctedText(state.text, concepts);
  const lines = [
    corrected && [
      `${t('search.corrected', { query: corrected })} `,
      link({ isLiteral: true }, t('search.instead', { query: state.text })),
    ],
    leftOut.length > 0 && [t('search.partial', { words: leftOut.join(', ') })],
    total === 0 &&
      unfiltered > 0 && [
        link({ chosen: {}, from: undefined, to: undefined }, t('search.unfiltered', { n: unfiltered })),
      ],
    total === 0 && [
      h('a', { href: pageUrl('packages/') }, t('home.all')),
      ' · ',
      link({ text: '', chosen: {}, isLiteral: false }, t('search.browse')),
    ],
  ];
  return lines.flatMap((line) => (line ? h('p', {}, ...line) : []));
}

/** The search page: results, facets and sorting, with all of its state in the URL. */
export function searchPage(form: HTMLFormElement, input: HTMLInputElement, container: HTMLElement): void {
  const { t } = datashelf;
  let state = readState();
  const change = (next: Partial<State>, how: 'pushState' | 'replaceState' = 'pushState'): Promise<void> => {
    state = { ...state, shown: PAGE, ...next };
    setQuery(paramsOf(state), how);
    return update();
  };

  const facets = h('div');
  const advice = h('div', { class: 'advice', 'aria-live': 'polite' });
  const ends = (['from', 'to'] as const).map((end) => {
    const box = h('input', { type: 'number', name: end, min: 0, max: 9999, inputmode: 'numeric' });
    box.addEventListener('change', () => change({ [end]: yearIn(box.value) }));
    return { end, box };
  });
  const years = h(
    'fieldset',
    { class: 'years', hidden: true },
    h('legend', {}, t('package.years')),
    ...ends.map(({ end, box }) => h('label', {}, t(`search.${end}`), box)),
  );
  const status = h('span', { role: 'status' });
  const results = h('ol', { class: 'results', 'aria-label': t('search.results') });
  const sorter = h(
    'select',
    { name: 'sort' },
    ...SORTS.map((sort) => h('option', { value: sort }, t(`search.sort.${sort}`))),
  );
  const clear = button('link', t('search.clear'), () =>
    change({ chosen: {}, from: undefined, to: undefined }).then(() => input.focus()),
  );
  const more = button('button', t('search.more'), async () => {
    const { shown } = state;
    await change({ shown: shown + PAGE }, 'replaceState');
    results.children[shown]?.querySelector('a')?.focus();
  });
  clear.hidden = more.hidden = true;
  container.append(
    h(
      'details',
      { class: 'facets', open: matchMedia('(width >= 52rem)').matches },
      h('summary', {}, t('search.filters')),
      facets,
      years,
    ),
    h(
      'div',
      {},
      h('div', { class: 'results-head' }, status, clear, h('label', {}, t('search.sort'), sorter)),
      advice,
      results,
      more,
    ),
  );

  async function update(): Promise<void> {
    const asked = state;
    sorter.value = asked.sort;
    try {
      const found: Found = await search(asked, true);
      const shown = await Promise.all(
        (await found.first(asked.shown)).map((each) => resultOf(each, found.concepts, false)),
      );
      // A slow answer must not replace that to a later question.
      if (asked !== state) return;
      results.replaceChildren(...shown);
      drawFacets(facets, found.counts, asked.chosen);
      years.hidden = !found.hasYears;
      for (const { end, box } of ends) box.value = String(asked[end] ?? '');
      const packages = found.total - found.pages;
      const counts = [
        packages > 0 && t('count.packages', { n: packages }),
        found.pages > 0 && t('count.pages', { n: found.pages }),
      ];
      status.textContent = counts.filter(Boolean).join(', ') || t('search.none');
      advice.replaceChildren(...adviceFor(asked, found));
      clear.hidden = !hasFilters(asked);
      more.hidden = found.total <= asked.shown;
    } catch (error) {
      status.textContent = t('search.failed', { reason: messageOf(error) });
    }
  }

  const typed = (): Promise<void> => change({ text: input.value, isLiteral: false }, 'replaceState');
  input.addEventListener('input', debounced(typed, 80));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    void typed();
  });
  sorter.addEventListener('change', () => change({ sort: sorter.value as State['sort'] }));
  facets.addEventListener('change', ({ target }) => {
    const { name, value, checked } = target as HTMLInputElement;
    const others = state.chosen[name as Facet]?.filter((each) => each !== value) ?? [];
    void change({ chosen: { ...state.chosen, [name]: checked ? [...others, value] : others } });
  });
  addEventListener('popstate', () => {
    state = readState();
    input.value = state.text;
    void update();
  });
  walkWithArrows(input, results);
  // The visitor may have typed before this script arrived.
  input.value ||= state.text;
  void (input.value === state.text ? update() : typed());
}
