import { isObject, type JsonObject } from '../base/json.ts';
import type { Place } from './place.ts';
import { DIALECT_KEYS } from './profiles.ts';
import { upgradeCredits } from './upgrade-package.ts';

/** Rewrites a resource's own properties in today's spelling. */
export function upgradeResource(resource: JsonObject, place: Place): void {
  if (resource.data === undefined) place.rename(resource, 'url', 'path');
  if (resource.url !== undefined) place.at('url').old('one "path", with any second copy as "cache",', false);
  place.rename(resource, 'mimetype', 'mediatype');
  if (resource.fields !== undefined && resource.schema === undefined) {
    resource.schema = { fields: resource.fields };
    delete resource.fields;
    place.at('fields').old('"schema": {"fields": […]}');
  }
  if (typeof resource.profile === 'string' && /tabular-data-resource/.test(resource.profile)) {
    // With both, a resource suits tools of either version.
    if (resource.type === undefined) place.at('profile').old('"type": "table"');
    resource.type ??= 'table';
  }
  upgradeCredits(resource, place);
  if (place.isMending) return;
  if (resource.hash === '') delete resource.hash;
  if (resource.encoding === '' || resource.encoding === 'binary') delete resource.encoding;
}

/** Moves keys that were set on the resource into its schema. */
export function adoptKeys(resource: JsonObject, schema: JsonObject, place: Place, isInline = true): void {
  for (const [from, to] of [
    ['primaryKey', 'primaryKey'],
    ['primaryKeys', 'primaryKey'],
    ['foreignKeys', 'foreignKeys'],
  ] as const) {
    if (resource[from] === undefined || schema[to] !== undefined) continue;
    schema[to] = resource[from];
    delete resource[from];
    place.at(from).old(`"${to}" inside "schema"`, isInline);
  }
}

/** A dialect in today's spelling: not nested under a format, and with its keys in camel case. */
export function upgradeDialect(dialect: JsonObject, place: Place): void {
  for (const format of ['csv', 'json', 'excel']) {
    const nested = dialect[format];
    if (!isObject(nested)) continue;
    delete dialect[format];
    Object.assign(dialect, nested);
    place.at(format).old('its properties directly in "dialect"');
  }
  for (const key of Object.keys(dialect)) {
    const current = DIALECT_KEYS.find((known) => known.toLowerCase() === key.replaceAll('_', '').toLowerCase());
    if (current && current !== key) place.rename(dialect, key, current);
  }
  place.rename(dialect, 'keys', 'itemKeys');
  place.rename(dialect, 'sheet', typeof dialect.sheet === 'number' ? 'sheetNumber' : 'sheetName');
  if (dialect.delimiter === '\\t') {
    dialect.delimiter = '\t';
    place
      .at('delimiter')
      .warn('is a backslash and a "t", and was read as a tab. Write "\\t" with one backslash, in double quotes.', true);
  }
}
