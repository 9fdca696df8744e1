import { isObject, type JsonObject, own } from '../base/json.ts';
import { safeUrl } from '../base/links.ts';
import type { Extra } from '../model/schema.ts';

/** A value without the private (`_name`) properties in it, at any depth. */
export function withoutPrivate(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutPrivate);
  if (!isObject(value)) return value;
  const isVerbatim = (key: string): boolean => key === 'data' || key === 'constraints' || key === '_values';
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) =>
      isVerbatim(key) ? [[key, item]] : key.startsWith('_') ? [] : [[key, withoutPrivate(item)]],
    ),
  );
}

/** The properties of an object that are not `known`, not private and not empty. */
export function extrasOf(object: JsonObject, known: ReadonlySet<string>, namespaces: JsonObject): Extra[] {
  return Object.entries(object).flatMap(([key, value]): Extra[] => {
    if (known.has(key) || key.startsWith('_') || value === '' || value === undefined) return [];
    const shown = withoutPrivate(value);
    if (typeof shown === 'object' && Object.keys(shown ?? {}).length === 0) return [];
    const [prefix = '', name] = key.split(/:(.*)/s);
    const base = name ? safeUrl(own(namespaces, prefix)) : undefined;
    // A namespace that ends in a separator is a stem for its terms; any other is a page about them.
    const url = base && /[/#]$/.test(String(namespaces[prefix])) ? safeUrl(`${namespaces[prefix]}${name}`) : base;
    return [url ? { key, value: shown, url } : { key, value: shown }];
  });
}
