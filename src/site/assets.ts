import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonForScript } from '../base/markup.ts';
import { productFile } from '../base/product.ts';
import { isTableFormat, READER_OF } from '../table/formats/index.ts';
import type { BrowserConfig } from './browser/shared.ts';
import { STRINGS } from './strings.ts';

/** The interface text that scripts use. */
const IN_BROWSER =
  /^(?:search|facet|explorer|status|verdict|count|code|unit|figure|sql|download)\.|^(?:resource\.row|home\.all|package\.years)$/;

export interface AssetOptions extends Omit<BrowserConfig, 'strings'> {
  /** Replacements for our interface text. */
  strings: Record<string, string>;
  /** The formats of the portal's tables. Only their readers are written. */
  formats: string[];
  hasArchives: boolean;
  hasMaps: boolean;
  /** The owner's CSS, with the accent. */
  css: string;
}

/** Bundles the style sheet and the scripts. Astro's own bundles are modules at absolute paths, which fail from disk. */
export async function writeAssets(
  { formats, hasArchives, hasMaps, css, strings, ...config }: AssetOptions,
  folder: string,
): Promise<void> {
  const { build } = await import('esbuild');
  const readers = formats
    .filter(isTableFormat)
    .map((format) => [READER_OF[format], `table/formats/${READER_OF[format]}.ts`]);
  const scripts: Record<string, string> = {
    site: 'site/browser/site.ts',
    search: 'site/browser/search/main.ts',
    zip: 'site/browser/download/zip.ts',
    ...(readers.length > 0 && {
      sql: 'site/browser/sql/main.ts',
      figures: 'site/browser/figures/main.ts',
      xlsxwriter: 'convert/xlsx-file.ts',
      explorer: 'site/browser/explorer/main.ts',
      plot: 'site/figures/plot.ts',
      ...Object.fromEntries(readers),
    }),
    ...(hasMaps && { projection: 'table/figures/projection.ts' }),
    ...(hasArchives && { archive: 'source/archive.ts' }),
  };
  const bundle = async (file: string, globalName?: string): Promise<string> => {
    const { outputFiles } = await build({
      entryPoints: [productFile(file)],
      bundle: true,
      minify: true,
      write: false,
      format: 'iife',
      globalName,
      target: 'es2023',
      logLevel: 'silent',
      // SQLite's script asks for these only in Node.
      external: ['node:*'],
      loader: { '.svg': 'dataurl' },
      tsconfigRaw: {},
    });
    return outputFiles[0]?.text ?? '';
  };
  const used = Object.entries({ ...STRINGS, ...strings }).filter(([key]) => IN_BROWSER.test(key));
  const setup = `var datashelf=${jsonForScript({ config: { ...config, strings: Object.fromEntries(used) } })};`;
  mkdirSync(folder, { recursive: true });
  await Promise.all([
    bundle('site/styles/site.css').then((ours) => writeFileSync(join(folder, 'site.css'), `${ours}${css}`)),
    ...Object.entries(scripts).map(async ([name, file]) =>
      writeFileSync(
        join(folder, `${name}.js`),
        name === 'site' ? setup + (await bundle(file)) : await bundle(file, `datashelf.${name}`),
      ),
    ),
  ]);
  const writeValue = (name: string, value: unknown): void =>
    writeFileSync(join(folder, `${name}.js`), `datashelf.${name}=${JSON.stringify(value)}`);
  // From disk, a worker can start only from text.
  if (readers.length > 0) writeValue('sqlworker', await bundle('site/browser/sql/worker.ts'));
  if (hasMaps) {
    const { outlineSteps } = await import('./figures/outline.ts');
    for (const detail of ['110m', '50m'] as const) writeValue(`land${detail}`, outlineSteps(detail));
  }
  writeFileSync(join(folder, 'icon.svg'), readFileSync(productFile('site/styles/icon.svg')));
}
