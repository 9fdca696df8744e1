import { encodePath } from '../../../base/links.ts';
import { packagePath } from '../../../base/site-paths.ts';
import type { Card } from '../../../search/card.ts';
import { indexTerms, matches, queryTerms } from '../../../search/terms.ts';
import { cardFacts } from '../../card-facts.ts';
import { h } from '../dom.ts';

const WORDS = new Intl.Segmenter(undefined, { granularity: 'word' });

interface Place {
  score: number;
  element(): HTMLElement;
}

/** Text with the words that match marked. */
function marked(text: string, terms: string[]): (Node | string)[] {
  if (terms.length === 0) return [text];
  return Array.from(WORDS.segment(text), ({ segment, isWordLike }) =>
    isWordLike && terms.some((term) => matches(term, indexTerms(segment))) ? h('mark', {}, segment) : segment,
  );
}

/** The columns and resources of a package that match, the best first. */
function placesIn({ slug, title, resources }: Card, terms: string[]): Place[] {
  const { t, pageUrl } = datashelf;
  const count = (text: string): number => {
    const words = indexTerms(text);
    return terms.filter((term) => matches(term, words)).length;
  };
  // A place must explain the match: it has all the words, or all that the title lacks.
  const scoreOf = (name: string, text: string): number => {
    const [inName, inAll] = [count(name), count(`${name} ${text}`)];
    const isExact = queryTerms(name).join(' ') === terms.join(' ');
    return inAll > 0 && (inName * 2 >= terms.length || count(`${name} ${text} ${title}`) === terms.length)
      ? inName * 3 + inAll + (isExact ? 10 : 0)
      : 0;
  };
  const places = resources.flatMap((resource): Place[] => {
    const url = pageUrl(encodePath(packagePath(slug, resource.slug)));
    const columns = resource.fields.map(([name, anchor, text]) => ({
      score: scoreOf(name, text),
      element: () =>
        h(
          'li',
          {},
          `${t('search.column')} `,
          h('a', { href: `${url}#${anchor}`, dir: 'auto' }, name),
          ` ${t('search.in', { resource: resource.name })}`,
        ),
    }));
    return [
      ...columns,
      {
        score: scoreOf(resource.name, resource.text),
        element: () => h('li', {}, `${t('search.resource')} `, h('a', { href: url, dir: 'auto' }, resource.name)),
      },
    ];
  });
  return places.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
}

/** A package among results. `brief` is for the list under the search box. */
export function resultOf(card: Card, query: string, brief: boolean): HTMLLIElement {
  const { t, pageUrl } = datashelf;
  const terms = queryTerms(query);
  const places = terms.length > 0 ? placesIn(card, terms) : [];
  const most = brief ? 2 : 5;
  return h(
    'li',
    { class: 'card' },
    h(
      'div',
      { class: 'card-top' },
      h('span', { dir: 'auto' }, [card.owner, card.name].filter(Boolean).join(' / ')),
      h('span', { class: `status ${card.status}` }, t(`status.${card.status}`)),
    ),
    h(
      'h2',
      { dir: 'auto' },
      h('a', { href: pageUrl(encodePath(packagePath(card.slug))) }, ...marked(card.title, terms)),
    ),
    !brief && card.summary !== '' && h('p', { dir: 'auto' }, ...marked(card.summary, terms)),
    places.length > 0 &&
      h(
        'ul',
        { class: 'hits' },
        ...places.slice(0, most).map((place) => place.element()),
        !brief && places.length > most && h('li', {}, t('search.moreHits', { n: places.length - most })),
      ),
    !brief && h('div', { class: 'card-facts' }, ...cardFacts(card, t).map((fact) => h('bdi', {}, `${fact} `))),
  );
}

/** Lets the arrow keys walk from the search box through the links in `list`. */
export function walkWithArrows(input: HTMLInputElement, list: HTMLElement): void {
  const onKey = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || event.isComposing || list.hidden) return;
    const stops = [input, ...list.querySelectorAll('a')];
    event.preventDefault();
    stops[stops.indexOf(event.target as HTMLAnchorElement) + step]?.focus();
  };
  input.addEventListener('keydown', onKey);
  list.addEventListener('keydown', onKey);
}
