import { once } from '../../base/concurrency.ts';
import { translator } from '../../language/translate.ts';
import { h } from './dom.ts';
import type { Shared } from './shared.ts';

const received = new WeakMap<Element, string>();
const loading = new Map<string, Promise<unknown>>();

function runScript(src: string): Promise<HTMLScriptElement> {
  return new Promise((resolve, reject) => {
    const script = h('script', { src });
    script.onload = () => resolve(script);
    script.onerror = () => reject(new Error(`${decodeURI(src.split('/').at(-1) ?? '')} did not load`));
    document.head.append(script);
    script.remove();
  });
}

async function readFromScript(url: URL): Promise<Response> {
  const text = atob(received.get(await runScript(`${url.href.replace(/[?#].*/, '')}.js`)) ?? '');
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')));
}

/** Fills in the shared global. `root` is the URL of the site's root. */
export function share(root: string): void {
  const { portable, strings, language } = datashelf.config;
  const url = (path: string): string => new URL(path, root).href;
  const shared: Omit<Shared, 'config'> = {
    t: translator(strings, language),
    url,
    pageUrl: (path) => url(path + (portable ? 'index.html' : '')),
    async load<T>(name: string, path = `assets/${name}.js`): Promise<T> {
      await once(loading, name, () =>
        runScript(url(path)).catch((error: unknown) => {
          // So that the next try asks again.
          loading.delete(name);
          throw error;
        }),
      );
      return Reflect.get(datashelf, name);
    },
    fetch(address, init) {
      const target = new URL(address, location.href);
      return portable && target.href.startsWith(root) ? readFromScript(target) : fetch(target, init);
    },
    receive(base64) {
      if (document.currentScript) received.set(document.currentScript, base64);
    },
  };
  Object.assign(datashelf, shared);
}
