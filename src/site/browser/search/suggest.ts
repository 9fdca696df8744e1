import { messageOf } from '../../../base/errors.ts';
import { debounced, h } from '../dom.ts';
import { search } from './engine.ts';
import { correctedText, resultOf, walkWithArrows } from './result.ts';

const SHOWN = 5;

/** Shows the best results under a search box, as the visitor types. */
export function suggest(form: HTMLFormElement, input: HTMLInputElement): void {
  const { t } = datashelf;
  const [list, status] = [h('ul'), h('p', { role: 'status' })];
  const panel = h('div', { class: 'suggestions', hidden: true, tabindex: -1 }, list, status);
  form.append(panel);

  const update = async (): Promise<void> => {
    const text = input.value;
    if (text.trim() === '') {
      panel.hidden = true;
      return;
    }
    try {
      const found = await search({ text, chosen: {}, sort: 'relevance' }, false);
      const results = await Promise.all((await found.first(SHOWN)).map((each) => resultOf(each, found.concepts, true)));
      if (text !== input.value) return;
      list.replaceChildren(...results);
      const all = `${datashelf.pageUrl('search/')}?${new URLSearchParams({ q: text })}`;
      const corrected = correctedText(text, found.concepts);
      status.replaceChildren(
        corrected ? `${t('search.corrected', { query: corrected })} ` : '',
        found.total === 0 ? t('search.none') : h('a', { href: all }, t('search.all', { n: found.total })),
      );
    } catch (error) {
      status.replaceChildren(t('search.failed', { reason: messageOf(error) }));
    }
    panel.hidden = !form.contains(document.activeElement);
  };

  input.addEventListener('input', debounced(update, 80));
  input.addEventListener('click', update);
  form.addEventListener('focusout', ({ relatedTarget }) => {
    if (!form.contains(relatedTarget as Node)) panel.hidden = true;
  });
  form.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape' || panel.hidden) return;
    event.preventDefault();
    input.focus();
    panel.hidden = true;
  });
  walkWithArrows(input, panel);
  void update();
}
