import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { experimental_AstroContainer as AstroContainer } from 'astro/container';
import type { Plugin } from 'esbuild';
import { productFile } from '../base/product.ts';
import { compiledFile } from '../output/compiled.ts';
import type { Output } from '../output/output.ts';
import type { Renderer } from './renderer.ts';
import { pageFile, type Route } from './routes.ts';

// Astro's own build bundles the components each time and renders on one core. Here Astro's compiler runs once for each
// version of the product, and any thread renders the result in Astro's container.

interface PagesModule {
  Container: typeof AstroContainer;
  AnyPage: Parameters<AstroContainer['renderToString']>[0];
}

/** A container keeps a record of each page that it has rendered. */
const PAGES_PER_CONTAINER = 500;
const ENTRY = `export { experimental_AstroContainer as Container } from 'astro/container';
export { default as AnyPage } from './pages/AnyPage.astro';`;
const FRAME = `export { default as Header } from './components/Header.astro';
export { default as Footer } from './components/Footer.astro';`;

/** The path of the module of all pages. */
export function compilePages(): Promise<string> {
  return compiledFile('pages.mjs', async () => {
    const { build } = await import('esbuild');
    const { outputFiles } = await build({
      stdin: { contents: ENTRY, resolveDir: productFile('site') },
      bundle: true,
      write: false,
      format: 'esm',
      platform: 'node',
      logLevel: 'silent',
      tsconfigRaw: {},
      plugins: [await astroPlugin()],
    });
    return outputFiles[0]?.text ?? '';
  });
}

async function astroPlugin(): Promise<Plugin> {
  const { transform } = await import('@astrojs/compiler-rs');
  return {
    name: 'astro',
    setup(build) {
      build.onResolve({ filter: /^virtual:datashelf\/frame$/ }, ({ path }) => ({ path, namespace: 'frame' }));
      build.onLoad({ filter: /./, namespace: 'frame' }, () => ({ contents: FRAME, resolveDir: productFile('site') }));
      build.onLoad({ filter: /\.astro$/ }, ({ path }) => {
        const { code, diagnostics } = transform(readFileSync(path, 'utf8'), {
          // Astro's defaults, so that a page is the same as through the integration.
          compact: 'jsx',
          resultScopedSlot: true,
          filename: basename(path),
          internalURL: 'astro/compiler-runtime',
          resolvePath: (specifier) => specifier,
        });
        const errors = diagnostics.filter(({ severity }) => severity === 'error').map(({ text }) => ({ text }));
        return { contents: code, errors, loader: 'ts', resolveDir: dirname(path) };
      });
    },
  };
}

/** Renders pages with the module that `compilePages` gave. */
export class CompiledPages {
  readonly #file: string;
  readonly #renderer: Renderer;
  /** Pages know their place from their route, and never look at this. */
  readonly #request = new Request('https://localhost/');
  #current: { container: AstroContainer; module: PagesModule; pagesLeft: number } | undefined;

  constructor(file: string, renderer: Renderer) {
    this.#file = file;
    this.#renderer = renderer;
  }

  async write(route: Route, output: Output): Promise<void> {
    if (!this.#current?.pagesLeft) {
      const module: PagesModule = await import(pathToFileURL(this.#file).href);
      this.#current = { module, container: await module.Container.create(), pagesLeft: PAGES_PER_CONTAINER };
    }
    this.#current.pagesLeft--;
    const { container, module } = this.#current;
    const props = { route, renderer: this.#renderer };
    const response = await container.renderToResponse(module.AnyPage, {
      props,
      partial: false,
      request: this.#request,
    });
    output.write(pageFile(route), new Uint8Array(await response.arrayBuffer()));
  }
}
