import { messageOf } from '../../../base/errors.ts';
import { FACETS, type Facet } from '../../../search/card.ts';
import { button, debounced, h, setQuery } from '../dom.ts';
import { type Found, type Query, SORTS, search } from './engine.ts';
import { drawFacets } from './facets.ts';
import { resultOf, walkWithArrows } from './result.ts';

const PAGE = 20;

interface State extends Query {
  /** How many results are shown. */
  shown: number;
}

function readState(): State {
  const params = new URLSearchParams(location.search);
  return {
    text: params.get('q') ?? '',
    chosen: Object.fromEntries(FACETS.map((facet) => [facet, params.getAll(facet)])),
    sort: SORTS.find((sort) => sort === params.get('sort')) ?? 'relevance',
    shown: Math.max(PAGE, Number(params.get('n')) || 0),
  };
}

function paramsOf({ text, chosen, sort, shown }: State): URLSearchParams {
  const pairs = [
    ['q', text],
    ...FACETS.flatMap((facet) => chosen[facet]?.map((value) => [facet, value]) ?? []),
    ['sort', sort === 'relevance' ? '' : sort],
    ['n', shown > PAGE ? String(shown) : ''],
  ];
  return new URLSearchParams(pairs.filter(([, value]) => value));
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
  const status = h('span', { role: 'status' });
  const results = h('ol', { class: 'results', 'aria-label': t('search.results') });
  const sorter = h(
    'select',
    { name: 'sort' },
    ...SORTS.map((sort) => h('option', { value: sort }, t(`search.sort.${sort}`))),
  );
  const clear = button('link', t('search.clear'), () => change({ chosen: {} }).then(() => input.focus()));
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
    ),
    h(
      'div',
      {},
      h('div', { class: 'results-head' }, status, clear, h('label', {}, t('search.sort'), sorter)),
      results,
      more,
    ),
  );

  async function update(): Promise<void> {
    const asked = state;
    sorter.value = asked.sort;
    try {
      const found: Found = await search(asked, true);
      const [cards, counts] = await Promise.all([found.cards(0, asked.shown), found.counts()]);
      // A slow answer must not replace that to a later question.
      if (asked !== state) return;
      results.replaceChildren(...cards.map((card) => resultOf(card, asked.text, false)));
      drawFacets(facets, counts, asked.chosen);
      status.textContent = found.total === 0 ? t('search.none') : t('count.packages', { n: found.total });
      clear.hidden = !FACETS.some((facet) => asked.chosen[facet]?.length);
      more.hidden = found.total <= asked.shown;
    } catch (error) {
      status.textContent = t('search.failed', { reason: messageOf(error) });
    }
  }

  const typed = (): Promise<void> => change({ text: input.value }, 'replaceState');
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
