import { readFileSync } from 'node:fs';
import { jsonForScript } from '../base/markup.ts';
import { productFile } from '../base/product.ts';
import { STRINGS } from '../language/strings.ts';
import { compiledFile } from '../output/compiled.ts';
import type { Output } from '../output/output.ts';
import { isTableFormat, READER_OF } from '../table/formats/index.ts';
import type { BrowserConfig } from './browser/shared.ts';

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
  output: Output,
): Promise<void> {
  const readers = formats
    .filter(isTableFormat)
    .map((format) => [READER_OF[format], `table/formats/${READER_OF[format]}.ts`]);
  const scripts: Record<string, string> = {
    search: 'site/browser/search/main.ts',
    zip: 'site/browser/download/zip.ts',
    ...(readers.length > 0 && {
      sql: 'site/browser/sql/main.ts',
      figures: 'figures/browser/main.ts',
      xlsxwriter: 'convert/xlsx-file.ts',
      explorer: 'site/browser/explorer/main.ts',
      plot: 'figures/draw/plot.ts',
      ...Object.fromEntries(readers),
    }),
    ...(hasMaps && { projection: 'figures/data/projection.ts' }),
    ...(hasArchives && { archive: 'source/archive.ts' }),
  };
  const used = Object.entries({ ...STRINGS, ...strings }).filter(([key]) => IN_BROWSER.test(key));
  const setup = `var datashelf=${jsonForScript({ config: { ...config, strings: Object.fromEntries(used) } })};`;
  const read = async (name: string, compile: () => Promise<string>): Promise<string> =>
    readFileSync(await compiledFile(name, compile), 'utf8');
  const copy = async (name: string, compile: () => Promise<string>): Promise<void> =>
    output.copy(await compiledFile(`${name}.js`, compile), `assets/${name}.js`);
  const copyValue = (name: string, compile: () => Promise<unknown>): Promise<void> =>
    copy(name, async () => `datashelf.${name}=${JSON.stringify(await compile())}`);

  output.write('assets/site.css', (await read('site.css', () => bundle('site/styles/site.css'))) + css);
  output.write('assets/site.js', setup + (await read('site.js', () => bundle('site/browser/site.ts'))));
  output.copy(productFile('site/styles/icon.svg'), 'assets/icon.svg');
  for (const [name, file] of Object.entries(scripts)) await copy(name, () => bundle(file, `datashelf.${name}`));
  // From disk, a worker can start only from text.
  if (readers.length > 0) await copyValue('sqlworker', () => bundle('site/browser/sql/worker.ts'));
  for (const detail of hasMaps ? (['110m', '50m'] as const) : [])
    await copyValue(`land${detail}`, async () => (await import('../figures/draw/outline.ts')).outlineSteps(detail));
}

async function bundle(file: string, globalName?: string): Promise<string> {
  const { build } = await import('esbuild');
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
}
