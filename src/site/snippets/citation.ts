import type { Translate } from '../../language/translate.ts';
import { creatorsOf, publisherOf } from '../../metadata/provenance.ts';
import type { Package } from '../../model/package.ts';
import type { SiteConfig } from '../../model/portal.ts';
import { absoluteUrl } from '../../output/site-paths.ts';
import type { Snippet } from './source.ts';

const TEX: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '{': '\\textbraceleft{}',
  '}': '\\textbraceright{}',
};

const tex = (text: string): string =>
  text.replace(/\s+/g, ' ').replace(/[\\~^{}&%$#_]/g, (mark) => TEX[mark] ?? `\\${mark}`);

/** How to cite a package, as text and as BibTeX. What is not known is left out, never made up. */
export function citations(model: Package, { info, site }: SiteConfig, t: Translate): Snippet[] {
  const { title, version, doi, slug } = model;
  const authors = creatorsOf(model, info).map((person) => person.title);
  const year = (model.modified ?? model.created)?.slice(0, 4);
  const named = publisherOf(model, info)?.title;
  const publisher = named === undefined || authors.includes(named) ? info.title : named;
  const url = doi ? `https://doi.org/${doi}` : (absoluteUrl('', slug, site) ?? model.homepage ?? model.sourceUrl);

  const lead = [authors.join(', '), year && `(${year})`].filter(Boolean).join(' ');
  const work = `${title}${version ? ` (${t('code.version', { version })})` : ''} [${t('code.dataset')}]`;
  const text = [...(authors.length > 0 ? [lead, work] : [work, lead]), publisher]
    .filter(Boolean)
    .map((part) => part.replace(/\.?$/, '.'))
    .concat(url ?? [])
    .join(' ');
  const verbatim = (link: string | undefined): string | undefined => link?.replace(/[{}\\\s]/g, encodeURIComponent);
  const entries = {
    author: authors.map((name) => `{${tex(name)}}`).join(' and '),
    title: `{${tex(title)}}`,
    year,
    version: version && tex(version),
    publisher: tex(publisher),
    copyright: tex(model.licences.map(({ id }) => id).join(', ')),
    doi: verbatim(doi),
    url: verbatim(url),
  };
  const lines = Object.entries(entries).flatMap(([name, value]) => (value ? [`  ${name} = {${value}}`] : []));
  return [
    { label: t('code.citation'), code: model.citation ?? text },
    {
      label: 'BibTeX',
      code: `@misc{${slug.replace(/[^\w-]/g, '').replace(/^-*$/, 'dataset')},\n${lines.join(',\n')}\n}`,
    },
  ];
}
