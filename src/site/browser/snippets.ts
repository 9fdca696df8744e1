import { button, copy, h } from './dom.ts';

/** Turns a list of snippets into tabs, each with a button that copies it. */
export function enhanceSnippets(container: Element): void {
  const panels = [...container.querySelectorAll<HTMLElement>('.snippet')];
  const select = (chosen: number): void => {
    tabs.forEach((tab, at) => {
      tab.setAttribute('aria-selected', String(at === chosen));
      tab.tabIndex = at === chosen ? 0 : -1;
      panels[at]?.toggleAttribute('hidden', at !== chosen);
    });
  };
  const tabs = panels.map((panel, at) => {
    const [heading, code] = [panel.querySelector('h3'), panel.querySelector('code')] as [HTMLElement, HTMLElement];
    // A build that did not know the site's address left these URLs relative to its root.
    const root = datashelf.url('').replace(/['$!]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
    code.textContent = code.textContent.replace(/(?<=['"])\.\/(?=packages\/)|(?<=--registry ')\.\//g, () => root);
    const tab = button('', heading.textContent, () => select(at));
    Object.assign(tab, { role: 'tab', id: `snippet-tab-${at}` });
    Object.assign(panel, { role: 'tabpanel', id: `snippet-${at}` });
    tab.setAttribute('aria-controls', panel.id);
    panel.setAttribute('aria-labelledby', tab.id);
    heading.remove();
    panel.append(button('button small', datashelf.t('code.copy'), (trigger) => copy(code.textContent, trigger, code)));
    return tab;
  });
  const list = h('div', { class: 'tabs', role: 'tablist' }, ...tabs);
  list.addEventListener('keydown', (event) => {
    const at = tabs.indexOf(event.target as HTMLButtonElement);
    const way = document.dir === 'rtl' ? -1 : 1;
    const next = { ArrowRight: at + way, ArrowLeft: at - way, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    select((next + tabs.length) % tabs.length);
    tabs.at(next % tabs.length)?.focus();
  });
  container.prepend(list);
  select(0);
}
