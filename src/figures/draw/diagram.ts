import dagre from '@dagrejs/dagre';
import { escapeMarkup } from '../../base/markup.ts';
import { clip } from '../../base/text.ts';
import type { Translate } from '../../language/translate.ts';
import type { Package, PageLink } from '../../model/package.ts';
import { packagePath } from '../../output/site-paths.ts';

const LINE = 17;
const HEAD = 28;
/** With more keys than this, the tables are shown without their fields. */
const MOST_DETAILED = 24;

interface Box {
  link: PageLink;
  fields: Set<string>;
}

function relationsOf(model: Package): { boxes: Map<string, Box>; arrows: [string, string][] } {
  const boxes = new Map<string, Box>();
  const boxFor = (link: PageLink, fields: string[]): string => {
    const path = packagePath(link.slug, link.resource);
    const box = boxes.get(path) ?? { link, fields: new Set() };
    for (const field of fields) box.fields.add(field);
    boxes.set(path, box);
    return path;
  };
  const pairs = model.resources.flatMap(({ slug, name, references, referencedBy }): [string, string][] => {
    const own = { slug: model.slug, resource: slug, title: name };
    const fromOutside = referencedBy.filter(({ other }) => other.slug !== model.slug).slice(0, 12);
    return [
      ...references.map((key): [string, string] => [boxFor(own, key.fields), boxFor(key.other, key.otherFields)]),
      ...fromOutside.map((key): [string, string] => [boxFor(key.other, key.otherFields), boxFor(own, key.fields)]),
    ];
  });
  return { boxes, arrows: [...new Map(pairs.map((pair) => [pair.join(' '), pair])).values()] };
}

/** The tables that foreign keys join, with an arrow for each pair. Tables of other packages are dashed. */
export function diagramSvg(model: Package, page: { href(path: string): string; t: Translate }): string {
  const { boxes, arrows } = relationsOf(model);
  const isDense = arrows.length > MOST_DETAILED;
  const linesOf = ({ fields }: Box): string[] =>
    isDense ? [] : [...fields].slice(0, 8).map((field) => clip(field, 36));
  const widthOf = (text: string): number => [...text].reduce((sum, letter) => sum + (letter > '\u2e7f' ? 13 : 7.6), 24);

  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: isDense ? 4 : 16,
    edgesep: isDense ? 0 : 8,
    ranksep: isDense ? 200 : 72,
    marginx: 8,
    marginy: 8,
  });
  for (const [path, box] of boxes) {
    const lines = linesOf(box);
    graph.setNode(path, {
      width: Math.round(Math.max(...[clip(box.link.title, 44), ...lines].map(widthOf))),
      height: HEAD + (lines.length > 0 ? lines.length * LINE + 10 : 0),
    });
  }
  for (const [from, to] of arrows) if (from !== to) graph.setEdge(from, to, {});
  dagre.layout(graph);

  const placeOf = (path: string): { left: number; top: number; width: number; height: number } => {
    const { x = 0, y = 0, width, height } = graph.node(path);
    return { left: Math.round(x - width / 2), top: Math.round(y - height / 2), width, height };
  };
  const curves = arrows.map(([from, to]) => {
    const [a, b] = [placeOf(from), placeOf(to)];
    if (from === to) return `<path d="M${a.left + a.width},${a.top + 6}c30,-8 30,24 2,16"/>`;
    const isForward = b.left > a.left;
    // An arrow that passes other tables goes by the way that the layout left free for it.
    const bends = (graph.edge(from, to).points as { x: number; y: number }[])
      .slice(2, -2)
      .map(({ x, y }) => ({ x: Math.round(x), y: Math.round(y) }));
    let last = { x: isForward ? a.left + a.width : a.left, y: a.top + HEAD / 2 };
    let path = `M${last.x},${last.y}`;
    for (const stop of [
      ...bends,
      { x: isForward ? b.left - 2 : b.left + b.width + 2, y: b.top + HEAD / 2 + (isForward ? 0 : 8) },
    ]) {
      const middle = (stop.x + last.x) / 2;
      path += `C${middle},${last.y} ${middle},${stop.y} ${stop.x},${stop.y}`;
      last = stop;
    }
    return `<path d="${path}"/>`;
  });
  const tables = [...boxes].map(([path, box]) => {
    const { left, top, width, height } = placeOf(path);
    const fields = linesOf(box).map(
      (field, at) => `<text x="12" y="${HEAD + 16 + at * LINE}">${escapeMarkup(field)}</text>`,
    );
    const rule = fields.length > 0 ? `<line x2="${width}" y1="${HEAD}" y2="${HEAD}"/>` : '';
    return `<a href="${escapeMarkup(page.href(path))}"${box.link.slug === model.slug ? '' : ' class="outside"'}><g transform="translate(${left},${top})"><rect width="${width}" height="${height}" rx="6"/>${rule}<text class="name" x="12" y="19">${escapeMarkup(clip(box.link.title, 44))}</text>${fields.join('')}</g></a>`;
  });
  const { width = 0, height = 0 } = graph.graph();
  const tip =
    '<marker id="diagram-tip" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" orient="auto"><polygon points="0,0 8,4 0,8"/></marker>';
  return `<svg class="diagram${isDense ? ' dense' : ''}" role="group" aria-label="${escapeMarkup(page.t('figure.diagram'))}" width="${Math.ceil(width) + 28}" height="${Math.ceil(height)}">${tip}<g class="arrows" marker-end="url(#diagram-tip)">${curves.join('')}</g>${tables.join('')}</svg>`;
}
