import { messageOf } from '../../base/errors.ts';
import type { StringKey } from '../../language/strings.ts';
import { button, h } from './dom.ts';
import { share } from './loader.ts';
import { enhanceSnippets } from './snippets.ts';
import { restoreTheme, switchTheme } from './theme.ts';

// The one script that every page loads. It runs before the first paint, so that the theme does not flash.
share(new URL('..', (document.currentScript as HTMLScriptElement).src).href);
restoreTheme();
document.documentElement.classList.add('scripted');

type Search = typeof import('./search/main.ts');
type Explorer = typeof import('./explorer/main.ts');
type Figures = typeof import('../../figures/browser/main.ts');
type Sql = typeof import('./sql/main.ts');
type Zip = typeof import('./download/zip.ts');

function showFailure(after: Element, key: StringKey): (error: unknown) => void {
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

/** A figure loads its values when a pointer, a finger or the focus first comes to it. */
function startFigure(figure: HTMLElement): void {
  const report = showFailure(figure, 'figure.failed');
  let isStarted = false;
  let pointer: PointerEvent | undefined;
  const start = (): void => {
    if (isStarted) return;
    isStarted = true;
    datashelf
      .load<Figures>('figures')
      .then((figures) => figures.makeInteractive(figure, () => pointer, report))
      .catch(report);
  };
  const canvas = figure.querySelector<HTMLElement>('.canvas');
  if (canvas) canvas.tabIndex = 0;
  for (const type of ['pointermove', 'pointerdown', 'pointerleave'] as const) {
    canvas?.addEventListener(type, (event) => {
      pointer = type === 'pointerleave' && event.pointerType === 'mouse' ? undefined : event;
    });
  }
  for (const type of ['pointerenter', 'focusin']) figure.addEventListener(type, start);
  figure.querySelector('.choice')?.prepend(button('button small', datashelf.t('figure.addSeries'), start));
}

function startSql(page: HTMLElement): void {
  datashelf
    .load<Sql>('sql')
    .then((sql) => sql.sqlPage(page))
    .catch(showFailure(page, 'explorer.failed'));
}

function downloadAll(trigger: HTMLButtonElement): void {
  const head = trigger.closest('.section-head') ?? trigger;
  datashelf
    .load<Zip>('zip')
    .then((zip) => zip.downloadAll(trigger, head))
    .catch(showFailure(head, 'download.failed'));
}

document.addEventListener('DOMContentLoaded', () => {
  startSearch();
  startExplorer();
  document.querySelectorAll<HTMLElement>('[data-values]').forEach(startFigure);
  document.querySelectorAll<HTMLElement>('[data-sql-page]').forEach(startSql);
  for (const trigger of document.querySelectorAll<HTMLButtonElement>('[data-download-all]'))
    trigger.addEventListener('click', () => downloadAll(trigger));
  for (const container of document.querySelectorAll('.snippets')) enhanceSnippets(container);
  document.addEventListener('click', ({ target }) => {
    if ((target as Element).closest('[data-theme-switch]')) switchTheme();
    (target as Element).closest('.long')?.classList.add('whole');
  });
});
