import { createScanner, type Node as JsonNode, parseTree } from 'jsonc-parser';
import { isMap, isNode, isScalar, isSeq, parseDocument } from 'yaml';

export interface Span {
  start: number;
  end: number;
}

/** Where a value of a JSON or YAML file lies in its text. */
export interface Outline extends Span {
  /** Laid out by indentation, not by brackets. */
  isBlock?: boolean;
  entries?: (Span & { key: string; keySpan: Span; value: Outline })[];
  items?: Outline[];
}

export function outlineOf(text: string, isYaml: boolean): Outline | undefined {
  if (isYaml) return yamlOutline(parseDocument(text, { schema: 'core' }).contents, text);
  const tree = parseTree(text, [], { allowTrailingComma: true });
  return tree && jsonOutline(tree);
}

function jsonOutline({ type, offset, length, children = [] }: JsonNode): Outline {
  const span = { start: offset, end: offset + length };
  if (type === 'array') return { ...span, items: children.map(jsonOutline) };
  if (type !== 'object') return span;
  const entries = children.flatMap(({ children: [key, value] = [] }) =>
    key && value
      ? {
          key: String(key.value),
          keySpan: jsonOutline(key),
          value: jsonOutline(value),
          start: key.offset,
          end: value.offset + value.length,
        }
      : [],
  );
  return { ...span, entries };
}

function yamlOutline(node: unknown, text: string): Outline | undefined {
  if (!isNode(node) || !node.range) return undefined;
  const [start, after] = node.range;
  const end = start + text.slice(start, after).trimEnd().length;
  if (isSeq(node)) {
    const items = node.items.flatMap((item) => yamlOutline(item, text) ?? []);
    return { start, end: node.flow ? end : (items.at(-1)?.end ?? end), isBlock: !node.flow, items };
  }
  if (!isMap(node)) return { start, end };
  const entries = node.items.flatMap((pair) => {
    const [keySpan, value] = [yamlOutline(pair.key, text), yamlOutline(pair.value, text)];
    return keySpan && value && isScalar(pair.key)
      ? { key: String(pair.key.value), keySpan, value, start: keySpan.start, end: value.end }
      : [];
  });
  return { start, end: node.flow ? end : (entries.at(-1)?.end ?? end), isBlock: !node.flow, entries };
}

/** JSON without the commas that nothing follows. */
export function withoutTrailingCommas(text: string): string {
  const scanner = createScanner(text, true);
  const commas: number[] = [];
  for (let last = -1; scanner.getPosition() < text.length; ) {
    scanner.scan();
    const at = scanner.getTokenOffset();
    if (text[last] === ',' && /[\]}]/.test(text[at] ?? '')) commas.push(last);
    last = at;
  }
  return commas.reduceRight((edited, at) => edited.slice(0, at) + edited.slice(at + 1), text);
}
