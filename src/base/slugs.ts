const LONGEST_IN_BYTES = 80;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)$/;

/**
 * A readable folder name in any script. It never holds a dot or starts with `_`, and every file or folder of ours
 * beside a slug does one or the other.
 */
export function slugify(name: string, fallback: string): string {
  const words = name
    .normalize('NFKD')
    .replace(/(\p{Script=Latin})\p{M}+/gu, '$1')
    // Through upper case, so that letters which a file system folds together (ß and ss, ς and σ) become one.
    .toUpperCase()
    .toLowerCase()
    .normalize('NFC')
    .replace(/[^\p{L}\p{N}\p{M}_]+|\p{Default_Ignorable_Code_Point}+/gu, '-')
    .replace(/-+/g, '-');
  let slug = '';
  let bytes = 0;
  for (const letter of words.replace(/^(?:[-_]|\p{M})+/u, '')) {
    bytes += letter < '\x80' ? 1 : 3;
    if (bytes > LONGEST_IN_BYTES) break;
    slug += letter;
  }
  slug = slug.replace(/-+$/, '') || fallback;
  return WINDOWS_DEVICE.test(slug) ? `${slug}-${fallback}` : slug;
}

/** Hands out distinct names. The first to ask for a name keeps it. */
export class Namer {
  readonly #next = new Map<string, number>();

  /** `name` with `ending`, or else `name-2`, `name-3` and so on. */
  take(name: string, ending = ''): string {
    let candidate = name + ending;
    const first = candidate.toLowerCase();
    while (this.#next.has(candidate.toLowerCase())) {
      const number = this.#next.get(first) ?? 2;
      this.#next.set(first, number + 1);
      candidate = `${name}-${number}${ending}`;
    }
    this.#next.set(candidate.toLowerCase(), 2);
    return candidate;
  }
}
