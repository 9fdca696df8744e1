/** So much of a text is looked at; the patterns below are not linear on hostile input. */
const LONGEST_LINE = 2000;

export function withoutComments(markdown: string): string {
  return markdown
    .split('<!--')
    .map((part, at) => (at === 0 ? part : part.split('-->').slice(1).join('-->')))
    .join('');
}

/** Markdown as plain words, for summaries and search. */
export function plainText(markdown: string): string {
  return withoutComments(markdown)
    .split('\n')
    .map((line) =>
      line.length > LONGEST_LINE
        ? line
        : line
            .replace(/!\[[^[\]]*\]\([^()]*\)/g, '')
            .replace(/\[([^[\]]*)\](?:\([^()]*\)|\[[^[\]]*\])/g, '$1')
            .replace(/<(https?:[^<>]+)>|<\/?[a-zA-Z][^<>]*>/g, '$1')
            .replace(/^ {0,3}(?:#+|>+|[-*+]) |\*{1,3}(?=\S)|(?<=\S)\*{1,3}|`+|__/g, ''),
    )
    .join(' ')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Markdown without its YAML front matter. */
export function withoutFrontMatter(markdown: string): string {
  return markdown.replace(/^---\r?\n[\s\S]*?\r?\n---\r?\n/, '');
}

/** The first paragraph of prose: not a heading, table, badge or code. */
export function firstParagraph(markdown: string): string {
  const blocks = markdown
    .slice(0, 20_000)
    .replace(/```[\s\S]*?```|<!--[\s\S]*?-->|^#.*|^.+\r?\n[=-]{3,}\s*$/gm, '\n')
    .split(/\n\s*\n/);
  return (
    blocks
      .values()
      .filter((block) => !/^\s*(?:\||<[A-Z]|import |\[[^\]]+\]:)/.test(block))
      .map(plainText)
      .find((text) => /\p{L}/u.test(text)) ?? ''
  );
}

/** The top-level heading that opens a document, and the document without it. */
export function splitHeading(markdown: string): { heading?: string; body: string } {
  const match = /^ {0,3}# +(.{1,300})$|^(\S.{0,300})\r?\n={3,}[ \t]*$/m.exec(markdown.slice(0, 3000));
  if (!match || plainText(markdown.slice(0, match.index)) !== '') return { body: markdown };
  const heading = plainText((match[1] ?? match[2] ?? '').replace(/ #+\s*$/, ''));
  return {
    heading: heading || undefined,
    body: markdown.slice(0, match.index) + markdown.slice(match.index + match[0].length),
  };
}
