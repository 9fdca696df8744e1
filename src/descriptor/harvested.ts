import { compact, isObject, type JsonObject, listOf, textOf, unlessEmpty } from '../base/json.ts';
import { safeUrl } from '../base/links.ts';
import type { Link } from '../model/package.ts';
import { FIELD_TYPES, type Field } from '../model/schema.ts';

/** The properties in which a descriptor holds what another portal said of a dataset. None is checked against the data. */
export const HARVESTED = {
  origin: 'datashelf:origin',
  links: 'datashelf:links',
  downloads: 'datashelf:downloads',
  columns: 'datashelf:columns',
  bytes: 'datashelf:bytes',
} as const;

export function linksIn(written: unknown): Link[] | undefined {
  const links = listOf(written)
    .filter(isObject)
    .flatMap(({ title, path }) => {
      const url = safeUrl(path);
      return url ? [{ title: textOf(title) ?? url, url }] : [];
    });
  return unlessEmpty(links);
}

export function claimedColumns(resource: JsonObject): Field[] | undefined {
  const fields = listOf(resource[HARVESTED.columns])
    .filter(isObject)
    .map(
      ({ name, type, title, description }): Field =>
        compact({
          name: textOf(name) ?? '',
          type: FIELD_TYPES.find((each) => each === type) ?? 'any',
          title: textOf(title),
          description: textOf(description),
          isInferred: true,
        }),
    );
  return unlessEmpty(fields);
}
