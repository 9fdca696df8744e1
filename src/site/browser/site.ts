import { messageOf } from '../../base/errors.ts';
import { h } from './dom.ts';
import { share } from './loader.ts';
import { enhanceSnippets } from './snippets.ts';
import { restoreTheme, switchTheme } from './theme.ts';

// The one script that every page loads. It runs before the first paint, so that the theme does not flash.
share(new URL('..', (document.currentScript as HTMLScriptElement).src).href);
restoreTheme();
document.documentElement.classList.add('scripted');

type Search = typeof import('./search/main.ts');
type Explorer = typeof import('./explorer/main.ts');

function showFailure(after: Element, key: 'search.failed' | 'explorer.failed'): (error: unknown) => void {
  return (error) =>
    after.after(h('p', { class: 'notice', role: 'alert' }, datashelf.t(key, { reason: messageOf(error) })));
}

function startSearch(): void {
  const form = document.querySelector<HTMLFormElement>('form.search-box');
  const input = form?.querySelector('input');
  if (!form || !input) return;
  document.addEventListener('keydown', (event) => {
    if (
      event.key !== '/' ||
      event.ctrlKey ||
      event.metaKey ||
      (event.target as Element).closest('input, textarea, select, [contenteditable]')
    )
      return;
    event.preventDefault();
    input.focus();
    input.select();
  });
  const page = document.querySelector<HTMLElement>('[data-search-page]');
  const start = (): Promise<void> =>
    datashelf
      .load<Search>('search')
      .then((search) => (page ? search.searchPage(form, input, page) : search.suggest(form, input)))
      .catch(showFailure(form, 'search.failed'));
  if (page || document.activeElement === input) void start();
  else input.addEventListener('focus', start, { once: true });
}

function startExplorer(): void {
  const trigger = document.querySelector<HTMLButtonElement>('[data-explore]');
  if (!trigger) return;
  const toggle = (): Promise<void> =>
    datashelf
      .load<Explorer>('explorer')
      .then((explorer) => explorer.toggle(trigger))
      .catch(showFailure(trigger.parentElement ?? trigger, 'explorer.failed'));
  trigger.addEventListener('click', toggle);
  if (new URLSearchParams(location.search).has('explore')) void toggle();
}

document.addEventListener('DOMContentLoaded', () => {
  startSearch();
  startExplorer();
  for (const container of document.querySelectorAll('.snippets')) enhanceSnippets(container);
  document.addEventListener('click', ({ target }) => {
    if ((target as Element).closest('[data-theme-switch]')) switchTheme();
    (target as Element).closest('.long')?.classList.add('whole');
  });
});
