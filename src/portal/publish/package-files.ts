import { existsSync, readFileSync, statSync } from 'node:fs';
import { CacheMiss } from '../../base/errors.ts';
import { packageMetadataFiles } from '../../metadata/writer.ts';
import type { Package } from '../../model/package.ts';
import type { Listing } from '../../model/portal.ts';
import { asScript } from '../../output/as-script.ts';
import type { Output } from '../../output/output.ts';
import { packagePath } from '../../output/site-paths.ts';
import { cardFiles } from '../../search/card.ts';
import { proseOf } from '../../search/record.ts';
import { CONTENTS_FILE, contentsOf, figuresFile, LARGEST_SCRIPTED_FILE } from '../../site/browser-files.ts';
import { packageFeed } from '../../site/package-feed.ts';
import type { Renderer } from '../../site/renderer.ts';

/** Writes all that is in a package's folder, but for its pages. */
export function writePackageFiles(listing: Listing, renderer: Renderer, output: Output): void {
  const { config } = renderer.portal;
  const model = renderer.package(listing.key);
  const folder = packagePath(model.slug);
  const forPrograms = packageMetadataFiles(model, config);
  if (model.history) forPrograms['feed.xml'] = packageFeed(model, model.history, config, renderer.t);
  const forPages = { ...cardFiles(model, listing, proseOf(model)), ...scriptFiles(model, renderer) };

  for (const [name, text] of Object.entries(forPrograms)) output.write(folder + name, text);
  for (const { file, to } of model.copies) {
    if (!existsSync(file))
      throw new CacheMiss(`The source of ${folder}${to} was removed while the build ran. Run it again.`);
    output.copy(file, folder + to);
  }
  if (!config.portable) {
    for (const [name, text] of Object.entries(forPages)) output.write(folder + name, text);
    return;
  }
  const descriptor = forPrograms['datapackage.json'];
  if (descriptor) forPages['datapackage.json'] = descriptor;
  for (const [name, text] of Object.entries(forPages)) output.write(`${folder}${name}.js`, asScript(text));
  for (const { file, to, explorable } of model.copies)
    if (explorable || statSync(file).size <= LARGEST_SCRIPTED_FILE)
      output.write(`${folder}${to}.js`, asScript(readFileSync(file)));
}

function scriptFiles(model: Package, renderer: Renderer): Record<string, string> {
  if (!model.descriptor) return {};
  const drawn = model.resources.filter(
    ({ hasFigure }, at) => hasFigure || model.views.some((view) => view.resource === at),
  );
  const figures = drawn.map(({ slug, detail }) => {
    const { views = [], figures = [] } = renderer.detail(detail) ?? {};
    return [figuresFile(slug), JSON.stringify([...views, ...figures])];
  });
  return { [CONTENTS_FILE]: JSON.stringify(contentsOf(model)), ...Object.fromEntries(figures) };
}
