const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
/** XML has no way to write these, and HTML should not hold them. */
const UNWRITABLE = /[^\t\n\r\x20-\uFFFD]/g;

/** Text that stays text in HTML and XML, and in their quoted attributes. */
export function escapeMarkup(text: string): string {
  if (!/[^ !#-%(-;=?-\uFFFD]/.test(text)) return text;
  return text.replace(/[&<>"']/g, (mark) => ESCAPES[mark] ?? mark).replace(UNWRITABLE, '\uFFFD');
}

/** One character as JSON and JavaScript may write it. */
export function unicodeEscape(mark: string): string {
  return `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** JSON that cannot end the `<script>` element that holds it. */
export function jsonForScript(value: unknown): string {
  return JSON.stringify(value).replace(/[<>&\u2028\u2029]/g, unicodeEscape);
}

export function looksLikeFormula(cell: string): boolean {
  return (
    /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) &&
    !/^[+-]?[\d.,]+(?:e[+-]?\d+)?$|^-(?:INF|P[\dT][\d.YMDTHS]+)$/i.test(cell)
  );
}

/** One line of CSV, with its cells as they are. */
export function csvRecord(cells: string[], delimiter = ','): string {
  return `${cells.map((cell) => (/[",;|\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter)}\r\n`;
}

/** One line of CSV. A cell that a spreadsheet would run as a formula gets an apostrophe first. */
export function csvLine(cells: string[], delimiter = ','): string {
  return csvRecord(
    cells.map((cell) => (looksLikeFormula(cell) ? `'${cell}` : cell)),
    delimiter,
  );
}

/** A name of a table or column as SQL has it. */
export function sqlName(name: string): string {
  return `"${name.replaceAll('\0', '').replaceAll('"', '""')}"`;
}
