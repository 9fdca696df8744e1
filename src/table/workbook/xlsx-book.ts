import { getFormatFromId } from 'numfmt';
import { once } from '../../base/concurrency.ts';
import { type Limits, pastLimit } from '../../base/limits.ts';
import { decodePath } from '../../base/links.ts';
import { type Chunks, capped } from '../../source/bytes.ts';
import type { ZipFiles } from '../../source/zip.ts';
import { detached } from '../cell-text.ts';
import { cellsOfFormat, type DateSystem, type NumberCell } from './number-format.ts';
import { type Attributes, readXml, unescapeXml } from './xml.ts';

/** What the sheets of an xlsx workbook share. */
export interface Book {
  sheets: { name: string; isHidden: boolean; open?: () => Chunks }[];
  strings: string[];
  /** By a cell's style number. */
  styles: NumberCell[];
  /** Its writer asks that all formulas be worked out on opening, so their stored results may be mere zeros. */
  wantsCalculation: boolean;
}

/** The built-in formats 71 to 81 are Thai dates and times. These are their Western twins. */
const THAI_TWINS = [14, 15, 16, 17, 20, 21, 22, 45, 46, 47, 14];

export const isTrue = (flag: string | undefined): boolean => flag === '1' || flag === 'true';

/** Excel writes a character that XML cannot hold as `_x000D_`. */
export function unescapeCell(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Reads all of a workbook but its sheets. */
export async function readBook(files: ZipFiles, limits: Limits): Promise<Book> {
  const byName = new Map([...files].map(([name, open]) => [name.toLowerCase(), open]));
  const part = (path: string): Chunks => {
    const open = byName.get(path.toLowerCase());
    if (!open) throw new Error(`it lacks its part ${path}`);
    return capped(open(), limits.maxUnpackedSize, () => pastLimit('The unpacked size', 'maxUnpackedSize', limits));
  };
  const heldPart = (path: string): Chunks =>
    capped(part(path), limits.maxDocumentSize, () => pastLimit('The text of the workbook', 'maxDocumentSize', limits));
  const elements = async (path: string): Promise<Element[]> => {
    const found: Element[] = [];
    const parents: string[] = [];
    const open = (name: string, attributes: () => Attributes): void => {
      if (WANTED.test(name)) found.push({ name, parent: parents.at(-1), attributes: attributes() });
      parents.push(name);
    };
    await readXml(heldPart(path), { open, close: () => parents.pop() }, limits);
    return found;
  };
  const linksOf = async (path: string): Promise<Link[]> => {
    const list = path.replace(/[^/]*$/, '_rels/$&.rels');
    return byName.has(list.toLowerCase()) ? (await elements(list)).map((element) => linkOf(element, path)) : [];
  };

  const main = (await linksOf('')).find(({ kind }) => kind === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (main.endsWith('.bin')) throw new Error('it is in the binary format xlsb');
  const [workbook, links] = [await elements(main), await linksOf(main)];
  const setting = (element: string, attribute: string): string | undefined =>
    workbook.find(({ name }) => name === element)?.attributes[attribute];
  const linked = (wanted: string): string | undefined => links.find(({ kind }) => kind === wanted)?.path;
  const [stringsPath, stylesPath] = [linked('sharedStrings'), linked('styles')];
  const sheets = workbook
    .filter(({ name }) => name === 'sheet')
    .map(({ attributes }) => {
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const link = links.find((each) => each.id === id);
      if (!link) throw new Error(`it lacks the sheet ${attributes.name}`);
      return {
        name: unescapeCell(unescapeXml(attributes.name ?? '')),
        isHidden: (attributes.state ?? 'visible') !== 'visible',
        // A chart has a tab of its own, and no cells.
        open: link.kind === 'worksheet' ? () => part(link.path) : undefined,
      };
    });
  let system: DateSystem = setting('fileVersion', 'appName') === 'Calc' ? 1899 : 1900;
  if (isTrue(setting('workbookPr', 'date1904'))) system = 1904;
  return {
    sheets,
    strings: stringsPath ? await sharedStrings(heldPart(stringsPath), limits) : [],
    styles: stylesPath ? stylesOf(await elements(stylesPath), system) : [],
    wantsCalculation: isTrue(setting('calcPr', 'fullCalcOnLoad')),
  };
}

const WANTED = /^(?:Relationship|sheet|workbookPr|fileVersion|calcPr|numFmt|xf)$/;

interface Element {
  name: string;
  parent?: string;
  attributes: Attributes;
}

interface Link {
  id?: string;
  kind?: string;
  path: string;
}

function linkOf({ attributes: { Id, Type = '', Target = '' } }: Element, from: string): Link {
  const url = URL.parse(unescapeXml(Target).replaceAll('\\', '/'), `file:///${from}`);
  return { id: Id, kind: Type.split('/').at(-1), path: decodePath(url?.pathname.slice(1) ?? '') };
}

function stylesOf(elements: Element[], system: DateSystem): NumberCell[] {
  const custom = new Map(
    elements
      .filter(({ parent }) => parent === 'numFmts')
      .map(({ attributes }) => [Number(attributes.numFmtId), unescapeXml(attributes.formatCode ?? '')]),
  );
  const builtIn = (id: number): string => (id <= 81 ? getFormatFromId(THAI_TWINS[id - 71] ?? id) : 'General');
  const made = new Map<number, NumberCell>();
  return elements
    .filter(({ parent }) => parent === 'cellXfs')
    .map(({ attributes }) => Number(attributes.numFmtId ?? 0))
    .map((id) => once(made, id, () => cellsOfFormat(custom.get(id) ?? builtIn(id), system)));
}

async function sharedStrings(chunks: Chunks, limits: Limits): Promise<string[]> {
  const strings: string[] = [];
  let text = '';
  let isInText = false;
  // Japanese text carries its pronunciation, which is not part of the cell.
  let isPhonetic = false;
  await readXml(
    chunks,
    {
      open(name) {
        isPhonetic ||= name === 'rPh';
        isInText = name === 't' && !isPhonetic;
      },
      text(piece) {
        if (isInText) text += piece;
      },
      close(name) {
        isInText = false;
        if (name === 'rPh') isPhonetic = false;
        if (name !== 'si') return;
        strings.push(detached(unescapeCell(text)));
        text = '';
      },
    },
    limits,
  );
  return strings;
}
