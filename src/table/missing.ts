/** What offices and programs write for "no value", in the languages that we meet most. */
const WORDS =
  /^(?:n[/.]? ?[acdrv]\.?|k\. ?a\.?|o\. ?a\.?|s[/.] ?[dio]\.?|b\. ?d\.?|н\/д|nan|nat|null|none|nil|missing|unknown|no data|not available|<na>|\\N|keine angaben?|unbekannt|fehlt|inconnu|non disponible|sin datos|sem dados)$/i;
/** A spreadsheet's errors, and the signs of statistical tables. */
const SIGNS = /^(?:#(?:N\/[AD]|NV|DIV\/0!|[A-Z]{3,6}[!?])|[-–—?.:*/…]{1,3}|\s*)$/;

/** The text may stand for a missing value. Whether it does depends on the rest of its column. */
export function standsForMissing(text: string): boolean {
  const first = text.charCodeAt(0);
  if (text.length > 20 || (first >= 48 && first <= 57)) return false;
  return WORDS.test(text.trim()) || SIGNS.test(text.trim());
}
