import { randomUUID } from 'node:crypto';
import type { AstroIntegration } from 'astro';
import { UsageError } from '../../base/errors.ts';
import { productFile } from '../../base/product.ts';
import type { Renderer } from '../../site/renderer.ts';

type Setup = NonNullable<AstroIntegration['hooks']['astro:config:setup']>;

export interface PagesOptions {
  prefix?: string;
  header?: string;
  footer?: string;
}

export function isComponent(file: string | undefined): boolean {
  return file?.endsWith('.astro') ?? false;
}

/** Adds the portal's pages to an Astro site. `renderer` is asked for only once Astro has bundled the components. */
export function addPages(
  { config, injectRoute, updateConfig }: Parameters<Setup>[0],
  { prefix, header, footer }: PagesOptions,
  renderer: () => Promise<Renderer>,
): void {
  if (config.build.format !== 'directory')
    throw new UsageError(
      `datashelf links to folders, so it needs Astro's build.format to be "directory", not "${config.build.format}".`,
    );
  if (config.experimental.parallelPrerender)
    throw new UsageError("datashelf does not work with Astro's experimental.parallelPrerender. Turn that off.");
  // The bundle runs in this process, but apart from our modules. A global is the one thing that both can see.
  const key = `datashelf ${randomUUID()}`;
  Reflect.set(globalThis, Symbol.for(key), renderer);
  const part = (name: string, file: string | undefined): string =>
    `export { default as ${name} } from ${JSON.stringify(isComponent(file) ? file : productFile(`site/components/${name}.astro`))};`;
  const modules: Record<string, string> = {
    'virtual:datashelf/renderer': `export const currentRenderer = () => globalThis[Symbol.for(${JSON.stringify(key)})]();`,
    'virtual:datashelf/frame': part('Header', header) + part('Footer', footer),
  };
  injectRoute({
    pattern: `/${prefix ? `${prefix}/` : ''}[...path]`,
    entrypoint: productFile('site/pages/Route.astro'),
    prerender: true,
  });
  updateConfig({
    vite: {
      plugins: [
        {
          name: 'datashelf',
          resolveId: (id) => (Object.hasOwn(modules, id) ? `\0${id}` : undefined),
          load: (id) => (id[0] === '\0' ? modules[id.slice(1)] : undefined),
        },
      ],
    },
  });
}
