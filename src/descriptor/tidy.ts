import { isObject, type JsonObject } from '../base/json.ts';
import type { Place } from './place.ts';

const LANGUAGE_TAG = /^[a-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*$/;
const TEXT_KEYS = new Set(['title', 'description', 'keywords', 'organization']);
/** These hold the author's own values, where null and odd keys mean something. */
const VERBATIM = new Set(['data', 'enum', 'jsonSchema', 'example', 'views', '_values']);
const HOLDS_PROPERTIES = new Set([
  'resources',
  'schema',
  'dialect',
  'fields',
  'constraints',
  'licenses',
  'sources',
  'contributors',
  'foreignKeys',
  'reference',
]);

/** Drops each key "toString" outside inline data. It means nothing in a descriptor, and makes `String(value)` throw. */
export function dropToStringKeys(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  Reflect.deleteProperty(value, 'toString');
  for (const [key, item] of Object.entries(value)) if (key !== 'data') dropToStringKeys(item);
}

/** Drops null properties, and picks one language where text is keyed by language. Edits in place. */
export function tidy(object: JsonObject, languages: string[], place: Place): void {
  const nulls: string[] = [];
  for (const [key, value] of Object.entries(object)) {
    if (value === null || key === '__proto__') {
      nulls.push(key);
      delete object[key];
    } else if (VERBATIM.has(key)) continue;
    else if (isKeyedByLanguage(key, value)) {
      if (place.isMending) continue;
      const text = inLanguage(value, languages);
      object[key] = key === 'keywords' ? [text].flat() : text;
    } else if (HOLDS_PROPERTIES.has(key) && isObject(value)) tidy(value, languages, place.at(key));
    else if (HOLDS_PROPERTIES.has(key) && Array.isArray(value)) {
      value.forEach((item, at) => {
        if (isObject(item)) tidy(item, languages, place.at(key, at));
      });
    }
  }
  if (nulls.length > 0)
    place.warn(`has null for ${nulls.map((key) => `"${key}"`).join(', ')}. Leave out what has no value.`, true);
}

function isKeyedByLanguage(key: string, value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  const tags = Object.keys(value);
  const isText = Object.values(value)
    .flat()
    .every((text) => typeof text === 'string');
  return (
    isText &&
    tags.length > 0 &&
    (tags.includes('') || TEXT_KEYS.has(key)) &&
    tags.every((tag) => tag === '' || LANGUAGE_TAG.test(tag))
  );
}

/** `languages` is the portal's language, then the package's default. */
function inLanguage(texts: JsonObject, [wanted = 'en', fallback = '']: string[]): unknown {
  const tags = Object.keys(texts);
  const base = (tag: string): string | undefined => tag.split(/[-_]/)[0]?.toLowerCase();
  const tag =
    tags.find((each) => each.toLowerCase() === wanted.toLowerCase()) ??
    tags.find((each) => base(each) === base(wanted));
  return texts[tag ?? ''] ?? texts[fallback] ?? texts[tags[0] as string];
}
