type Child = Node | string | false | undefined;

/** Makes an element. Children are nodes or text, never markup, so a stranger's text stays text. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number | boolean | undefined> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function button(
  className: string,
  text: string,
  onClick: (element: HTMLButtonElement) => void,
): HTMLButtonElement {
  const element = h('button', { type: 'button', class: className }, text);
  element.addEventListener('click', () => onClick(element));
  return element;
}

/** Copies text, and says so on the button. Where the clipboard is refused, it selects `source` instead. */
export async function copy(text: string, trigger: HTMLButtonElement, source?: Node): Promise<void> {
  trigger.dataset.label ??= trigger.textContent;
  trigger.setAttribute('aria-live', 'polite');
  try {
    await navigator.clipboard.writeText(text);
    trigger.textContent = datashelf.t('code.copied');
  } catch {
    getSelection()?.selectAllChildren(
      source ?? trigger.insertAdjacentElement('afterend', h('code', {}, text)) ?? trigger,
    );
    trigger.textContent = datashelf.t('code.copyByHand');
  }
  setTimeout(() => trigger.replaceChildren(trigger.dataset.label ?? ''), 2000);
}

/** Runs `work` once calls have stopped for a moment. */
export function debounced(work: () => void, delay: number): () => void {
  let timer: ReturnType<typeof setTimeout>;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, delay);
  };
}

/** Keeps a view in the page's address. */
export function setQuery(query: URLSearchParams, how: 'pushState' | 'replaceState' = 'replaceState'): void {
  const url = new URL(location.href);
  url.search = query.toString();
  if (url.href !== location.href) history[how](null, '', url);
}
