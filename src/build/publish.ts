import { chmodSync, constants, copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { asScript } from '../base/handover.ts';
import { packagePath } from '../base/site-paths.ts';
import { ExportWriter } from '../exports/writer.ts';
import { HISTORY_FILE, historyText } from '../history/parse.ts';
import type { Package } from '../model/package.ts';
import type { Listing, ModelStore } from '../model/portal.ts';
import type { ColumnValues } from '../model/table.ts';
import { cardFiles } from '../search/card.ts';
import { facetsOf, proseOf, recordOf } from '../search/record.ts';
import { type Searchable, writeSearch } from '../search/write.ts';
import { writeAssets } from '../site/assets.ts';
import { CONTENTS_FILE, contentsOf, figuresFile, LARGEST_SCRIPTED_FILE } from '../site/browser-files.ts';
import { packageFeed } from '../site/package-feed.ts';
import { routesOf } from '../site/routes.ts';
import { STRINGS } from '../site/strings.ts';
import { translator } from '../site/translate.ts';
import type { Prepared } from './prepare.ts';
import { modelStore } from './store.ts';

/** Puts a folder of the last site in place, if it was made from what `key` stands for. False if it must be written. */
export type Keep = (folder: string, key: string) => boolean;

/** Writes all of a site but its pages: data files, exports, scripts and the search index. Gives notes on what was left out. */
export async function publish(
  { portal, cache, assets, files, history }: Prepared,
  out: string,
  keep: Keep = () => false,
): Promise<string[]> {
  const { config, listings } = portal;
  const t = translator({ ...STRINGS, ...config.strings }, config.info.language);
  const store = modelStore(cache.place);
  mkdirSync(out, { recursive: true });
  if (history) writeFileSync(join(out, HISTORY_FILE), historyText(history));
  for (const [to, file] of files) copy(file, join(out, to));

  // Records are a small fraction of the models, so they are kept to spare the indexer a second pass over those.
  const searchable: Searchable[] = [];
  const exports = new ExportWriter(portal, out);
  for (const listing of listings) {
    const model = store.package(listing.key);
    if (listing.newest) searchable.push({ listing, record: recordOf(model), facets: facetsOf(model, listing) });
    exports.add(model);
    if (keep(packagePath(model.slug), listing.key)) continue;
    const forScripts = { ...cardFiles(model, listing, proseOf(model)), ...scriptFiles(model, store) };
    const feed = model.history && { 'feed.xml': packageFeed(model, model.history, config, t) };
    writePackage(model, { ...exports.filesOf(model), ...feed }, forScripts, out, config.portable);
    // So that progress is shown meanwhile.
    await breathe();
  }
  const notes = exports.finish(
    routesOf(portal).flatMap(({ kind, path }) => (kind === 'missing' || kind === 'sql' ? [] : [path])),
  );

  // One after the other, since Astro is busy on another core, and is what the build waits for.
  if (!keep('assets/', JSON.stringify(assets))) await writeAssets(assets, join(out, 'assets'));
  const valuesOf = ({ key }: Listing): (ColumnValues[] | undefined)[] =>
    store.package(key).resources.map(({ values, detail }) => (values && detail ? store.values(detail) : undefined));
  return [...notes, ...(await writeSearch(searchable, portal, { out, keep, valuesOf }))];
}

function scriptFiles(model: Package, store: ModelStore): Record<string, string> {
  if (!model.descriptor) return {};
  const drawn = model.resources.filter(
    ({ hasFigure }, at) => hasFigure || model.views.some((view) => view.resource === at),
  );
  const figures = drawn.flatMap(({ slug, detail }) => {
    const { views = [], figures = [] } = detail === undefined ? {} : store.detail(detail);
    return [[figuresFile(slug), JSON.stringify([...views, ...figures])]];
  });
  return { [CONTENTS_FILE]: JSON.stringify(contentsOf(model)), ...Object.fromEntries(figures) };
}

/** `forScripts` are files that only our pages read. */
function writePackage(
  model: Package,
  texts: Record<string, string>,
  forScripts: Record<string, string>,
  out: string,
  isPortable: boolean,
): void {
  const folder = join(out, packagePath(model.slug));
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  for (const inner of new Set(['.', ...Object.keys(forScripts).map(dirname)]))
    mkdirSync(join(folder, inner), { recursive: true });
  for (const [name, text] of Object.entries(isPortable ? texts : { ...texts, ...forScripts })) write(name, text);
  for (const { file, to } of model.copies) copy(file, join(folder, to));
  if (!isPortable) return;
  const descriptor = texts['datapackage.json'];
  for (const [name, text] of Object.entries({ ...forScripts, ...(descriptor && { 'datapackage.json': descriptor }) }))
    write(`${name}.js`, asScript(text));
  for (const { file, to, explorable } of model.copies)
    if (explorable || statSync(file).size <= LARGEST_SCRIPTED_FILE) write(`${to}.js`, asScript(readFileSync(file)));
}

function copy(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  // For a small file, this takes half the system calls of a copy.
  if (statSync(from).size < 1_000_000) {
    writeFileSync(to, readFileSync(from));
    return;
  }
  copyFileSync(from, to, constants.COPYFILE_FICLONE);
  // A private or read-only source must not be so in the site.
  chmodSync(to, 0o644);
}
