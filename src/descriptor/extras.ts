import { isObject, type JsonObject, own } from '../base/json.ts';
import { safeUrl } from '../base/links.ts';
import type { Extra } from '../model/schema.ts';

/** These hold the author's own values, whose keys are data. */
const VALUES = new Set(['enum', 'const', 'example', 'examples', 'default', '_values']);
/** In a JSON Schema, the keys under these are the names of the data's own properties. */
const NAMES = new Set(['properties', 'patternProperties', '$defs', 'definitions']);

/**
 * Deletes the private (`_name`) properties of a descriptor, schema or dialect, at any depth. A resource's `_cache` is
 * left, as it is read; it is never served.
 */
export function dropPrivate(value: unknown, within: 'resource' | 'jsonSchema' | 'names' | 'other' = 'other'): void {
  if (Array.isArray(value)) for (const item of value) dropPrivate(item, within);
  if (!isObject(value)) return;
  for (const [key, item] of Object.entries(value)) {
    if (within === 'names') dropPrivate(item, 'jsonSchema');
    else if (VALUES.has(key) || (within === 'resource' && (key === 'data' || key === '_cache'))) continue;
    else if (key.startsWith('_')) delete value[key];
    else if (within === 'jsonSchema') dropPrivate(item, NAMES.has(key) ? 'names' : 'jsonSchema');
    else dropPrivate(item, own(INSIDE, key) ?? 'other');
  }
}

const INSIDE: Record<string, 'resource' | 'jsonSchema'> = { resources: 'resource', jsonSchema: 'jsonSchema' };

/** The properties of an object that are not `known`, not private and not empty. */
export function extrasOf(object: JsonObject, known: ReadonlySet<string>, namespaces: JsonObject): Extra[] {
  return Object.entries(object).flatMap(([key, value]): Extra[] => {
    if (known.has(key) || key.startsWith('_') || value === '' || value === undefined) return [];
    if (typeof value === 'object' && Object.keys(value ?? {}).length === 0) return [];
    const [prefix = '', name] = key.split(/:(.*)/s);
    const base = name ? safeUrl(own(namespaces, prefix)) : undefined;
    // A namespace that ends in a separator is a stem for its terms; any other is a page about them.
    const url = base && /[/#]$/.test(String(namespaces[prefix])) ? safeUrl(`${namespaces[prefix]}${name}`) : base;
    return [url ? { key, value, url } : { key, value }];
  });
}
