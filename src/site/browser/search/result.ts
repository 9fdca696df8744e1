import { encodePath } from '../../../base/links.ts';
import { fieldPage } from '../../../fields/fields.ts';
import { packagePath } from '../../../output/site-paths.ts';
import { type Card, PROSE_FILE } from '../../../search/card.ts';
import type { Occurrence } from '../../../search/layout.ts';
import type { Concept } from '../../../search/query.ts';
import { indexTerms, matches, queryTerms } from '../../../search/terms.ts';
import { cardFacts, cardLabel } from '../../card-facts.ts';
import { verdictClass, verdictText } from '../../verdict-text.ts';
import { h } from '../dom.ts';
import { siteJson } from '../site-json.ts';
import type { Shown } from './engine.ts';

const WORDS = new Intl.Segmenter(undefined, { granularity: 'word' });
const AROUND = 70;

/** For each word of the query, the terms that stand for it. */
type Sought = string[][];

function soughtOf(concepts: Concept[]): Sought {
  return concepts.map(({ readings, values }) => [
    ...readings.flatMap(({ words }) => words.map(({ word }) => word)),
    ...values.map(([word]) => word),
  ]);
}

function foundIn(text: string, sought: Sought): Sought {
  const words = indexTerms(text);
  return sought.filter((terms) => terms.some((term) => matches(term, words)));
}

/** Text with the words that match marked. */
function marked(text: string, sought: Sought): (Node | string)[] {
  if (sought.length === 0) return [text];
  return Array.from(WORDS.segment(text), ({ segment, isWordLike }) =>
    isWordLike && foundIn(segment, sought).length > 0 ? h('mark', {}, segment) : segment,
  );
}

/** The first place in some prose that has one of the words. */
function excerptOf(prose: string, sought: Sought): string | undefined {
  for (const { 0: word, index } of prose.matchAll(/\S{1,60}/g)) {
    if (foundIn(word, sought).length === 0) continue;
    const [start, end] = [Math.max(0, index - AROUND), index + word.length + AROUND];
    const [before, after] = [prose.slice(start, index), prose.slice(index + word.length, end)];
    return (
      (start > 0 ? `…${before.replace(/^\S*/, '')}` : before) +
      word +
      (end < prose.length ? `${after.replace(/\S*$/, '')}…` : after)
    );
  }
  return undefined;
}

/** The columns and resources of a package that match, the best first. */
function placesIn({ slug, title, resources }: Card, sought: Sought): { text: string; element(): HTMLElement }[] {
  const { t, pageUrl } = datashelf;
  const count = (text: string): number => foundIn(text, sought).length;
  const inTitle = count(title);
  // A place must add to the match: its name has half of the words, or it has one that the title lacks.
  const scoreOf = (name: string, text: string): number => {
    const inAll = count(`${name} ${text}`);
    if (inAll === 0) return 0;
    const inName = count(name);
    const isExact = inName === sought.length && queryTerms(name).length === sought.length;
    const adds = inName * 2 >= sought.length || inAll === sought.length || count(`${name} ${text} ${title}`) > inTitle;
    return adds ? inName * 3 + inAll + (isExact ? 10 : 0) : 0;
  };
  const places = resources.flatMap((resource) => {
    const path = encodePath(packagePath(slug, resource.slug));
    const why = (name: string, text: string): (Node | string)[] =>
      count(name) === 0 ? [': ', ...marked(excerptOf(text, sought) ?? '', sought)] : [];
    const columns = resource.fields.map(([name, anchor, text], at) => ({
      score: scoreOf(name, text),
      text: `${name} ${text}`,
      element: () =>
        h(
          'li',
          {},
          `${t('search.column')} `,
          h('a', { href: `${pageUrl(path + fieldPage(at))}#${anchor}`, dir: 'auto' }, name),
          ` ${t('search.in', { resource: resource.title })}`,
          ...why(name, text),
        ),
    }));
    const names = `${resource.name} ${resource.title}`;
    const element = (): HTMLElement =>
      h(
        'li',
        {},
        `${t('search.resource')} `,
        h('a', { href: pageUrl(path), dir: 'auto' }, resource.title),
        ...why(names, resource.text),
      );
    return [...columns, { score: scoreOf(names, resource.text), text: `${names} ${resource.text}`, element }];
  });
  return places.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
}

/** A value, which links to the rows that have it. */
function valueLine({ slug, resources }: Card, [, position, column, value]: Occurrence): HTMLElement[] {
  const { t, pageUrl } = datashelf;
  const resource = resources[position];
  if (!resource) return [];
  const key = resource.columns?.[column] ?? resource.fields[column]?.[0] ?? '';
  const query = new URLSearchParams({ explore: '1', [`f.${key}`]: `=${value}` });
  const link = h(
    'a',
    { href: `${pageUrl(encodePath(packagePath(slug, resource.slug)))}?${query}#preview`, dir: 'auto' },
    value,
  );
  return [
    h(
      'li',
      { class: 'value' },
      `${t('search.value')} `,
      link,
      ` ${t('search.valueIn', { column: key, resource: resource.title })}`,
    ),
  ];
}

/** The lines that say why a package matched, where its title and summary do not. */
async function reasonsOf(card: Card, { values }: Shown, concepts: Concept[], brief: boolean): Promise<HTMLElement[]> {
  const { t } = datashelf;
  const sought = soughtOf(concepts);
  const most = brief ? 2 : 4;
  const places = placesIn(card, sought);
  const shownValues = values.slice(0, most - 1);
  const lines = [
    ...places.slice(0, most).map((place) => place.element()),
    ...shownValues.flatMap((value) => valueLine(card, value)),
  ];
  const more = places.length + values.length - lines.length;
  const seen = [
    card.title,
    cardLabel(card),
    brief ? '' : card.summary,
    ...places.slice(0, most).map(({ text }) => text),
    ...shownValues.map(([, , , value]) => value),
  ];
  const explained = foundIn(seen.join(' '), sought);
  let open = sought.filter((terms) => !explained.includes(terms) && terms.length > 0);
  const explain = (label: string, text: string | undefined): void => {
    const found = foundIn(text ?? '', open);
    if (found.length > 0) lines.push(h('li', { dir: 'auto' }, label, ...marked(text ?? '', sought)));
    open = open.filter((terms) => !found.includes(terms));
  };
  explain(`${t('facet.keyword')} `, card.keywords.filter((word) => foundIn(word, open).length > 0).join(', '));
  explain(
    '',
    [card.name, card.doi].find((text) => foundIn(text ?? '', open).length > 0),
  );
  if (open.length > 0)
    explain(
      '',
      excerptOf(card.prose ?? (await siteJson<string>(encodePath(packagePath(card.slug) + PROSE_FILE))), open),
    );
  const { years } = card;
  const year = concepts.find(
    (concept) => concept.year && years && years[0] <= concept.year && concept.year <= years[1],
  )?.year;
  if (year) lines.push(h('li', {}, t('search.covers', { year: String(year) })));
  if (!brief && more > 0) lines.push(h('li', {}, t('search.moreHits', { n: more })));
  return lines;
}

/** A package or page among results. `brief` is for the list under the search box. */
export async function resultOf(result: Shown, concepts: Concept[], brief: boolean): Promise<HTMLLIElement> {
  const { t, pageUrl, config } = datashelf;
  const sought = soughtOf(concepts);
  const heading = (path: string, title: string): HTMLElement =>
    h('h2', { dir: 'auto' }, h('a', { href: pageUrl(encodePath(path)) }, ...marked(title, sought)));
  const lacks =
    result.lacks.length > 0 &&
    h('div', { class: 'lacks' }, `${t('search.without')} `, h('s', { dir: 'auto' }, result.lacks.join(' ')));
  if ('page' in result) {
    const { path, title, text } = result.page;
    const excerpt = h('p', { dir: 'auto' }, ...marked(excerptOf(text, sought) ?? text.slice(0, 200), sought));
    return h(
      'li',
      { class: 'card' },
      h('div', { class: 'card-top' }, t('search.page')),
      heading(path, title),
      excerpt,
      lacks,
    );
  }
  const { card } = result;
  const reasons = concepts.length > 0 ? await reasonsOf(card, result, concepts, brief) : [];
  const badge =
    !config.hideBadges && h('span', { class: verdictClass(card.verdict) }, verdictText(card.verdict, t).label);
  return h(
    'li',
    { class: 'card' },
    h('div', { class: 'card-top' }, h('span', { dir: 'auto' }, ...marked(cardLabel(card), sought)), badge),
    heading(packagePath(card.slug), card.title),
    !brief && card.summary !== '' && h('p', { dir: 'auto' }, ...marked(card.summary, sought)),
    reasons.length > 0 && h('ul', { class: 'hits' }, ...reasons),
    lacks,
    !brief && h('div', { class: 'card-facts' }, ...cardFacts(card, t).map((fact) => h('bdi', {}, `${fact} `))),
  );
}

/** The query with each slip replaced; nothing if it had none. */
export function correctedText(text: string, concepts: Concept[]): string | undefined {
  const corrections = new Map(concepts.flatMap(({ typed, corrected }) => (corrected ? [[typed, corrected]] : [])));
  return corrections.size > 0
    ? text.replace(/[\p{L}\p{N}\p{M}]+/gu, (word) => corrections.get(word) ?? word)
    : undefined;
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
