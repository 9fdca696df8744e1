import { createRequire } from 'node:module';
import { createContext, Script } from 'node:vm';
import type sanitizeHtml from 'sanitize-html';
import { isObject } from '../base/json.ts';
import { decodePath, hasScheme, safeUrl } from '../base/links.ts';
import { escapeMarkup } from '../base/markup.ts';
import { Namer } from '../base/slugs.ts';

const load = createRequire(import.meta.url);
const TIME_LIMIT_MS = 3000;
/** The guard starts a thread, which costs more than parsing a short text at its slowest. */
const HARMLESS_LENGTH = 2000;
const TAGS =
  'a abbr b blockquote br caption cite code dd del details div dl dt em h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre q s samp small span strong sub summary sup table tbody td tfoot th thead tr u ul'.split(
    ' ',
  );
const CELL = ['align', 'colspan', 'rowspan'];
const ATTRIBUTES = {
  a: ['href', 'title', 'rel'],
  img: ['src', 'alt', 'title', 'width', 'height', 'loading'],
  td: CELL,
  th: CELL,
  ol: ['start'],
  abbr: ['title'],
  pre: ['tabindex'],
  table: ['tabindex'],
  h2: ['id'],
  h3: ['id'],
  h4: ['id'],
  h5: ['id'],
  h6: ['id'],
};
/** Sentences with no mark of Markdown, URL or address in them, which need no parser. */
const PLAIN = /^(?!\d+[.)])[\p{L}\p{N}](?:(?!www\.)[\p{L}\p{N} ,.;'"()%?!/-])*$/u;

export interface MarkdownOptions {
  /** The link for a relative target, given without query or fragment; nothing if it leads nowhere. */
  resolve(target: string): string | undefined;
  /** The level that the document's highest heading gets. */
  headingLevel: number;
  /** Keeps heading anchors apart from the page's own. Without it, headings get none. */
  anchorPrefix?: string;
}

const guard = { script: new Script('work()'), context: createContext({ work: () => '' }) };

/** A stranger's Markdown as HTML that can run nothing and loads nothing from elsewhere. */
export function renderMarkdown(text: string, options: MarkdownOptions): string {
  if (text.length < 2000 && PLAIN.test(text)) return `<p>${escapeMarkup(text)}</p>`;
  const { marked }: typeof import('marked') = load('marked');
  const sanitize: typeof sanitizeHtml = load('sanitize-html');
  const work = (): string => clean(marked.parse(text, { async: false, gfm: true }), options, sanitize);
  try {
    if (text.length < HARMLESS_LENGTH) return work();
    // Some input makes the parser crawl or recurse without end. Only a script's time-out can stop synchronous code.
    guard.context.work = work;
    return guard.script.runInContext(guard.context, { timeout: TIME_LIMIT_MS });
  } catch (error) {
    const isTimeout = isObject(error) && error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    if (!isTimeout && !(error instanceof RangeError)) throw error;
    return `<pre tabindex="0">${escapeMarkup(text.slice(0, 100_000))}</pre>`;
  }
}

/** GitHub's anchor for a heading, so that a README's own table of contents works. */
function anchorOf(words: string): string {
  return words
    .toLowerCase()
    .replace(/<[^<>]*>|&#?\w+;|[^\p{L}\p{N}\s_-]/gu, '')
    .trim()
    .replace(/\s/g, '-');
}

function clean(
  html: string,
  { resolve, headingLevel, anchorPrefix }: MarkdownOptions,
  sanitize: typeof sanitizeHtml,
): string {
  const namer = new Namer();
  const headings =
    anchorPrefix === undefined
      ? []
      : [...html.matchAll(/<h[1-6]\b[^<>]*>(.{0,500}?)(?:<\/h|$)/gim)].map(
          ([, words = '']) => anchorPrefix + namer.take(anchorOf(words) || 'section'),
        );
  const anchors = new Set(headings);
  const linkOf = (written = ''): string | undefined => {
    if (hasScheme(written) || written.startsWith('//')) return safeUrl(written.replace(/^\/\//, 'https://'));
    const [, target = '', rest = ''] = /^([^?#]*)(.*)$/s.exec(written) ?? [];
    const anchor = anchorPrefix + anchorOf(decodePath(rest.slice(1)));
    if (target === '') return anchors.has(anchor) ? `#${anchor}` : undefined;
    const link = resolve(decodePath(target));
    return link?.endsWith('/') || link?.endsWith('index.html') ? link + rest : link;
  };
  /** The source levels of the headings that are open, so that no level is skipped. */
  const open: number[] = [];
  const heading = (tag: string): sanitizeHtml.Tag => {
    const level = Number(tag[1]);
    while ((open.at(-1) ?? 0) >= level) open.pop();
    const id = headings.shift();
    return { tagName: `h${Math.min(6, headingLevel + open.push(level) - 1)}`, attribs: id ? { id } : {} };
  };
  const scrollable: sanitizeHtml.Transformer = (tagName) => ({ tagName, attribs: { tabindex: '0' } });
  let inLink = false;

  return sanitize(html, {
    allowedTags: TAGS,
    allowedAttributes: ATTRIBUTES,
    allowedSchemes: ['http', 'https', 'ftp', 'ftps', 'mailto'],
    allowedSchemesByTag: { img: ['data'] },
    onOpenTag(tag) {
      if (tag === 'a') inLink = true;
    },
    onCloseTag(tag) {
      if (tag === 'a') inLink = false;
    },
    transformTags: {
      h1: heading,
      h2: heading,
      h3: heading,
      h4: heading,
      h5: heading,
      h6: heading,
      pre: scrollable,
      table: scrollable,
      input: (_tag, { checked, type }) => ({
        tagName: 'span',
        attribs: {},
        text: type !== 'checkbox' ? '' : checked === undefined ? '☐' : '☑',
      }),
      a(_tag, { href, title }): sanitizeHtml.Tag {
        const link = linkOf(href);
        if (!link || link.startsWith('data:')) return { tagName: 'span', attribs: {} };
        return {
          tagName: 'a',
          attribs: {
            href: link,
            ...(title ? { title } : {}),
            ...(hasScheme(link) ? { rel: 'nofollow noopener' } : {}),
          },
        };
      },
      img(_tag, { src = '', alt = '', ...rest }): sanitizeHtml.Tag {
        const link = /^data:image\/(?:png|jpeg|gif|webp);base64,/.test(src) ? src : linkOf(src);
        if (link && (!hasScheme(link) || link.startsWith('data:')))
          return { tagName: 'img', attribs: { ...rest, src: link, alt, loading: 'lazy' } };
        // An image from elsewhere would tell a third party about every visitor, so it becomes a link.
        const text = alt || (link && URL.parse(link)?.hostname) || '';
        return link && !inLink
          ? { tagName: 'a', attribs: { href: link, rel: 'nofollow noopener' }, text }
          : { tagName: 'span', attribs: {}, text };
      },
    },
  }).replace(/<(a|h\d)(?: [^<>]*)?>(?:\s|<\/?span>)*<\/\1>/g, '');
}

/** The relative links and images that a document shows once it is rendered: none from a comment or from code. */
export function targetsIn(markdown: string): { target: string; isImage: boolean }[] {
  // Most texts have no relative link, and need no parser.
  if (!/(?:\]\(|\]:|\b(?:src|href)\s*=)\s*(?!["'<]?(?:https?:|mailto:|#))\S/i.test(markdown)) return [];
  const targets: string[] = [];
  const html = renderMarkdown(markdown, { resolve: (target) => `target-${targets.push(target) - 1}`, headingLevel: 2 });
  return [...html.matchAll(/<(a|img) [^<>]*?(?:href|src)="target-(\d+)"/g)].map(([, tag, at]) => ({
    target: targets[Number(at)] ?? '',
    isImage: tag === 'img',
  }));
}
