import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { AstroInlineConfig } from 'astro';

/** Enough for one page to render while others are written. */
const PAGES_AT_ONCE = 4;

/** Makes `root` an Astro project with no pages of its own, for those who have only a catalog. */
export function emptyProject(root: string): AstroInlineConfig {
  process.env.ASTRO_TELEMETRY_DISABLED = '1';
  process.env.ASTRO_DISABLE_UPDATE_CHECK = 'true';
  mkdirSync(join(root, 'src/pages'), { recursive: true });
  // These stop Astro and Vite from looking for settings in the folders above.
  writeFileSync(join(root, 'package.json'), '{"type":"module"}');
  writeFileSync(join(root, 'tsconfig.json'), '{}');
  const modules = dirname(dirname(createRequire(import.meta.url).resolve('astro/package.json')));
  symlinkSync(modules, join(root, 'node_modules'), 'junction');
  return {
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: join(root, 'cache'),
    devToolbar: { enabled: false },
    // The styles of an owner's header must not be linked by an absolute path.
    build: { inlineStylesheets: 'always', concurrency: PAGES_AT_ONCE },
    vite: { cacheDir: join(root, 'cache/vite'), css: { postcss: {} }, build: { emptyOutDir: false } },
  };
}
